"""Fills every role that the user left open."""

from collections.abc import Mapping

import numpy as np

from drama_core.demand.columns import vocabulary as words
from drama_core.demand.columns.amounts import choose_demand, choose_values
from drama_core.demand.columns.guess import Choice, Guess
from drama_core.demand.columns.places import choose_place
from drama_core.support.errors import Doubt
from drama_core.tables.cells import MISSING, matches, share
from drama_core.tables.dates import read_dates
from drama_core.tables.table import Table

HELPING_ROLES = ("country", "state", "order")


def choose_columns(table: Table, chosen: Mapping[str, Choice]) -> tuple[dict[str, str], list[str]]:
    """Roles to columns, and a note for each guess. The roles are those in `chosen`, and HELPING_ROLES."""
    guess = Guess(table, chosen)
    choose_place(guess)
    if guess.roles.keys() & {"zip", "lat"}:
        guess.take("date", lambda: _dates(guess), "the date")
        choose_demand(guess)
        if orders := sorted(guess.named(words.ORDER), key=lambda name: guess.says(name, "name")):
            guess.roles["order"] = orders[0]
    else:
        choose_values(guess)
    return guess.roles, guess.notes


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
        if not guess.says(name, words.PERSONAL_DATE)
    ]
    found = list(filter(readable, names))
    if not found and (unread := [name for name in names if guess.says(name, "date")]):
        guess.notes.append(Doubt(f"“{unread[0]}” could not be read as dates. Write them like 2025-03-14."))
    return sorted(
        found,
        key=lambda name: (
            guess.says(name, words.OTHER_DATE),
            name not in named,
            not guess.says(name, words.ORDER_DATE),
        ),
    )
