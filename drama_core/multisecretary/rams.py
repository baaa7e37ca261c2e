"""RAMS with finitely many futures.

A future matters only through the b-th largest of its n values, which is distributed as
Q(Beta(n - b + 1, b)). Drawing that directly makes a future cost O(1).
"""

import math

import numpy as np

from drama_core.arrays import Bools, Floats, Ints
from drama_core.compiled import kernel
from drama_core.distributions.pieces import Q_HIGH, X_LOW, locate, quantile_on
from drama_core.errors import InputError, finite_array
from drama_core.multisecretary.paths import Decisions
from drama_core.multisecretary.setting import Setting
from drama_core.policies import RAMS
from drama_core.progress import tick
from drama_core.randomness import beta_draw, substream

DRAWS_BETWEEN_TICKS = 1_000_000


def decide(
    problem: Setting, policy: RAMS, values: Floats, key: int, record: bool = True
) -> tuple[Bools, Floats]:
    """Choices and bars along one path. Without `record`, bars are skipped where they cannot matter."""
    if policy.kept:
        raise InputError("A fresh future costs no more than a kept one here. Use kept=False.")
    counts = policy.schedule(problem.horizon)
    if policy.simulator is not None:
        return _with_simulator(problem, policy, counts, values, key)
    accepted, bars = np.zeros(len(values), dtype=bool), np.zeros(len(values))
    budget, step = problem.usable_budget, max(1, DRAWS_BETWEEN_TICKS // int(counts.max()))
    table, tolerance = problem.worth.table, problem.tie_tolerance
    floor = -math.inf if problem.must_fill else 0.0
    for start in range(0, len(values), step):
        tick()
        stop = min(start + step, len(values))
        budget = _decide(
            table, values, counts, key, start, stop, budget, floor, tolerance, record, accepted, bars
        )
    return accepted, bars


def follow(problem: Setting, policy: RAMS, values: Floats, key: int) -> Decisions:
    accepted, bars = decide(problem, policy, values, key)
    return Decisions(accepted, problem.values.mass_below(bars - problem.tie_tolerance), bars)


def sampled_thresholds(problem: Setting, policy: RAMS, key: int, period: int, budget: int) -> Floats:
    """The very draws whose mean was the bar in `period`, counted from 1."""
    to_come = problem.horizon - period
    if not 0 < budget <= to_come:
        return np.empty(0)
    period_key = substream(key, period - 1)
    futures = range(policy.schedule(problem.horizon)[period - 1])
    return np.array([_future(problem.worth.table, period_key, k, to_come, budget) for k in futures])


@kernel
def _value(table: Floats, q: float) -> float:
    return quantile_on(table, locate(table, Q_HIGH, q, np.int64(0)), q)


@kernel
def _future(table: Floats, period_key: int, index: int, n: int, b: int) -> float:
    return _value(table, beta_draw(substream(period_key, index), n - b + 1.0, b + 0.0))


@kernel
def _decide(
    table: Floats, values: Floats, counts: Ints, key: int, start: int, stop: int, b: int,
    floor: float, tolerance: float, record: bool, accepted: Bools, bars: Floats,
) -> int:  # fmt: skip
    for t in range(start, stop):
        if b == 0:
            break
        n, value, count = values.shape[0] - t - 1, values[t] + tolerance, counts[t]
        if b > n:
            bars[t] = table[0, X_LOW]
            accepted[t] = values[t] >= floor
        else:
            # A Beta draw strays this far from its mean with probability below 1e-15.
            centre, reach = (n - b + 1.0) / (n + 1.0), 4.2 / math.sqrt(n + 2.0)
            least = _value(table, max(centre - reach, 0.0)) - value
            most = _value(table, min(centre + reach, 1.0)) - value
            period_key, excess, left = substream(key, t), 0.0, count
            while left > 0 and (record or excess + left * least <= 0.0 < excess + left * most):
                excess += _future(table, period_key, count - left, n, b) - value
                left -= 1
            bars[t] = value + excess / count
            accepted[t] = excess + left * most <= 0.0 and values[t] >= floor
        b -= accepted[t]
    return b


def _with_simulator(
    problem: Setting, policy: RAMS, counts: Ints, values: Floats, key: int
) -> tuple[Bools, Floats]:
    assert policy.simulator is not None
    accepted, bars = np.zeros(len(values), dtype=bool), np.zeros(len(values))
    rng, budget = np.random.default_rng(key), problem.usable_budget
    floor = -math.inf if problem.must_fill else 0.0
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
