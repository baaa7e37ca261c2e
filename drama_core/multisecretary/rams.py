"""RAMS with finitely many futures.

A future matters only through the b-th largest of its n values, which is distributed as
Q(Beta(n - b + 1, b)). Drawing that directly makes a future cost O(1).
"""

import math

import numpy as np

from drama_core.arrays import Bools, Floats, Ints
from drama_core.compiled import inlined, kernel
from drama_core.distributions.pieces import POWER, Q_HIGH, Q_LOW, SCALE, X_LOW, locate, quantile_on
from drama_core.errors import InputError, finite_array
from drama_core.multisecretary.paths import Decisions
from drama_core.multisecretary.setting import Setting
from drama_core.policies import RAMS
from drama_core.progress import tick
from drama_core.randomness import substream
from drama_core.variates import beta_draw, gamma_constants

DRAWS_BETWEEN_TICKS = 5_000_000
# A draw strays more than REACH / sqrt(n) from its mean with probability below 2e-9. Monte Carlo stops
# drawing once the futures left could not change the decision without straying that far.
REACH = 3.2


def decide(problem: Setting, policy: RAMS, values: Floats, keys: Ints, recorded: Bools) -> Decisions:
    """A row a path. Only `recorded` periods are sure to get a threshold: the others stop drawing early."""
    if policy.kept:
        raise InputError("A fresh future costs no more than a kept one here. Use kept=False.")
    counts = policy.schedule(problem.horizon)
    accepted = np.zeros(values.shape, dtype=bool)
    thresholds = np.zeros(values.shape)
    if policy.simulator is not None:
        for row, key in enumerate(keys.tolist()):
            accepted[row], thresholds[row] = _with_simulator(problem, policy, counts, values[row], key)
    else:
        budgets = np.full(len(keys), problem.usable_budget)
        step = max(1, DRAWS_BETWEEN_TICKS // (int(counts.max()) * len(keys)))
        for start in range(0, problem.horizon, step):
            tick()
            _decide(
                problem.worth.table, values, counts, keys, start, min(start + step, problem.horizon), budgets,
                problem.floor, problem.tie_tolerance, recorded, accepted, thresholds,
            )  # fmt: skip
    cutoffs = np.zeros(values.shape)
    cutoffs[recorded] = problem.values.mass_below(thresholds[recorded] - problem.tie_tolerance)
    return Decisions(accepted, cutoffs, thresholds)


def sampled_thresholds(problem: Setting, policy: RAMS, key: int, period: int, budget: int) -> Floats:
    """The very draws whose mean was the bar in `period`, counted from 1."""
    to_come = problem.horizon - period
    if not 0 < budget <= to_come:
        return np.empty(0)
    draws = np.empty(policy.schedule(problem.horizon)[period - 1])
    _draw_all(problem.worth.table, substream(key, period - 1), to_come, budget, draws)
    return draws


@inlined
def _value(table: Floats, q: float) -> float:
    return quantile_on(table, locate(table, Q_HIGH, q, np.int64(0)), q)


@kernel
def _draw_all(table: Floats, period_key: int, n: int, b: int, draws: Floats) -> None:
    below, above = gamma_constants(n - b + 1.0), gamma_constants(b + 0.0)
    for index in range(draws.shape[0]):
        draws[index] = _value(table, beta_draw(period_key, index, below, above))


@kernel
def _decide(
    table: Floats, values: Floats, counts: Ints, keys: Ints, start: int, stop: int, budgets: Ints,
    floor: float, tolerance: float, recorded: Bools, accepted: Bools, bars: Floats,
) -> None:  # fmt: skip
    for row in range(keys.shape[0]):
        budgets[row] = _decide_path(
            table, values[row], counts, keys[row], start, stop, budgets[row],
            floor, tolerance, recorded[row], accepted[row], bars[row],
        )  # fmt: skip


@inlined
def _decide_path(
    table: Floats, values: Floats, counts: Ints, key: int, start: int, stop: int, b: int,
    floor: float, tolerance: float, recorded: Bools, accepted: Bools, bars: Floats,
) -> int:  # fmt: skip
    lowest, highest, slope, good_until = 0.0, 0.0, 0.0, start
    for t in range(start, stop):
        if b == 0:
            break
        n, value, count = values.shape[0] - t - 1, values[t] + tolerance, counts[t]
        if b > n:
            bars[t] = table[0, X_LOW]
            accepted[t] = values[t] >= floor
            b -= accepted[t]
            continue
        if t >= good_until:  # the range of the draws, widened to hold for the next few periods
            periods = int(0.2 * math.sqrt(n))
            centre, reach = (
                (n - b + 1.0) / (n + 1.0),
                REACH / math.sqrt(n - periods + 2.0) + periods / (n - periods),
            )
            lowest, highest = _value(table, max(centre - reach, 0.0)), _value(table, min(centre + reach, 1.0))
            piece = locate(table, Q_HIGH, centre + reach, np.int64(0))
            straight = table[piece, POWER] == 1.0 and table[piece, Q_LOW] < centre - reach < 1.0 - 2.0 * reach
            slope = abs(table[piece, SCALE]) if straight else 0.0
            good_until = t + periods + 1
        least, most, spread, excess, left = lowest - value, highest - value, 0.0, 0.0, count
        record = recorded[t]
        if record or least * most <= 0.0:
            if slope > 0.0:  # where Q is a straight line, the sum of k draws strays only sqrt(k) as far
                least = most = _value(table, (n - b + 1.0) / (n + 1.0)) - value
                spread = slope * REACH / math.sqrt(n + 2.0)
            period_key = substream(key, t)
            below, above = gamma_constants(n - b + 1.0), gamma_constants(b + 0.0)
            while left > 0:
                doubt = spread * math.sqrt(left)
                if not (record or excess + left * least - doubt <= 0.0 < excess + left * most + doubt):
                    break
                excess += _value(table, beta_draw(period_key, count - left, below, above)) - value
                left -= 1
            bars[t] = value + excess / count
        accept = (excess + left * most <= 0.0) & (values[t] >= floor)
        accepted[t] = accept
        b -= accept
    return b


def _with_simulator(
    problem: Setting, policy: RAMS, counts: Ints, values: Floats, key: int
) -> tuple[Bools, Floats]:
    assert policy.simulator is not None
    accepted, bars = np.zeros(len(values), dtype=bool), np.zeros(len(values))
    rng, budget = np.random.default_rng(key), problem.usable_budget
    floor = problem.floor
    for t, value in enumerate(values):
        tick()
        n = len(values) - t - 1
        if budget == 0:
            break
        bars[t] = floor
        if budget <= n:
            # A copy, so that the simulator cannot reach later arrivals through the view's base.
            futures = [policy.simulator(values[: t + 1].copy(), n, rng) for _ in range(counts[t])]
            table = finite_array(futures, "The simulator's values", None)
            if table.shape != (counts[t], n):
                raise InputError(f"The simulator was asked for {n} values. Return exactly that many.")
            bars[t] = np.maximum(np.partition(table, n - budget)[:, n - budget], floor).mean()
        accepted[t] = value >= max(bars[t] - problem.tie_tolerance, floor)
        budget -= int(accepted[t])
    return accepted, bars
