"""An uncertain horizon as a known one.

With S(t) the chance that period t comes, every policy earns the same, on average, in a problem that surely
runs to the longest horizon and pays S(t) times the value in period t. Here are that problem's futures and its
fluid bound. A threshold is divided by S(t), so that it can be set against the value itself.
"""

import math

import numpy as np
from scipy.optimize import brentq

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core._utils.randomness import substream, uniform
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.patterns import Pattern
from drama_core.distributions.pieces import Q_HIGH, locate, quantile_on, scaled
from drama_core.problems.multisecretary.changing import backward
from drama_core.problems.multisecretary.changing.futures import Futures
from drama_core.problems.multisecretary.changing.hindsight import lowest_worth
from drama_core.problems.multisecretary.process import Process

FEW_LENGTHS = 8
RARE = 1e-9  # a period with less chance than this has coarser thresholds
WITHIN_A_CELL = (np.arange(4) + 0.5) / 4
VALUES_AT_ONCE = 500_000


def stretch_ends(process: Process) -> Ints:
    """Within a stretch, neither the weight nor the phase changes."""
    return np.union1d(process.lengths, process.phase_ends[process.phase_ends > 0])


def fluid_bound(process: Process, budget: int) -> float:
    """The least, over prices, of the budget at that price plus every expected surplus over it."""
    ends = stretch_ends(process)
    weights = process.reached[ends - 1]
    counts = np.zeros((len(ends), len(process.laws)))
    requests = np.diff(ends, prepend=0)[:, None] * process.first_spell
    np.put_along_axis(counts, process.law_at[ends - 1], requests, axis=1)

    def oversold(price: float) -> float:
        above = [1 - law.cdf(_unweighted(price, weights)) for law in process.laws]
        return float(np.sum(counts.T * above)) - budget

    price, top = lowest_worth(process), max(law.high for law in process.laws)
    if oversold(price) > 0:
        price = brentq(oversold, price, top + abs(top), xtol=1e-300, maxiter=5000)
    total = budget * price
    for law, count in zip(process.laws, counts.T, strict=True):
        cutoffs = law.mass_below(_unweighted(price, weights))
        total += float(count @ (weights * law.tail_integral(cutoffs) - price * (1 - cutoffs)))
    return float(total)


def _unweighted(amounts: Floats | float, weights: Floats | float) -> Floats:
    with np.errstate(over="ignore"):
        return np.minimum(np.divide(amounts, weights), np.finfo(float).max)


def weighted_edges(process: Process) -> Floats:
    """RAMS's own cells, shrunk by each weight. Many weights blur them, so cells then grow at a fixed rate."""
    edges = np.cumsum(backward.value_nodes(process)[0])
    weights = process.reached[process.lengths - 1]
    if len(weights) <= FEW_LENGTHS or not edges[0]:
        return np.union1d(0.0, np.outer(weights, edges))
    low, high = math.log(edges[len(edges) // 16]), math.log(edges[-1])
    fine = np.arange(high, low + math.log(max(weights[-1], RARE)), -1 / backward.node_count(process))
    coarse = np.arange(high, low + math.log(weights[-1]), -0.1)
    return np.unique(np.concatenate([[0.0], edges, weights[-1] * edges, np.exp(fine), np.exp(coarse)]))


class ExpectedWeightedFutures(backward.ExpectedFutures):
    """The same recursion, in which each period has its own chances of a weighted value above each cell."""

    def __init__(self, process: Process, budget: int) -> None:
        edges = weighted_edges(process)
        self.widths = np.diff(edges)
        self.points = edges[:-1, None] + self.widths[:, None] * WITHIN_A_CELL
        backward.Backward.__init__(self, process, budget)

    def step_back(self, state: backward.Counts, start: int, rows: Floats) -> None:
        process = self.process
        periods = np.minimum(np.arange(start, start + len(rows) + 1), process.longest - 1)
        weights, laws = np.broadcast_arrays(process.reached[periods, None], process.law_at[periods])
        kinds, kind_at = np.unique(weights + 1j * laws, return_inverse=True)  # the distinct pairs
        below = [process.worths[int(each.imag)].cdf(_unweighted(self.points, each.real)) for each in kinds]
        above = 1 - np.column_stack([each.mean(axis=1) for each in below])
        goes_on = (periods[1:] > periods[:-1]).astype(float)
        chain = backward.Chain(kind_at.reshape(laws.shape), process.transition, goes_on)
        self.count_back(chain, above, 0, state, rows)
        rows /= process.reached[periods[:-1], None, None]


class WeightedFutures:
    """A few stretches are drawn as phases. Otherwise each future is drawn whole."""

    def __init__(self, process: Process) -> None:
        self.process = process
        ends = stretch_ends(process)
        self.phases = None
        if process.spell_count == 1 and 4 * len(ends) ** 2 <= process.longest:
            laws = tuple(
                Distribution(scaled(process.worths[process.law_at[t, 0]].table, process.reached[t]))
                for t in ends - 1
            )
            pattern = Pattern(laws, np.diff(ends, prepend=0) / process.longest, process.pattern.average)
            self.phases = Futures(Process(pattern, process.longest, must_fill=False))

    def draws(self, key: int, t: int, spell: int, budget: int, count: int) -> Floats:
        """The weighted worth of the last unit in each of `count` futures after period t."""
        process, later = self.process, self.process.longest - t - 1
        if self.phases:
            return self.phases.draws(key, t, spell, budget, count) / process.reached[t]
        found = np.zeros(count)
        if budget > later:
            return found
        weights, step = process.reached[t + 1 : -1] / process.reached[t], max(VALUES_AT_ONCE // later, 1)
        for first in range(0, count, step):
            tick()
            values = np.empty((min(step, count - first), later))
            own = substream(substream(key, t), first)
            _draw_whole(process.law_at[t + 1 :], process.transition, *process.stacked, own, spell, values)
            found[first : first + step] = np.partition(values * weights, -budget)[:, -budget]
        return found


@kernel
def _draw_whole(
    law_at: Ints, transition: Floats, tables: Floats, offsets: Ints, key: int, first: int, values: Floats
) -> None:
    spells = transition.shape[0]
    for future in range(values.shape[0]):
        own, spell = substream(key, future), first
        for u in range(values.shape[1]):
            if spells > 1:
                coin, following = uniform(own, 2 * u + 1), 0
                while following + 1 < spells and coin > transition[spell, following]:
                    coin -= transition[spell, following]
                    following += 1
                spell = following
            law, q = law_at[u, spell], uniform(own, 2 * u)
            table = tables[offsets[law] : offsets[law + 1]]
            values[future, u] = quantile_on(table, locate(table, Q_HIGH, q, np.int64(0)), q)
