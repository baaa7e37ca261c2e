"""The bundled outlines, and the coast that encloses them."""

import gzip
import json
import math
from collections import defaultdict
from functools import cache
from itertools import pairwise

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.locations import ASSETS

Point = tuple[float, float]


def _lines(name: str) -> list[list[list[float]]]:
    return json.loads(gzip.decompress((ASSETS / f"{name}.json.gz").read_bytes()))


@cache
def outline(name: str) -> Floats:
    """Rows of longitude and latitude, with NaN between strokes."""
    return np.concatenate([np.array([*line, [np.nan, np.nan]]) for line in _lines(name)])


@cache
def united_states() -> list[Floats]:
    """A closed, anticlockwise ring of longitudes and latitudes around the mainland and each island."""
    neighbours: dict[Point, set[Point]] = defaultdict(set)
    for line in _lines("states"):
        points = [(lon, lat) for lon, lat in line]
        for here, there in pairwise(points):
            if here != there:
                neighbours[here].add(there)
                neighbours[there].add(here)
    rings = []
    for westmost in sorted(neighbours):
        if westmost in neighbours:
            rings.append(np.array(_walk_around(westmost, neighbours)))
            _remove_connected(westmost, neighbours)
    return rings


def _walk_around(westmost: Point, neighbours: dict[Point, set[Point]]) -> list[Point]:
    """Always taking the rightmost turn keeps the sea on the right."""

    def onward(before: Point, here: Point) -> Point:
        def bearing(to: Point) -> float:
            return math.atan2(to[1] - here[1], to[0] - here[0])

        return min(neighbours[here], key=lambda to: (bearing(to) - bearing(before)) % math.tau or math.tau)

    ring = [westmost, onward((westmost[0] - 1, westmost[1]), westmost)]
    while len(ring) < 4 or ring[-2:] != ring[:2]:
        ring.append(onward(ring[-2], ring[-1]))
    return ring[:-1]


def _remove_connected(start: Point, neighbours: dict[Point, set[Point]]) -> None:
    waiting = [start]
    while waiting:
        waiting.extend(neighbours.pop(waiting.pop(), ()))
