"""Hub-and-spoke airline networks, and a generator of them."""

import itertools
import math

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import number, whole_number
from drama_core.problems.network.problem import Network

Leg = tuple[int, int]
Itinerary = tuple[int, int, int]
CITIES = ("Denver", "Boston", "Austin", "Boise", "Miami", "Reno", "Tulsa", "Omaha", "Fargo")  # the hub first
FARES = ("saver", "flex")


def legs_of(origin: int, destination: int) -> list[Leg]:
    """Node 0 is the hub, and a trip between two spokes changes there."""
    return [(origin, destination)] if 0 in (origin, destination) else [(origin, 0), (0, destination)]


def airline_network(
    seats: dict[Leg, float], fares: dict[Itinerary, float], chances: Floats, horizon: int, named: bool = False
) -> Network:
    def node(index: int) -> str:
        return CITIES[index] if named else str(index or "Hub")

    def fare(grade: int) -> str:
        return FARES[grade] if named else f"class {grade}"

    routes = [legs_of(*trip[:2]) for trip in fares]
    consumption = np.array([[leg in route for leg in seats] for route in routes], dtype=float)
    return Network(
        list(fares.values()), consumption, chances, list(seats.values()), horizon,
        products=[f"{node(a)}→{node(b)}, {fare(grade)}" for a, b, grade in fares],
        resources=[f"{node(a)}→{node(b)}" for a, b in seats],
    )  # fmt: skip


def hub_and_spoke(
    spokes: int = 3, horizon: int = 200, load: float = 1.2, seed: int = 0, named: bool = False
) -> Network:
    """Two fares between every two cities; the dear one is four times the cheap one and a third as common.

    `load` is expected demand over seats. With `named`, cities and fares have names and not numbers.
    """
    spokes = whole_number(spokes, "The number of spokes", 1, 8)
    rng = np.random.default_rng(whole_number(seed, "The seed"))
    cities = np.vstack([[50, 50], rng.uniform(0, 100, (spokes, 2))])
    fares, weights = dict[Itinerary, float](), []
    for a, b in itertools.permutations(range(spokes + 1), 2):
        fare = round(20 + math.dist(cities[a], cities[b]))
        weight = rng.uniform(0.2, 1)
        fares |= {(a, b, 0): float(fare), (a, b, 1): 4.0 * fare}
        weights += [0.75 * weight, 0.25 * weight]
    chances = np.floor(np.array(weights) / sum(weights) * 1e5) / 1e5
    seats = dict.fromkeys([leg for spoke in range(1, spokes + 1) for leg in ((spoke, 0), (0, spoke))], 0.0)
    for trip, chance in zip(fares, chances.tolist(), strict=True):
        for leg in legs_of(*trip[:2]):
            seats[leg] += chance * horizon / number(load, "The load", 0.1, 10)
    return airline_network(
        {leg: float(round(count)) for leg, count in seats.items()}, fares, chances, horizon, named
    )
