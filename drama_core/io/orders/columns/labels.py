"""Which columns label an order: its product, its category and its status."""

import pyarrow.compute as pc

from drama_core.io.orders import statuses
from drama_core.io.orders.columns import vocabulary as words
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.tables.cells import MISSING, matches, share

MOST_STATUS_COLUMNS = 5
MOST_STATUSES = 25


def choose_labels(guess: Guess) -> None:
    """A name and a code label the same thing, and no label changes the demand, so there is nothing to ask."""
    guess.choose("category", "the category", _categories(guess)[:1])
    guess.choose("product", "the product", _products(guess)[:1])


def _names_things(guess: Guess, name: str) -> bool:
    """Numbers do so only under a heading for codes."""
    if guess.says(name, words.ABOUT_A_PRODUCT):
        return False
    return not len(guess.numbers(name)) or (
        guess.says(name, f"{words.PRODUCT_CODE}|^(?:product|category)$")
        and not (guess.numbers(name) % 1).any()
    )


def _sparse(guess: Guess, name: str) -> bool:
    return bool(matches(guess.table.sample[name], "").mean() > 0.5)


def _categories(guess: Guess) -> list[str]:
    return sorted(
        (name for name in guess.named(words.CATEGORY) if _names_things(guess, name)),
        key=lambda name: (
            _sparse(guess, name),
            guess.says(name, r"sub\w*"),
            guess.says(name, words.PRODUCT_CODE),
            not guess.says(name, r"[ck]ategor\w*"),
        ),
    )


def _products(guess: Guess) -> list[str]:
    names = [
        name
        for name in guess.named(words.PRODUCT)
        if _names_things(guess, name) and not guess.says(name, f"{words.CATEGORY}|order (?:line ?)?item id")
    ]
    return sorted(
        names,
        key=lambda name: (
            _sparse(guess, name),
            not guess.says(name, words.PRODUCT_NAME),
            not guess.says(name, "sku"),
            guess.says(name, "description"),
        ),
    )


def status_columns(guess: Guess) -> list[str]:
    """By heading, since the first void order may come late, or by cells that are mostly statuses."""
    table = guess.table

    def by_heading(name: str) -> bool:
        return guess.says(name, words.STATUS) and not guess.says(name, words.OTHER_STATUS)

    def by_cells(name: str) -> bool:
        cells = table.sample[name]
        cells = cells.filter(~matches(cells, MISSING))
        if not 0 < len(pc.unique(cells)) <= MOST_STATUSES or share(cells, r"\D{3,40}") < 0.9:
            return False
        usual = statuses.saying(cells, f"{statuses.LIVE}|^{statuses.SALE}$")
        return bool(usual.any() and (usual | statuses.is_void(cells)).mean() > 0.6)

    free = [name for name in table.all_names if name not in guess.roles.values()]
    flags = [name for name in free if any(map(statuses.is_flag, table.headings(name)[:1]))]
    texts = [
        name
        for name in guess.free()
        if by_heading(name) or (not guess.says(name, words.OTHER_STATUS) and by_cells(name))
    ]
    texts.sort(key=lambda name: not statuses.is_void(table.sample[name]).any())
    return list(dict.fromkeys([*flags[:2], *texts]))[:MOST_STATUS_COLUMNS]
