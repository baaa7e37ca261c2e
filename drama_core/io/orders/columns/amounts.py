"""Which column says how much was ordered, and which says what was paid."""

import re
from enum import IntEnum, auto

import numpy as np

from drama_core.io import vocabulary as words
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.places.headings import LAT, LON, POSTAL
from drama_core.io.tables.cells import share, without_words
from drama_core.io.tables.dates import DAY, read_dates

_COUNTED = f"{words.QUANTITY}|{words.COUNT}|{words.HOW_MANY}"
_JOINED_ID = r"\w*(?:id|no|num|nbr)$"  # as in CUSTNO, but also in COVID
_NET_OF = r"(?i)\(\s*[-−]|\b(?:net|less|minus|after|excl\w*)\b"  # as in "Quantity (- Refund)"


class Says(IntEnum):
    """What a heading says that its numbers are, from the nearest to demand to the farthest."""

    QUANTITY = auto()
    GOODS = auto()  # orders, parcels or "number of items"
    COUNT = auto()
    MEASURE = auto()
    POPULATION = auto()
    MONEY = auto()
    NOTHING = auto()
    OTHER_QUANTITY = auto()  # returned, or in stock


def demands(guess: Guess) -> list[str | None]:
    """Every plausible column, the likeliest first. None stands for counting each row as one order."""
    says = {name: _says(guess, name) for name in guess.free() if _may_be_demand(guess, name)}
    counted = [name for name in says if guess.hints(name, _COUNTED)]
    if not counted and (
        unread := [n for n in guess.table.all_names if guess.says(n, "^(?:qty|quantity|demand)$")]
    ):
        return [*unread]  # it is the demand even if nothing in it can be read, which is then said
    is_log = ("date" in guess.roles and guess.table.layout.has_header) or guess.has_order_numbers
    if total := _sum_of_others(guess, counted) or (None if is_log else _sum_of_others(guess, list(says))):
        return [total]
    ranked = sorted(says, key=lambda name: (says[name], not guess.hints(name, words.ORDERED)))
    if stated := [name for name in ranked if says[name] == Says.QUANTITY]:
        return [*stated]
    choose = _in_a_log if is_log else _in_a_table_of_places
    return choose(guess, {name: says[name] for name in ranked}) if ranked else []


def _in_a_table_of_places(guess: Guess, says: dict[str, Says]) -> list[str | None]:
    """Any column whose heading names an amount may be the demand. Of one that does not, the user is asked."""
    best, *others = says
    if says[best] == Says.GOODS:
        return [name for name in says if says[name] != Says.MONEY]
    if says[best] < Says.NOTHING:
        return [*says]
    lists_records = any(guess.says(name, rf"^(?!geo).*{_JOINED_ID}") for name in guess.free())
    return [None, *says] if others or lists_records else [best, None]


def _in_a_log(guess: Guess, says: dict[str, Says]) -> list[str | None]:
    """A row is an order, so a log needs no such column. Only one that counts goods is taken unasked."""
    best = next(iter(says))
    if says[best] <= Says.COUNT:
        unsaid = [name for name in says if says[name] == Says.NOTHING and says[best] != Says.GOODS]
        counts = [name for name in unsaid if _could_count_goods(guess, name)]
        named = [name for name in says if says[name] <= Says.COUNT]
        if goods := [name for name in named if _counts_goods(guess, name)]:
            return [*dict.fromkeys([*goods, *named, *counts])]
        return [None, *named, *counts] if guess.has_order_numbers else [*named, *counts, None]
    by_period = not guess.has_order_numbers and _is_by_period(guess)
    rivals = [name for name in says if by_period or _may_replace_rows(guess, name, says[name])]
    is_likely = says[best] == Says.MEASURE and (by_period or guess.hints(best, _COUNTED))
    return [*rivals, None] if is_likely else [None, *rivals]


def _counts_goods(guess: Guess, name: str) -> bool:
    """ "Number of reviews" counts something else. So does "Previous orders", beside an order's number."""
    goods = f"{words.GOODS}|{words.PACKAGING}|{words.PRODUCT}|{words.QUANTITY}|{words.SOLD}|order"
    plain = f"{goods}|number|no|num|nr|of|count|total|line|freq|frequency"
    if any(not without_words(heading, plain) for heading in guess.table.headings(name)):
        return True
    return not guess.has_order_numbers and guess.hints(name, goods)


def _may_replace_rows(guess: Guess, name: str, says: Says) -> bool:
    """Money may not. Nor may a numbered order's weight, or its figures that cannot be a count of goods."""
    if says == Says.MEASURE:
        return guess.hints(name, _COUNTED) or not (guess.has_order_numbers and guess.hints(name, "weight"))
    if says == Says.NOTHING:
        return not guess.hints(name, words.PAID) and (
            _could_count_goods(guess, name) or not guess.has_order_numbers
        )
    return says != Says.MONEY


