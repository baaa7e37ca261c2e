"""Which columns say how much: demand, or plain values and their weights."""

import numpy as np

from drama_core._utils.errors import Doubt, InputError
from drama_core.io.orders.columns import vocabulary as words
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.roles import MOST_ANSWERS, best_tier, quoted
from drama_core.io.tables.cells import share


def choose_demand(guess: Guess) -> None:
    if guess.is_open("weight"):
        guess.choose("weight", "the demand", _demands(guess), without="One order a row")
    if "weight" not in guess.roles:
        guess.notes.append("No column is taken as demand, so each row counts as one order.")


def _demands(guess: Guess) -> list[str | None]:
    """Every plausible column, the likeliest first. None stands for counting each row as one order."""
    ruled_out = "|".join([words.ID_OR_RATE, words.LAT, words.LON])
    numeric = [
        name
        for name in guess.free()
        if len(guess.numbers(name))
        and not guess.hints(name, ruled_out)
        and (guess.says(name, words.NUMBER_OF) or not guess.says(name, words.NUMBERED))
    ]
    counts = [name for name in numeric if guess.hints(name, f"{words.QUANTITY}|{words.COUNT}")]
    # A column called quantity is the demand even if nothing in it can be read; that is then said.
    plain = [name for name in guess.table.all_names if guess.says(name, "^(?:qty|quantity|demand)$")]
    if plain and not counts:
        return [*plain]
    names = [name for name in numeric if name in counts or _could_be_demand(guess, name)]
    if total := _sum_of_others(guess, counts) or _sum_of_others(guess, names):
        return [total]
    names.sort(key=lambda name: _demand_rank(guess, name))
    if stated := [name for name in names if _is_stated_quantity(guess, name)]:
        return [*stated]

    is_log = ("date" in guess.roles and guess.table.layout.has_header) or _has_order_numbers(guess)
    if is_log:  # a log needs no such column, and money or a weight is not one
        names = [name for name in names if name in counts or _counts_things(guess, name)]
    if not names:
        return []
    if guess.says(names[0], "^orders$"):  # which money cannot rival
        names = [name for name in names if not guess.hints(name, words.CLEARLY_MONEY)]
    if is_log and guess.hints(names[0], words.POPULATION):
        return [None, *names]
    is_named = names[0] in counts or guess.hints(
        names[0], f"{words.HOW_MANY}|{words.SOLD}|weights?|{words.MONEY}"
    )
    if is_named and is_log and guess.hints(names[0], f"{words.OTHER_QUANTITY}|{words.MEASURE}"):
        return [*names, None]
    return [*names] if is_named or (len(names) == 1 and not is_log) else [None, *names]


def _counts_things(guess: Guess, name: str) -> bool:
    is_whole = not (guess.numbers(name) % 1).any()
    return is_whole and not guess.hints(name, f"{words.MONEY}|{words.MEASURE}|{words.PAID}")


def _is_stated_quantity(guess: Guess, name: str) -> bool:
    """Beside such a column, only another like it is plausible."""
    if guess.hints(name, f"{words.OTHER_QUANTITY}|{words.CLEARLY_MONEY}|{words.MEASURE}"):
        return False
    is_sold = guess.hints(name, words.SOLD) and not guess.hints(name, f"{words.NOT_DEMAND}|orders")
    return guess.hints(name, words.QUANTITY) or (is_sold and _counts_things(guess, name))


def _demand_rank(guess: Guess, name: str) -> tuple[bool, ...]:
    """A count of things is nearer to demand than a weight is, and that is nearer than money."""
    return (
        guess.hints(name, words.OTHER_QUANTITY),
        not guess.hints(name, words.QUANTITY),
        guess.hints(name, words.CLEARLY_MONEY),
        not guess.hints(name, words.COUNT) and not guess.hints(name, words.QUANTITY),
        not guess.hints(name, words.ORDERED),
        not guess.hints(name, words.HOW_MANY),
        not guess.hints(name, "weights?"),
    )


def _has_order_numbers(guess: Guess) -> bool:
    return any(not guess.says(name, "name") for name in guess.named(words.ORDER))


def choose_money(guess: Guess) -> None:
    """What was paid, if the table says. Only its sign is used, to notice refunds."""
    names = [
        name
        for name in guess.named(words.PAID)
        if len(guess.numbers(name)) and not guess.says(name, words.MAY_BE_NEGATIVE)
    ]
    if names:
        guess.roles["money"] = max(names, key=lambda name: (guess.numbers(name) < 0).any())


