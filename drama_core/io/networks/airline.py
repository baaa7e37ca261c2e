"""Topaloglu's file format for hub-and-spoke airline networks."""

import re
from collections.abc import Iterable, Iterator
from typing import NoReturn

import numpy as np

from drama_core._utils.errors import InputError
from drama_core._utils.progress import need, tick
from drama_core.problems.network.airline import Itinerary, Leg, airline_network, legs_of
from drama_core.problems.network.problem import Network

MAX_ENTRIES = 5_000_000
ENTRY_BYTES = 24  # the table of probabilities, and its copies while it is checked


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
    return airline_network(seats, fares, chances, horizon)