def _is_by_period(guess: Guess) -> bool:
    """Dates that are all a week or more apart head sums, and not orders."""
    name = guess.roles["date"]
    seconds = read_dates(guess.table.sample[name][:200], name).seconds if name in guess.table.sample else None
    gaps = np.diff(np.unique([] if seconds is None else seconds[~np.isnan(seconds)]))
    return len(gaps) > 1 and bool(gaps.min() >= 7 * DAY)


def _says(guess: Guess, name: str) -> Says:
    def has(alternatives: str) -> bool:
        return guess.hints(name, alternatives)

    is_money = has(words.CLEARLY_MONEY)
    is_sold = (
        has(words.SOLD) and not has(f"{words.NOT_DEMAND}|orders|{words.PAID}") and _is_whole(guess, name)
    )
    is_net = bool(re.search(_NET_OF, name)) and _could_count_goods(guess, name)
    cases = {
        Says.OTHER_QUANTITY: has(words.OTHER_QUANTITY) and not is_net,
        Says.MEASURE: has(f"{words.MEASURE}|weights"),
        Says.QUANTITY: (has(words.QUANTITY) or is_sold) and not is_money,
        Says.POPULATION: has(words.POPULATION),
        Says.GOODS: has(f"{words.QUANTITY}|{words.HOW_MANY}") or (has(words.GOODS) and not is_money),
        Says.COUNT: has(words.COUNT) and not is_money,
        Says.MONEY: has(words.MONEY),
    }
    return next((says for says, applies in cases.items() if applies), Says.NOTHING)


def _is_whole(guess: Guess, name: str) -> bool:
    return not (guess.numbers(name) % 1).any()


def _could_count_goods(guess: Guess, name: str) -> bool:
    """Few orders are for nothing, whereas many have no fee."""
    return _is_whole(guess, name) and bool((guess.numbers(name) == 0).mean() < 0.2)


def _may_be_demand(guess: Guess, name: str) -> bool:
    values, cells = guess.numbers(name), guess.table.sample[name]
    if not len(values) or guess.hints(name, f"{words.RATE}|{LAT}|{LON}") or _is_identifier(guess, name):
        return False
    if guess.hints(name, _COUNTED):
        return True
    if share(cells, ".*%") > 0.5 or (values.max() <= 1 and not _is_whole(guess, name)):
        return False
    if guess.hints(name, f"weights?|{words.MONEY}") and not guess.hints(
        name, "unit|avg|average|mean|income|tax"
    ):
        return True
    is_label = len(values) >= 3 and (np.ptp(values) == 0 or share(cells, r"20[0-4]\d") == 1)
    other = "|".join([words.NOT_DEMAND, words.OTHER_QUANTITY, POSTAL, words.DATE_NOUN, words.TIME])
    return not (is_label or guess.hints(name, other) or guess.looks_like_id(name))


def _is_identifier(guess: Guess, name: str) -> bool:
    """The heading suggests it, and the values must agree. "Count of Order ID" counts."""
    if not _is_whole(guess, name) or guess.says(
        name, f"{words.HOW_MANY}|^(?:total )?(?:number|num|no(?= )|nr(?= ))"
    ):
        return False
    if guess.hints(name, _COUNTED):
        return guess.says(name, f"(?:{words.IDENTIFIER})$")
    digits = np.unique(np.log10(np.abs(guess.numbers(name)) + 1).astype(int))
    are_codes = len(digits) == 1 and digits[0] >= 4
    return guess.hints(name, words.IDENTIFIER) or (guess.says(name, _JOINED_ID) and are_codes)


def _sum_of_others(guess: Guess, names: list[str]) -> str | None:
    """A column that is the sum of two or more others, as in a table by month."""
    if len(names) < 3:
        return None
    table = np.nan_to_num([guess.sampled(name) for name in names])
    sums = (
        name
        for name, row in zip(names, table, strict=True)
        if row.any() and np.allclose(2 * row, table.sum(0))
    )
    return next(sums, None)


def figures(guess: Guess) -> list[str]:
    """With no quantity and no money, any other amount tells a total from a further line."""
    is_needed = "product" in guess.roles and not guess.roles.keys() & {"weight", "money"}
    return [name for name in guess.free() if is_needed and _may_be_demand(guess, name)]


def money(guess: Guess) -> list[str]:
    """What was paid. It tells refunds and fees by their sign, and totals by their size."""
    names = [name for name in guess.named(words.PAID) if not guess.says(name, words.MAY_BE_NEGATIVE)]
    numeric = [name for name in names if len(guess.numbers(name))]
    return sorted(numeric, key=lambda name: not (guess.numbers(name) < 0).any())
