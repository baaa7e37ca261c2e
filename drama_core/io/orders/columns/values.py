"""Which columns hold plain values and their weights, in a table that is not read by its places."""

from drama_core._utils.errors import Doubt, InputError
from drama_core.io import vocabulary as words
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.places.headings import POSTAL
from drama_core.io.places.reading import PlaceReading
from drama_core.io.questions import ask
from drama_core.io.roles import MOST_ANSWERS, best_tier, quoted


def values_win(guess: Guess, best: PlaceReading) -> bool:
    """A table of prices or values that merely mentions a city or a state is read as values, on asking."""
    if (
        best.kind not in ("city", "state", "county")
        or guess.chosen.get("value") is False
        or guess.options.country
    ):
        return False
    values = [name for name in guess.named(f"^(?:{words.VALUE})$|{words.PRICE}") if len(guess.numbers(name))]
    if not values or guess.has_order_numbers or guess.named(f"{words.QUANTITY}|{words.COUNT}|{words.DATE}"):
        return False
    text = f"The file was read as plain values, but it could be demand at {best.description}."
    guess.notes.append(
        ask(
            text,
            {"Plain values": {"place": False}, "Demand by place": best.arguments},
            [best.column, *values],
        )
    )
    return True


def refuse_without_place(guess: Guess) -> None:
    """Prices in a table of orders or of places are not what its owner came to study."""
    placing = rf"{POSTAL}|{words.ADDRESS}|\w*fips|geoid|^(?:ship\w*|deliver\w*) country"
    headed = [name for name in guess.table.all_names if guess.says(name, placing)]
    is_asked = guess.chosen.get("value") is not None or False in map(guess.chosen.get, ("zip", "place"))
    if is_asked or not (guess.is_order_export or (headed and not guess.named(rf"^(?:{words.VALUE})$"))):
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
        if len(guess.numbers(name)) and not guess.says(name, f"{words.IDENTIFIER}|year|{words.DATE}")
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
