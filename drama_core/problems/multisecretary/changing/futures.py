"""Sampled futures: the b-th largest value still to come, when values come from several distributions.

A future's length and spells say how many values each distribution gives. Each one's order statistics are
then drawn only where they are needed, by Beta bridges, while the b-th largest is selected from all of them.
That takes about log b draws for each distribution, where a whole future would take one a period.
"""

import math
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.randomness import substream, uniform
from drama_core._utils.variates import beta_draw, gamma_constants
from drama_core.distributions.pieces import Q_HIGH, locate, quantile_on
from drama_core.problems.multisecretary.learnt import Forecast, learnt_quantile
from drama_core.problems.multisecretary.process import Process

NOTHING = np.empty(0)


class OrderStatistics(NamedTuple):
    """For each distribution: its values to come, how many are passed, and the ranks drawn so far."""

    counts: Ints
    passed: Ints
    size: Ints
    ranks: Ints
    quantiles: Floats


class Futures:
    """Values that have been seen are mixed into every distribution, which counts as `weight` of them."""

    def __init__(self, process: Process, weight: float = 1.0) -> None:
        self.process = process
        self.forecast = Forecast(*process.stacked, np.ones(1), weight)
        laws = len(process.laws)
        room = (laws, 2 + laws * (2 + 2 * math.ceil(math.log(process.longest + 1))))
        numbers = (np.zeros(laws, dtype=np.int64) for _ in range(3))
        self.known = OrderStatistics._make([*numbers, np.zeros(room, dtype=np.int64), np.zeros(room)])

    def draws(self, key: int, t: int, spell: int, budget: int, count: int, seen: Floats = NOTHING) -> Floats:
        """The worth of the last unit in each of `count` futures after period t; 0 if it is not needed."""
        process = self.process
        first = int(np.searchsorted(process.lengths, t + 1))
        cumulative = np.cumsum(process.chances[first:]) / process.reached[t]
        found = np.empty(count)
        _draw_all(
            self.forecast, seen, process.phase_ends, process.transition, process.lengths[first:], cumulative,
            substream(key, t), t, spell, budget, self.known, found,
        )  # fmt: skip
        return found


@kernel
def _draw_all(
    forecast: Forecast, seen: Floats, phase_ends: Ints, transition: Floats, lengths: Ints, cumulative: Floats,
    period_key: int, t: int, spell: int, budget: int, known: OrderStatistics, found: Floats,
) -> None:  # fmt: skip
    for future in range(found.shape[0]):
        key = substream(period_key, future)
        coin, index = uniform(key, np.int64(0)), 0
        while index + 1 < lengths.shape[0] and cumulative[index] < coin:
            index += 1
        if transition.shape[0] > 1:
            _count_spells(
                transition, spell, lengths[index] - t - 1, substream(key, np.int64(1)), known.counts
            )
        else:
            start = t + 1
            for law in range(phase_ends.shape[0]):
                known.counts[law] = max(min(phase_ends[law], lengths[index]) - start, 0)
                start += known.counts[law]
        enough = budget <= lengths[index] - t - 1
        found[future] = _select(forecast, seen, budget, substream(key, np.int64(2)), known) if enough else 0.0


@kernel
def _count_spells(transition: Floats, spell: int, periods: int, key: int, counts: Ints) -> None:
    kinds = counts.shape[0]
    for kind in range(kinds):
        counts[kind] = 0
    position = 0
    while periods > 0:
        stays = math.log(uniform(key, position)) / math.log(max(transition[spell, spell], 1e-300))
        length = int(min(stays + (position > 0), periods))  # the present spell has had its first period
        counts[spell] += length
        periods -= length
        spell = (spell + 1 + int(uniform(key, position + 1) * (kinds - 1))) % kinds
        position += 2


@kernel
def _select(forecast: Forecast, seen: Floats, rank: int, key: int, known: OrderStatistics) -> float:
    """Look equally far down each distribution's values, and pass those of the one that is highest there."""
    laws = known.counts.shape[0]
    for law in range(laws):
        known.passed[law], known.size[law] = 0, 2
        known.ranks[law, 0], known.quantiles[law, 0] = 0, 1.0
        known.ranks[law, 1], known.quantiles[law, 1] = known.counts[law] + 1, 0.0
    tables, offsets, whole, weight = forecast
    highest, draws = 0.0, 0
    while rank > 0:
        active = 0
        for law in range(laws):
            active += known.passed[law] < known.counts[law]
        step = max(1, rank // active)
        highest, winner, reach = -np.inf, 0, 0
        for law in range(laws):
            depth = min(known.passed[law] + step, known.counts[law])
            if depth > known.passed[law]:
                q = _quantile_at(known, law, depth, key, draws)
                draws += 1
                if seen.shape[0]:
                    value = learnt_quantile(Forecast(tables, offsets[law : law + 2], whole, weight), seen, q)
                else:
                    table = tables[offsets[law] : offsets[law + 1]]
                    value = quantile_on(table, locate(table, Q_HIGH, q, np.int64(0)), q)
                if value > highest:
                    highest, winner, reach = value, law, depth
        rank -= reach - known.passed[winner]
        known.passed[winner] = reach
    return highest


@kernel
def _quantile_at(known: OrderStatistics, law: int, rank: int, key: int, draw: int) -> float:
    """The rank-th largest of a distribution's uniforms, given those drawn before."""
    before, after = 0, 1
    for entry in range(known.size[law]):
        here = known.ranks[law, entry]
        if here == rank:
            return known.quantiles[law, entry]
        if known.ranks[law, before] < here < rank:
            before = entry
        if rank < here < known.ranks[law, after]:
            after = entry
    below = gamma_constants(float(known.ranks[law, after] - rank))
    above = gamma_constants(float(rank - known.ranks[law, before]))
    low, high = known.quantiles[law, after], known.quantiles[law, before]
    q = low + (high - low) * beta_draw(key, draw, below, above)
    entry = min(known.size[law], known.ranks.shape[1] - 1)
    known.ranks[law, entry], known.quantiles[law, entry] = rank, q
    known.size[law] = entry + 1
    return q
