"""RAMS's compiled loop for one resource.

A future matters only through the b-th largest of its n values, which is distributed as
Q(Beta(n - b + 1, b)). Drawing that directly makes a future cost O(1).
"""

import math
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.compiled import inlined, kernel
from drama_core._utils.progress import tick
from drama_core._utils.randomness import substream
from drama_core._utils.variates import beta_draw, gamma_constants
from drama_core.distributions.pieces import POWER, Q_HIGH, Q_LOW, SCALE, X_LOW, locate, quantile_on
from drama_core.problems.multisecretary.setting import Setting

DRAWS_BETWEEN_TICKS = 5_000_000
# A draw strays more than REACH / sqrt(n) from its mean with probability below 2e-9. Monte Carlo stops
# drawing once the futures left could not change the decision without straying that far.
REACH = 3.2


class Parameters(NamedTuple):
    table: Floats
    counts: Ints  # of futures, a period
    floor: float
    tolerance: float


class Paths(NamedTuple):
    """A row or an entry a path. The last three are filled in."""

    values: Floats
    keys: Ints
    recorded: Bools
    budgets: Ints
    accepted: Bools
    thresholds: Floats


def decide(problem: Setting, counts: Ints, values: Floats, keys: Ints, recorded: Bools) -> Paths:
    """The periods that `counts` covers. Only `recorded` ones are sure to get a threshold."""
    parameters = Parameters(problem.worth.table, counts, problem.floor, problem.tie_tolerance)
    budgets = np.full(len(keys), problem.usable_budget)
    paths = Paths(values, keys, recorded, budgets, np.zeros(values.shape, dtype=bool), np.zeros(values.shape))
    step = max(1, DRAWS_BETWEEN_TICKS // (int(counts.max(initial=1)) * len(keys)))
    for start in range(0, len(counts), step):
        tick()
        _decide(parameters, paths, start, min(start + step, len(counts)))
    return paths


def sampled_thresholds(problem: Setting, count: int, key: int, period: int, budget: int) -> Floats:
    """The very draws whose mean is the threshold in `period`, counted from 1."""
    draws = np.empty(count)
    _draw_all(problem.worth.table, substream(key, period - 1), problem.horizon - period, budget, draws)
    return draws


@inlined
def _value(table: Floats, q: float) -> float:
    return quantile_on(table, locate(table, Q_HIGH, q, np.int64(0)), q)


@kernel
def _draw_all(table: Floats, period_key: int, n: int, b: int, draws: Floats) -> None:
    below, above = gamma_constants(n - b + 1.0), gamma_constants(b + 0.0)
    for index in range(draws.shape[0]):
        draws[index] = _value(table, beta_draw(period_key, index, below, above))


@inlined
def _range_of_draws(table: Floats, n: int, b: int, periods: int) -> tuple[float, float, float]:
    """The lowest and highest draw for the next `periods`, and Q's slope between them if it is straight."""
    centre = (n - b + 1.0) / (n + 1.0)
    reach = REACH / math.sqrt(n - periods + 2.0) + periods / (n - periods)
    piece = locate(table, Q_HIGH, centre + reach, np.int64(0))
    straight = table[piece, POWER] == 1.0 and table[piece, Q_LOW] < centre - reach < 1.0 - 2.0 * reach
    slope = abs(table[piece, SCALE]) if straight else 0.0
    return _value(table, max(centre - reach, 0.0)), _value(table, min(centre + reach, 1.0)), slope


@kernel
def _decide(parameters: Parameters, paths: Paths, start: int, stop: int) -> None:
    table = parameters.table
    for row in range(paths.keys.shape[0]):
        b = paths.budgets[row]
        lowest = highest = slope = 0.0
        good_until = start
        for t in range(start, stop):
            if b == 0:
                break
            n = paths.values.shape[1] - t - 1
            wanted = paths.values[row, t] >= parameters.floor
            if b > n:
                paths.thresholds[row, t] = table[0, X_LOW]
            else:
                if t >= good_until:
                    periods = int(0.2 * math.sqrt(n))
                    lowest, highest, slope = _range_of_draws(table, n, b, periods)
                    good_until = t + periods + 1
                value = paths.values[row, t] + parameters.tolerance
                record = paths.recorded[row, t]
                least, most = lowest - value, highest - value
                excess = spread = 0.0
                count = left = parameters.counts[t]
                if record or least * most <= 0.0:
                    if slope > 0.0:  # where Q is straight, the sum of k draws strays only sqrt(k) as far
                        least = most = _value(table, (n - b + 1.0) / (n + 1.0)) - value
                        spread = slope * REACH / math.sqrt(n + 2.0)
                    period_key = substream(paths.keys[row], t)
                    below, above = gamma_constants(n - b + 1.0), gamma_constants(b + 0.0)
                    while left > 0:
                        doubt = spread * math.sqrt(left)
                        if not (
                            record or excess + left * least - doubt <= 0.0 < excess + left * most + doubt
                        ):
                            break
                        excess += _value(table, beta_draw(period_key, count - left, below, above)) - value
                        left -= 1
                    paths.thresholds[row, t] = value + excess / count
                wanted &= excess + left * most <= 0.0
            paths.accepted[row, t] = wanted
            b -= wanted
        paths.budgets[row] = b
