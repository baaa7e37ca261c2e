"""The fluid program: the best plan if demand equalled its expectation.

A continuous reward is cut into slices of its quantile range, each a column at its mean. Continuous
consumption is represented by a fixed, evenly spread sample of requests.
"""

from typing import NamedTuple

import numpy as np

from drama_core.arrays import Floats, Ints
from drama_core.network.packing import Packing
from drama_core.network.setting import Setting

SLICES = 64
SAMPLED_REQUESTS = 4  # for each slice


class Plan(NamedTuple):
    value: float
    shares: Floats  # of each type's expected demand
    duals: Floats


class Fluid:
    def __init__(self, problem: Setting, slices: int = SLICES) -> None:
        self.problem = problem
        self.types, self.mass, rewards, usage = _columns(problem, slices)
        self.program = Packing(rewards[None], usage[None])

    def plan(self, t: int, capacity: Floats) -> Plan:
        demand = self.problem.expected_demand(t)
        self.program.set_demand(demand[self.types] * self.mass)
        value, x, duals = self.program.solve(capacity)
        planned = np.bincount(self.types, x[0], len(demand))
        return Plan(float(value[0]), np.minimum(planned / np.maximum(demand, 1e-300), 1.0), duals[0])


def _columns(problem: Setting, slices: int) -> tuple[Ints, Floats, Floats, Floats]:
    """Each column's type, share of that type, reward and consumption."""
    count = len(problem.rewards)
    if problem.consumption_high is not None:
        size = slices * SAMPLED_REQUESTS
        types = np.repeat(np.arange(count), size)
        requests = problem.realise(types, np.tile(_even_points(size, 1 + len(problem.capacity)), count))
        return types, np.full(len(types), 1 / size), requests.rewards, requests.usage
    if problem.distributions is None:
        return np.arange(count), np.ones(count), problem.rewards, problem.consumption
    masses, means = [], []
    for values in problem.distributions:
        gaps = [gap.quantile for gap in values.widest_gaps(slices)]
        edges = np.unique(
            np.round([*np.linspace(0, 1, 2 if values.low == values.high else slices + 1), *gaps], 10)
        )
        masses.append(np.diff(edges))
        means.append(-np.diff(values.tail_integral(edges)) / masses[-1])
    types = np.repeat(np.arange(count), [len(mass) for mass in masses])
    return types, np.concatenate(masses), np.concatenate(means), problem.consumption[types]


def _even_points(size: int, dimensions: int) -> Floats:
    """Multiples of the powers of a generalised golden ratio, which fill a cube evenly."""
    ratio = 2.0
    for _ in range(50):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    points = np.outer(ratio ** -np.arange(1.0, dimensions + 1), np.arange(size)) % 1
    return (points.argsort(axis=1).argsort(axis=1) + 0.5) / size
