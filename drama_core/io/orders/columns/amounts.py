"""Which columns say how much: demand, or plain values and their weights."""

import numpy as np

from drama_core._utils.errors import Doubt, InputError
from drama_core.io.orders.columns import vocabulary as words
from drama_core.io.orders.columns.guess import MOST_ANSWERS, Guess, quoted
from drama_core.io.orders.options import Choice
from drama_core.io.questions import ask
from drama_core.io.tables.cells import share


def choose_demand(guess: Guess) -> None:
    if guess.chosen["weight"] is None:
        names, rivals = _demands(guess)
        guess.take("weight", lambda: names, "demand")
        guess.ask_between("weight", rivals, "the demand")
    if "weight" not in guess.roles:
        guess.notes.append("No column is taken as demand, so each row counts as one order.")


def _demands(guess: Guess) -> tuple[list[str], list[str]]:
    """The candidates, best first, and those with as good a claim as the first."""
    ruled_out = "|".join([words.ID_OR_RATE, words.LAT, words.LON])
    numeric = [
        name
        for name in guess.free()
        if len(guess.numbers(name))
        and not guess.hints(name, ruled_out)
        and (guess.says(name, words.NUMBER_OF) or not guess.says(name, words.NUMBERED))
    ]
    clear = [name for name in numeric if guess.hints(name, f"{words.QUANTITY}|{words.COUNT}")]
    if clear:
        total = _sum_of_others(guess, clear)
        ranks = (
            (words.OTHER_QUANTITY, True),
            (words.QUANTITY, False),
            (words.CLEARLY_MONEY, True),
            (words.MAIN_QUANTITY, False),
        )
        rank = {
            name: [name != total, *(guess.hints(name, kind) == last for kind, last in ranks)]
            for name in clear
        }
        clear.sort(key=rank.__getitem__)
        return clear, [name for name in clear[1:] if rank[name] == rank[clear[0]]]
    # A column called quantity is the demand even if nothing in it can be read; that is then said.
    if plain := [name for name in guess.table.all_names if guess.says(name, "^(?:qty|quantity|demand)$")]:
        return plain, []
    # An order log needs no demand column, so only a clear name will do there.
    if ("date" in guess.roles and guess.table.layout.has_header) or any(
        not guess.says(name, "name") for name in guess.named(words.ORDER)
    ):
        return [], []
    vague = [name for name in numeric if _could_be_demand(guess, name)]
    if total := _sum_of_others(guess, vague):
        return [total], []
    # A count of things is nearer to demand than a weight is, and that is nearer than money.
    for kind in (words.HOW_MANY, "weights?", words.MONEY):
        if likely := [name for name in vague if guess.hints(name, kind)]:
            return likely, likely[1:]
    if len(vague) > 1:
        names = vague[:MOST_ANSWERS]
        answers: dict[str, dict[str, Choice]] = {"One order a row": {"weight": False}}
        answers |= {f"“{name}”": {"weight": name} for name in names}
        text = f"Any of {quoted(names)} might be the demand. For now, each row counts as one order."
        guess.notes.append(ask(text, answers, names))
    return vague if len(vague) == 1 else [], []


def _could_be_demand(guess: Guess, name: str) -> bool:
    values, cells = guess.numbers(name), guess.table.sample[name]
    rate = share(cells, ".*%") > 0.5 or bool(values.max() <= 1 and (values % 1).any())
    label = len(values) >= 3 and (np.ptp(values) == 0 or share(cells, r"20[0-4]\d") == 1)
    named = guess.hints(name, f"weights?|{words.MONEY}") and not guess.hints(
        name, "unit|avg|average|mean|income|tax"
    )
    other = guess.hints(
        name, "|".join([words.NOT_DEMAND, words.OTHER_QUANTITY, words.ZIP, words.DATE, words.TIME])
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
    has_numbers = any(not guess.says(name, "name") for name in guess.named(words.ORDER))
    return has_numbers or bool(guess.named(words.DATE) and guess.named(words.QUANTITY))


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
    guess.take("value", lambda: _values(guess), "the values, since there are no ZIP codes or coordinates")
    if "value" not in guess.roles:
        raise InputError(
            "No column holds ZIP codes, coordinates or values. Name one zip, or two lat and lon, or one "
            f"value. The columns are: {', '.join(list(guess.table.sample)[:30])}."
        )
    guess.take("weight", lambda: _weights(guess), "the weights")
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
    return sorted(
        names,
        key=lambda name: [
            guess.says(name, words.VALUE_WEIGHT),
            *(not guess.says(name, kind) for kind in ranks),
            guess.looks_like_id(name),
        ],
    )


def _weights(guess: Guess) -> list[str]:
    if named := guess.named(words.VALUE_WEIGHT):
        return named
    second = [name for name in guess.free() if len(guess.numbers(name)) and not guess.looks_like_id(name)]
    return second if len(guess.free()) == 1 and not guess.table.layout.has_header else []
