"""Which columns label a row: its order, product, category, status and kind.

A name and a code label the same thing, and no label changes the demand, so there is nothing to ask.
"""

import pyarrow.compute as pc

from drama_core.io import vocabulary as words
from drama_core.io.orders.columns import kind_words as kinds
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.roles import ColumnChooser
from drama_core.io.tables.cells import MISSING, Cells, matches, share

MOST_STATUS_COLUMNS = 5
MOST_STATUSES = 25


def _has_digits(cells: Cells) -> bool:
    return bool(matches(cells, r"|.*\d.*").mean() > 0.9)


def order_numbers(guess: Guess) -> list[str]:
    """By heading, or else a first column of codes that are all different, written once with each place."""
    sample, place = guess.table.sample, guess.readings[0].column
    names = [name for name in guess.named(words.ORDER) if not guess.says(name, words.HOW_MANY)]
    # A shop's export has "#1001" under "Name", where another has the customer.
    if names := [name for name in names if not guess.says(name, "name") or _has_digits(sample[name])]:
        return sorted(names, key=lambda name: guess.says(name, "name"))[:1]
    first = next(iter(sample), "")
    if first not in guess.free() or place not in sample:
        return []
    blank = matches(sample[first], "")
    codes = sample[first].filter(~blank)
    goes_with_place = blank.any() and (blank == matches(sample[place], "")).all()
    are_codes = len(pc.unique(codes)) == len(codes) and share(codes, r"\S*\d\S*") > 0.9
    return [first] if goes_with_place and are_codes else []


def _labels(guess: ColumnChooser, kind: str) -> list[str]:
    """Numbers label things only under a heading for codes."""

    def names_things(name: str) -> bool:
        values = guess.numbers(name)
        is_code = guess.says(name, f"{words.PRODUCT_CODE}|^(?:product|category)$") and not (values % 1).any()
        return not guess.says(name, words.ABOUT_A_PRODUCT) and (is_code or not len(values))

    return list(filter(names_things, guess.named(kind)))


def _sparse(guess: ColumnChooser, name: str) -> bool:
    return bool(matches(guess.table.sample[name], "").mean() > 0.5)


def categories(guess: ColumnChooser) -> list[str]:
    return sorted(
        _labels(guess, words.CATEGORY),
        key=lambda name: (
            _sparse(guess, name),
            guess.says(name, r"sub\w*"),
            guess.says(name, words.PRODUCT_CODE),
            not guess.says(name, r"[ck]ategor\w*"),
        ),
    )[:1]


def products(guess: ColumnChooser) -> list[str]:
    other = f"{words.CATEGORY}|order (?:line ?)?item id"
    return sorted(
        (name for name in _labels(guess, words.PRODUCT) if not guess.says(name, other)),
        key=lambda name: (
            _sparse(guess, name),
            not guess.says(name, words.PRODUCT_NAME),
            not guess.says(name, "sku"),
            guess.says(name, "description"),
        ),
    )[:1]


def _has_few_words(guess: Guess, name: str) -> bool:
    cells = guess.table.sample[name]
    return len(pc.unique(cells)) <= MOST_STATUSES and share(cells, r"\D{3,40}") >= 0.9


def status_columns(guess: Guess) -> list[str]:
    """By heading, since the first void order may come late, or by cells that name sales or statuses."""
    sample = guess.table.sample

    def by_cells(name: str) -> bool:
        cells = sample[name].filter(~matches(sample[name], MISSING))
        live = kinds.saying(cells, kinds.LIVE)
        return kinds.names_sales(cells) or bool(live.any() and (live | kinds.is_void(cells)).mean() > 0.6)

    flags = [name for name in guess.table.all_names if kinds.is_void_flag(guess, name)]
    texts = [
        name
        for name in guess.free()
        if not guess.says(name, words.OTHER_STATUS)
        and (guess.says(name, words.STATUS) or (_has_few_words(guess, name) and by_cells(name)))
    ]
    texts.sort(key=lambda name: not kinds.is_void(sample[name]).any())
    names = [name for name in dict.fromkeys([*flags[:2], *texts]) if name not in guess.roles.values()]
    return names[:MOST_STATUS_COLUMNS]


def kind_columns(guess: Guess) -> list[str]:
    """Those that say whether a row ships, or that sort rows into kinds of which some may not be sales."""
    sample = guess.table.sample
    amounts = sample.get(guess.roles.get("weight") or guess.roles.get("product") or "")
    has_gaps = amounts is not None and matches(amounts, MISSING).any()

    def sorts_rows(name: str) -> bool:
        if guess.says(name, r"method|payment type") or not _has_few_words(guess, name):
            return False
        is_suggested = guess.says(name, words.KIND) or kinds.names_sales(sample[name])
        return is_suggested and bool(has_gaps or kinds.saying(sample[name], kinds.ENTRY).any())

    names = [name for name in sample if name in guess.free() or name == guess.roles.get("category")]
    flags = [name for name in names if guess.says(name, f"{kinds.SHIPS}|{kinds.NEVER_SHIPS}")]
    return [*flags, *filter(sorts_rows, names)][:MOST_STATUS_COLUMNS]