def _could_be_demand(guess: Guess, name: str) -> bool:
    values, cells = guess.numbers(name), guess.table.sample[name]
    rate = share(cells, ".*%") > 0.5 or bool(values.max() <= 1 and (values % 1).any())
    label = len(values) >= 3 and (np.ptp(values) == 0 or share(cells, r"20[0-4]\d") == 1)
    named = guess.hints(name, f"weights?|{words.MONEY}") and not guess.hints(
        name, "unit|avg|average|mean|income|tax"
    )
    other = guess.hints(
        name, "|".join([words.NOT_DEMAND, words.OTHER_QUANTITY, words.ZIP, words.DATE_NOUN, words.TIME])
    )
    return not rate and (named or not (other or label or guess.looks_like_id(name)))


def _sum_of_others(guess: Guess, names: list[str]) -> str | None:
    """A column that is the sum of two or more others, as in a table by month."""
    if len(names) < 3:
        return None
    table = np.nan_to_num([guess.sampled(name) for name in names])
    return next(
        (
            name
            for name, row in zip(names, table, strict=True)
            if row.any() and np.allclose(2 * row, table.sum(axis=0))
        ),
        None,
    )


def is_order_export(guess: Guess) -> bool:
    """By its headings: order numbers, or both dates and quantities."""
    return _has_order_numbers(guess) or bool(guess.named(words.DATE) and guess.named(words.QUANTITY))


def _refuse_without_place(guess: Guess) -> None:
    """Prices in a table of orders or of places are not what its owner came to study."""
    headed = [
        name
        for name in guess.table.all_names
        if guess.says(name, f"{words.ZIP}|{words.ADDRESS}|\\w*fips|geoid|^(?:ship\\w*|deliver\\w*) country")
    ]
    is_asked = guess.chosen["value"] is not None or False in (guess.chosen["zip"], guess.options.place)
    is_orders = is_order_export(guess)
    is_about_values = guess.may_be_values or (guess.named(rf"^(?:{words.VALUE})$") and not is_orders)
    if is_asked or is_about_values or not (headed or is_orders):
        return
    cause = (
        f"No place could be found in {quoted(headed[:MOST_ANSWERS])}. If the addresses are outside the US, "
        "choose their country. Otherwise add"
        if headed
        else "This looks like an order export, but no column says where the orders go. Add"
    )
    raise InputError(
        f"{cause} ZIP codes, cities with their state or country, or latitude and longitude. To study a "
        "column of plain values instead, choose it as the value."
    )


def choose_values(guess: Guess) -> None:
    _refuse_without_place(guess)
    if guess.is_open("value"):
        guess.choose("value", "the values", _values(guess))
    if "value" not in guess.roles:
        raise InputError(
            "No column holds ZIP codes, coordinates or values. Name one zip, or two lat and lon, or one "
            f"value. The columns are: {', '.join(list(guess.table.sample)[:30])}."
        )
    guess.choose("weight", "the weights", _weights(guess))
    if not guess.table.layout.has_header and "weight" in guess.roles and guess.table.sheet.separator == ",":
        guess.notes.append(
            Doubt("If the commas are decimal commas, add the heading “value” and read the file again.")
        )


def _values(guess: Guess) -> list[str]:
    names = [
        name
        for name in guess.free()
        if len(guess.numbers(name)) and not guess.says(name, f"{words.IDENTIFIER}|{words.DATE}")
    ]
    telling = "|".join([words.VALUE, words.PRICE, words.MONEY])
    if not any(guess.says(name, telling) for name in names) and guess.named(words.ADDRESS):
        return []
    if len(names) > 2 and len(guess.table.sample[names[0]]) == 1 and not guess.table.layout.has_header:
        raise InputError("The values are all on one line. Put each on a line of its own.")
    ranks = (words.VALUE, "total|final", words.PRICE, words.MONEY)
    plausible = best_tier(
        names,
        lambda name: (
            guess.says(name, words.VALUE_WEIGHT),
            *(not guess.says(name, kind) for kind in ranks),
            guess.looks_like_id(name),
        ),
    )
    is_value_and_weight = len(names) == 2 and not guess.table.layout.has_header
    return plausible[:1] if is_value_and_weight else plausible


def _weights(guess: Guess) -> list[str]:
    if named := guess.named(words.VALUE_WEIGHT):
        return named
    second = [name for name in guess.free() if len(guess.numbers(name)) and not guess.looks_like_id(name)]
    return second if len(guess.free()) == 1 and not guess.table.layout.has_header else []
