"""Hub-and-spoke airline networks: Topaloglu's file format, and a generator."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator
from typing import NoReturn

import numpy as np

from drama_core.arrays import Floats
from drama_core.errors import InputError, number, whole_number
from drama_core.network.problem import Network
from drama_core.progress import need, tick

Leg = tuple[int, int]
Itinerary = tuple[int, int, int]
MAX_ENTRIES = 5_000_000
ENTRY_BYTES = 24  # the table of probabilities, and its copies while it is checked


def legs_of(origin: int, destination: int) -> list[Leg]:
    """Node 0 is the hub, and a trip between two spokes changes there."""
    return [(origin, destination)] if 0 in (origin, destination) else [(origin, 0), (0, destination)]


def _network(
    seats: dict[Leg, float], fares: dict[Itinerary, float], chances: Floats, horizon: int
) -> Network:
    def node(index: int) -> str:
        return str(index) if index else "Hub"

    routes = [legs_of(*trip[:2]) for trip in fares]
    consumption = np.array([[leg in route for leg in seats] for route in routes], dtype=float)
    return Network(
        list(fares.values()), consumption, chances, list(seats.values()), horizon,
        products=[f"{node(a)}→{node(b)}, fare {grade}" for a, b, grade in fares],
        resources=[f"{node(a)}→{node(b)}" for a, b in seats],
    )  # fmt: skip


def hub_and_spoke(spokes: int = 3, horizon: int = 200, load: float = 1.2, seed: int = 0) -> Network:
    """Two fares between every two cities; the dear one is four times the cheap one and a third as common.

    `load` is expected demand over seats.
    """
    spokes, rng = (
        whole_number(spokes, "The number of spokes", 1, 8),
        np.random.default_rng(whole_number(seed, "The seed")),
    )
    cities = np.vstack([[50, 50], rng.uniform(0, 100, (spokes, 2))])
    fares, weights = dict[Itinerary, float](), []
    for a, b in itertools.permutations(range(spokes + 1), 2):
        fare, weight = round(20 + math.dist(cities[a], cities[b])), rng.uniform(0.2, 1)
        fares |= {(a, b, 0): float(fare), (a, b, 1): 4.0 * fare}
        weights += [0.75 * weight, 0.25 * weight]
    chances = np.floor(np.array(weights) / sum(weights) * 1e5) / 1e5
    seats = dict.fromkeys([leg for spoke in range(1, spokes + 1) for leg in ((spoke, 0), (0, spoke))], 0.0)
    for trip, chance in zip(fares, chances.tolist(), strict=True):
        for leg in legs_of(*trip[:2]):
            seats[leg] += chance * horizon / number(load, "The load", 0.1, 10)
    return _network({leg: float(round(count)) for leg, count in seats.items()}, fares, chances, horizon)


def content_lines(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    for line_number, line in enumerate(lines, start=1):
        tick()
        if text := line.partition("#")[0].strip():
            yield line_number, text


class _Reader:
    def __init__(self, lines: Iterable[str]) -> None:
        self.lines, self.at = content_lines(lines), 0

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"Line {self.at:,}: {cause}")

    def numbers(self, expected: str, count: int | None = None) -> list[float]:
        try:
            self.at, text = next(self.lines)
        except StopIteration:
            self.refuse(f"the file ends here, but {expected} should follow. Check that it is complete.")
        try:
            found = [float(token) for token in re.sub(r"[\[\]]", " ", text[:1_000_000]).split()]
        except ValueError:
            self.refuse(f"expected {expected}, but found “{text[:60]}”. Use numbers only.")
        if count not in (None, len(found)) or not found or not all(0 <= value < 1e12 for value in found):
            self.refuse(
                f"expected {expected}, none negative, but found “{text[:60]}”. "
                "Check the line and the counts above it."
            )
        return found

    def whole(self, values: list[float], what: str) -> tuple[int, ...]:
        if any(value % 1 for value in values):
            self.refuse(f"{what} must be whole. Remove the decimals.")
        return tuple(map(int, values))

    def count(self, what: str, most: int) -> int:
        (found,) = self.whole(self.numbers(f"the number of {what}", 1), f"the number of {what}")
        if not 1 <= found <= most:
            self.refuse(f"the number of {what} is {found:,}. Use 1 to {most:,}.")
        return found


def read_airline(lines: Iterable[str]) -> Network:
    reader = _Reader(lines)
    horizon = reader.count("periods", 100_000)
    seats: dict[Leg, float] = {}
    for _ in range(reader.count("legs", 200)):
        *ends, capacity = reader.numbers("a leg as “from to capacity”", 3)
        a, b = reader.whole(ends, "a city's number")
        if (a, b) in seats:
            reader.refuse(f"the leg {a} {b} is listed twice. Remove one.")
        seats[a, b] = capacity
    fares: dict[Itinerary, float] = {}
    for _ in range(reader.count("itineraries", min(5000, MAX_ENTRIES // horizon))):
        *trip, fare = reader.numbers("an itinerary as “from to class fare”", 4)
        a, b, grade = reader.whole(trip, "a city's or a class's number")
        for leg in legs_of(a, b):
            if leg not in seats:
                reader.refuse(
                    f"the trip from {a} to {b} needs the leg {leg[0]} {leg[1]}. Add it to the legs."
                )
        if (a, b, grade) in fares:
            reader.refuse(f"the itinerary {a} {b} {grade} is listed twice. Remove one.")
        fares[a, b, grade] = fare

    columns: dict[tuple[float, ...], int] = {trip: column for column, trip in enumerate(fares)}
    need("probabilities", ENTRY_BYTES * horizon * len(fares))
    chances, first = np.zeros((horizon, len(fares))), 0.0
    for t in range(horizon):
        index, *rest = reader.numbers("a period as “index [ from to class ] probability …”")
        first = index if t == 0 and index == 1 else first
        if index != first + t or len(rest) % 4:
            reader.refuse(
                f"expected period {first + t:g}, then “[ from to class ] probability” for each "
                "itinerary. Correct the line."
            )
        for start in range(0, len(rest), 4):
            if (column := columns.get(tuple(rest[start : start + 3]))) is None:
                reader.refuse(
                    "the itinerary {:g} {:g} {:g} has no fare. Add it to the itineraries.".format(
                        *rest[start : start + 3]
                    )
                )
            chances[t, column] += rest[start + 3]
        if chances[t].sum() > 1 + 1e-6:
            reader.refuse(f"the probabilities sum to {chances[t].sum():g}. Make them sum to 1 or less.")
    if (extra := next(reader.lines, None)) is not None:
        reader.at = extra[0]
        reader.refuse(
            f"there are more than the {horizon:,} periods that the first line states. Correct that number."
        )
    return _network(seats, fares, chances, horizon)
