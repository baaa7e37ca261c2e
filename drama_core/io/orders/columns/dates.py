"""Which column says when each order came."""

import numpy as np

from drama_core._utils.errors import Doubt
from drama_core.io import vocabulary as words
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.orders.columns.kind_words import is_void_flag
from drama_core.io.roles import best_tier
from drama_core.io.tables.cells import MISSING, matches, share, without_words
from drama_core.io.tables.dates import DAY, read_dates


def order_dates(guess: Guess) -> list[str]:
    names = best_tier(
        _dates(guess),
        lambda name: (not _is_plain_order_date(guess, name), guess.says(name, words.OTHER_DATE)),
    )
    names.sort(key=lambda name: _date_rank(guess, name))
    # Two columns that may both be the order's date matter only if they put orders on other days.
    return names[:1] + [name for name in names[1:] if _days_differ(guess, name, names[0])]


def _days_differ(guess: Guess, *names: str) -> bool:
    first, second = (read_dates(guess.table.sample[name][:200], name).seconds for name in names)
    return first is not None and second is not None and bool((np.abs(first - second) > 2 * DAY).mean() > 0.2)


def _is_plain_order_date(guess: Guess, name: str) -> bool:
    """ "Created at" is, and "Account created at" is not."""
    heading = "".join(guess.table.headings(name)[:1])
    usual = f"{words.ORDER_DATE}|{words.DATE_FILLER}|date|datetime|dt|timestamp"
    return guess.says(name, words.ORDER_DATE) and not without_words(heading, usual)


def _date_rank(guess: Guess, name: str) -> tuple[bool, bool, bool]:
    return (
        guess.says(name, words.NOT_THE_ORDER),
        not guess.hints(name, words.DATE),
        not guess.says(name, words.ORDER_DATE),
    )


def _dates(guess: Guess) -> list[str]:
    sample = guess.table.sample

    def readable(name: str) -> bool:
        cells = sample[name][:200]
        seconds = read_dates(cells, name).seconds
        return seconds is None or bool((~np.isnan(seconds)).sum() > 0.5 * (~matches(cells, MISSING)).sum())

    def spelled(name: str) -> bool:
        """Short numbers are dates only under a heading that says so."""
        stamps = guess.says(name, words.TIME) and share(sample[name], r"\d{8,}(\.\d+)?") > 0.5
        return stamps or not len(guess.numbers(name)) or share(sample[name], r"\d+\.\d+\.\d+") > 0.5

    named = [
        name for name in guess.named(words.DATE) if not guess.says(name, f"{words.QUANTITY}|{words.COUNT}")
    ]
    names = [
        name
        for name in dict.fromkeys([*named, *filter(spelled, guess.free())])
        if not guess.says(name, words.PERSONAL_DATE) and not is_void_flag(guess, name)
    ]
    found = list(filter(readable, names))
    if not found and (unread := [name for name in names if guess.says(name, "date")]):
        guess.notes.append(Doubt(f"“{unread[0]}” could not be read as dates. Write them like 2025-03-14."))
    return found
