"""Which columns may hold US ZIP codes or coordinates."""

import numpy as np

from drama_core._utils.errors import InputError
from drama_core.io.orders.columns import vocabulary as words
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.orders.coordinates import PAIR, degrees, on_land
from drama_core.io.orders.zip_codes import PREFIX, UNITED_STATES, known_share, zip_numbers
from drama_core.io.places.zip_table import zip_table
from drama_core.io.tables.cells import MISSING, matches, share

ELSEWHERE = 2
_NOT_A_ZIP = "|".join(
    [
        words.QUANTITY,
        words.COUNT,
        words.MONEY,
        words.PRICE,
        words.DATE,
        words.VALUE,
        r"\w*fips|county|id|number|no|salary|income|order|weight",
    ]
)


def _remoteness(guess: Guess, name: str) -> int:
    """0 for a delivery address, 1 for one that does not say, ELSEWHERE for a sender or a payer."""
    return ELSEWHERE if guess.hints(name, words.NOT_SHIP_TO) else int(not guess.hints(name, words.SHIP_TO))


def _nearest_first(guess: Guess, names: list[str]) -> list[str]:
    return sorted(names, key=lambda name: _remoteness(guess, name))


def of_same_address(guess: Guess, zip_column: str, kind: str) -> str | None:
    apart = _remoteness(guess, zip_column) == ELSEWHERE
    for name in _nearest_first(guess, guess.named(kind)):
        if _remoteness(guess, name) in (1, ELSEWHERE if apart else 0) and not len(guess.numbers(name)):
            return name
    return None


def zip_wins(guess: Guess, zip_column: str, latitude: str, longitude: str) -> bool:
    """ZIP codes name places, so they win unless the coordinates are the better address."""
    sample, country = guess.table.sample, of_same_address(guess, zip_column, words.COUNTRY)
    ranks = [_remoteness(guess, name) == ELSEWHERE for name in (zip_column, latitude)]
    if ranks[0] != ranks[1]:
        return ranks[1]
    rows = zip_table().reindex([f"{code:05}" for code in zip_numbers(sample[zip_column])])
    apart = np.abs(rows["lat"] - degrees(sample[latitude])) + np.abs(rows["lon"] - degrees(sample[longitude]))
    if (apart > 5).mean() > 0.5:  # the codes match US ones only by accident
        return False
    return known_share(sample[zip_column]) >= 0.98 and (
        country is None or share(sample[country], UNITED_STATES) == 1
    )


def zip_columns(guess: Guess) -> list[str]:
    sample = guess.table.sample

    def by_content(name: str) -> bool:
        cells = sample[name]
        if share(cells, PREFIX + r"\d{5}") > 0.5 or share(cells, r"\d{5}-\d{4}") > 0.5:
            return True
        if guess.says(name, _NOT_A_ZIP):
            return False
        codes = cells.filter(matches(cells, r".*\d.*"))  # a pivot table's labels include its total
        padded = share(codes, r"\d{5}") > 0.9 and share(codes, r"0\d{4}") > 0.02
        fits = known_share(codes) >= 0.75 and share(codes, r"\d{5}(\.0|-?\d{4})?") >= 0.3
        return (padded or fits) and share(cells, r".*\d.*") > 0.3

    named = [
        name
        for name in guess.named(words.ZIP)
        if share(sample[name], r".*\d.*") > 0.3 and not guess.says(name, f"{words.LAT}|{words.LON}")
    ]
    if named:
        return sorted(
            _nearest_first(guess, named), key=lambda name: guess.says(name, f"{words.QUANTITY}|{words.COUNT}")
        )
    return sorted(
        _nearest_first(guess, list(filter(by_content, guess.free()))),
        key=lambda name: guess.says(name, words.IDENTIFIER),
    )


def coordinate_columns(guess: Guess, optional: bool) -> list[tuple[str, str]]:
    """Pairs of latitude and longitude, the likeliest first."""
    sample = guess.table.sample

    def angles(name: str) -> bool:
        values = degrees(sample[name])[~matches(sample[name], MISSING)]
        return len(values) > 0 and bool((np.abs(values) <= 360).mean() >= 0.5)

    for kinds in ((words.LAT, words.LON), (words.Y, words.X)):
        lats, lons = (_nearest_first(guess, list(filter(angles, guess.named(kind)))) for kind in kinds)
        if lats and lons and lats[0] != lons[0]:
            return [(lat, lon) for lat, lon in zip(lats, lons, strict=False) if lat != lon]
    for name in _nearest_first(guess, guess.free()):
        two_numbers = share(sample[name], r".*\d\.\d+\D+\d+\.\d.*|.*\d,\d+[; ]+-?\d+,\d.*|.*°.*°.*") > 0.5
        if (two_numbers or guess.says(name, rf"{words.LAT}|coord\w*")) and share(sample[name], PAIR) > 0.5:
            return [(name, name)]
    unnamed = [
        name
        for name in guess.free()
        if not guess.table.headings(name) and share(sample[name], r"-?\d{1,3}[.,]\d{2,}") > 0.5
    ]
    if len(unnamed) >= 2:
        first, second = (degrees(sample[name]) for name in unnamed[:2])
        if (
            max(on_land(first, second).mean(), on_land(second, first).mean()) > 0.8
            and np.nanmin(np.abs(first) + np.abs(second)) > 10
        ):
            return [(unnamed[0], unnamed[1])]
    if (
        halves := guess.named(rf"{words.LAT}|longitud\w*|lon|lng")
        or (guess.named(words.X) and guess.named(words.Y))
    ) and not optional:
        raise InputError(
            f"“{halves[0]}” suggests coordinates, but not both could be read. "
            "Give latitude and longitude in degrees."
        )
    return []
