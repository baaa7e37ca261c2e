"""The fluid program: the best plan if demand equalled its expectation.

A continuous reward is cut into slices of its quantile range, each a column at its mean. Continuous
consumption is represented by a fixed, evenly spread sample of requests.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.progress import tick
from drama_core.distributions.distribution import Distribution
from drama_core.problems.network.packing import Packing
from drama_core.problems.network.setting import Setting

SLICES = 64
SAMPLED_REQUESTS = 4  # for each slice
BOUND_SLICES = 1024
WIDEST_SLICE = 0.02  # of its values' size, in a long tail
MOST_REFINEMENTS = 16
FAR = 1e-6  # a tail this light is not sliced: its values would swamp the program's tolerance


class Plan(NamedTuple):
    value: float
    shares: Floats  # of each type's expected demand
    duals: Floats
    taken: Floats  # the share of each column


class Columns(NamedTuple):
    """`masses` is each column's share of its type."""

    types: Ints
    masses: Floats
    rewards: Floats
    usage: Floats


class Fluid:
    def __init__(self, problem: Setting, edges: list[Floats] | None = None) -> None:
        self.problem = problem
        self.columns = _columns(problem, _all_edges(problem, SLICES) if edges is None else edges)
        self.program = Packing(self.columns.rewards[None], self.columns.usage[None])

    def plan(self, demand: Floats, capacity: Floats) -> Plan:
        offered = demand[self.columns.types] * self.columns.masses
        self.program.set_demand(offered)
        (value,), (x,), (duals,) = self.program.solve(capacity)
        shares = np.bincount(self.columns.types, x, len(demand)) / np.maximum(demand, 1e-300)
        return Plan(float(value), np.minimum(shares, 1.0), duals, x / np.maximum(offered, 1e-300))

    def share_at_price(self, plan: Plan, kind: int) -> float:
        """Of the type's requests whose reward just equals their price, the share that the plan takes."""
        columns = self.columns
        surplus = columns.rewards - columns.usage @ plan.duals
        tied = (columns.types == kind) & (np.abs(surplus) <= self.problem.tolerance)
        return float(np.average(plan.taken[tied], weights=columns.masses[tied])) if tied.any() else 1.0


def fluid_bound(problem: Setting) -> float:
    """Slices are cut again at the plan's prices until its value meets the bound that those prices prove."""
    edges = _all_edges(problem, BOUND_SLICES)
    plan = Fluid(problem, edges).plan(problem.expected_demand(0), problem.capacity)
    if problem.distributions is None or problem.consumption_high is not None:
        return plan.value
    for _ in range(MOST_REFINEMENTS):
        tick()
        bound = float(plan.duals @ problem.capacity)
        prices = problem.consumption @ plan.duals
        demand = problem.expected_demand(0)
        for kind, values in enumerate(problem.distributions):
            cutoff = values.mass_below(prices[kind])
            bound += float(demand[kind] * (values.tail_integral(cutoff) - prices[kind] * (1 - cutoff)))
            edges[kind] = _merged(edges[kind], [cutoff, values.cdf(prices[kind])])
        if bound - plan.value <= 1e-9 * abs(bound):
            break
        plan = Fluid(problem, edges).plan(problem.expected_demand(0), problem.capacity)
    return bound


def _all_edges(problem: Setting, slices: int) -> list[Floats]:
    """For each type, the quantiles at which its rewards are cut."""
    varied = problem.consumption_high is not None
    even = np.linspace(0, 1, slices * (SAMPLED_REQUESTS if varied else 1) + 1)
    if problem.distributions is None:
        return [even if varied else even[[0, -1]]] * len(problem.rewards)
    return [
        even[[0, -1]] if values.low == values.high and not varied else _edges(values, even)
        for values in problem.distributions
    ]


def _edges(values: Distribution, even: Floats) -> Floats:
    """Even slices, cut at the gaps, and halved wherever their mean would hide a wide range of values."""
    edges = _merged(even, [gap.quantile for gap in values.widest_gaps(len(even) - 1)])
    narrow = float(np.diff(values.quantile([0.25, 0.75]))[0]) / 16
    for _ in range(MOST_REFINEMENTS):
        lows, highs = values.quantile(np.clip([edges[:-1] + 1e-10, edges[1:] - 1e-10], FAR, 1 - FAR))
        wide = highs - lows > np.maximum(narrow, WIDEST_SLICE * highs)
        wide &= highs > 0
        if not wide.any() or len(edges) > 8 * len(even):
            break
        edges = _merged(edges, values.mass_below((lows[wide] + highs[wide]) / 2))
    return edges


def _merged(edges: Floats, more: ArrayLike) -> Floats:
    """Rounding makes one edge of two that differ only in their last digits."""
    return np.unique(np.round(np.append(edges, more), 10))


def _columns(problem: Setting, edges: list[Floats]) -> Columns:
    parts = []
    for kind, cuts in enumerate(edges):
        masses = np.diff(cuts)
        rewards = np.full(len(masses), problem.rewards[kind])
        if problem.distributions is not None:
            values = problem.distributions[kind]
            means = -np.diff(values.tail_integral(cuts)) / masses
            # A thin slice's mean is a ratio of small differences, and an atom's must be the atom itself.
            inside = np.minimum(masses / 2, 1e-10)
            rewards = np.clip(means, values.quantile(cuts[:-1] + inside), values.quantile(cuts[1:] - inside))
        usage = np.tile(problem.consumption[kind], (len(masses), 1))
        if problem.consumption_high is not None:
            points = _even_points(len(masses), 1 + len(problem.capacity))
            slices = (points[0] * len(masses)).astype(np.int64)
            masses, rewards = masses[slices], rewards[slices]
            usage += points[1:].T * (problem.consumption_high[kind] - usage)
        parts.append(Columns(np.full(len(masses), kind), masses, rewards, usage))
    return Columns(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _even_points(size: int, dimensions: int) -> Floats:
    """Multiples of the powers of a generalised golden ratio, which fill a cube evenly."""
    ratio = 2.0
    for _ in range(50):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    points = np.outer(ratio ** -np.arange(1.0, dimensions + 1), np.arange(size)) % 1
    return (points.argsort(axis=1).argsort(axis=1) + 0.5) / size
