"""A policy over all paths: how its threshold is spread, and when its expected regret arises.

For a rule both are exact. The forward recursion gives the law of the budget b, and the regret before
a period is expected hindsight, less the reward so far, less expected hindsight-to-go.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, xlog1py, xlogy

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.cores import MAX_PATHS, check_memory
from drama_core._utils.errors import InputError, type_numbers, whole_number
from drama_core._utils.progress import tick
from drama_core._utils.text import count
from drama_core.distributions.distribution import Gap
from drama_core.problems.multisecretary.backward import Band, trusted_rewards
from drama_core.problems.multisecretary.cutoffs import Cutoffs, frozen_cutoff
from drama_core.problems.multisecretary.exact import BudgetLaw, hindsight_to_go
from drama_core.problems.multisecretary.optimal import step_back_optimally
from drama_core.problems.multisecretary.order_statistics import expected_hindsight
from drama_core.problems.multisecretary.paths import Decisions
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.multisecretary.threshold_bins import bin_edges, inside_a_gap
from drama_core.problems.multisecretary.variance_reduction import STATES_AT_ONCE, LossAgainstOptimal
from drama_core.problems.policy import Policy
from drama_core.problems.problem import in_parts
from drama_core.problems.results import Estimate

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
COLUMNS = ["value", "action", "cutoff", "threshold", "budget"]


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """One policy's thresholds and regret at some periods. `paths` is 0 if they are exact.

    Thresholds are those of the paths with budget left, a row a period. `fan` has their quantiles,
    `density` their share between each two `edges`, and `in_gap` their share inside a gap. A row is
    NaN once no path has budget. `margin` is half the 95% interval of `regret_before`.
    """

    name: str
    horizon: int
    paths: int
    periods: Ints
    regret_before: Floats
    margin: Floats
    fan: Floats
    edges: Floats
    density: Floats
    in_gap: Floats
    gaps: Sequence[Gap]  # the widest few

    def __repr__(self) -> str:
        method = f"from {count(self.paths, 'path')}" if self.paths else "exact"
        regret = f"regret {self.regret_before[-1]:,.4g} before period {self.periods[-1]:,}"
        return f"Profile({self.name} at {count(len(self.periods), 'period')}, {method}: {regret})"


class _Spread:
    """Collects the law of the threshold, a period at a time."""

    def __init__(self, problem: Multisecretary) -> None:
        self.problem = problem
        self.edges = bin_edges(problem.values)
        self.fan: list[Floats] = []
        self.density: list[Floats] = []
        self.in_gap: list[float] = []

    def add(self, thresholds: Floats, chances: Floats) -> None:
        if chances.sum() < 1e-9:
            self.fan.append(np.full(len(LEVELS), np.nan))
            self.density.append(np.full(len(self.edges) - 1, np.nan))
            self.in_gap.append(math.nan)
            return
        shares = chances / chances.sum()
        thresholds = np.maximum(thresholds, self.problem.worth.low)
        order = np.argsort(thresholds)
        # A level that falls between two thresholds, as by symmetry it may, takes the lower.
        self.fan.append(thresholds[order][np.searchsorted(np.cumsum(shares[order]), LEVELS - 1e-6)])
        bins = np.searchsorted(self.edges[1:-1], thresholds)
        self.density.append(np.bincount(bins, shares, len(self.edges) - 1).astype(float))
        self.in_gap.append(float(shares @ inside_a_gap(self.problem.values, thresholds)))

    def profile(self, name: str, periods: Ints, regret: Floats, margin: Floats, paths: int) -> Profile:
        worth = self.problem.centred
        low, high = worth.usual_range if self.problem.origin else self.problem.values.usual_range
        size = 1e-13 * (high - low) + 1e-15 * max(abs(low), abs(high))
        beyond_rounding = regret > size * self.problem.horizon
        regret, margin = np.where(beyond_rounding, [regret, margin], 0.0)
        spread = np.array(self.fan), self.edges, np.array(self.density), np.array(self.in_gap)
        gaps = self.problem.values.widest_gaps(6)
        return Profile(name, self.problem.horizon, paths, periods, regret, margin, *spread, gaps)


def profile(
    problem: Multisecretary, policy: Policy, periods: ArrayLike, paths: int = 200, seed: int = 0
) -> Profile:
    """Return how a policy's threshold is spread over all paths, and how its regret builds up.

    It is exact for a policy with a recursion, and sampled for the others. `plot` draws it.

    Parameters
    ----------
    problem : Multisecretary
        With unchanging demand and a known horizon.
    policy : Policy
        The policy to follow.
    periods : array_like of int
        The periods to look at, counted from 1.
    paths : int, default 200
        The number of paths, if it is sampled.
    seed : int, default 0
        Their seed.

    Returns
    -------
    Profile
        It has a row for each of its `periods`: in `fan` the threshold's 5, 25, 50, 75 and 95% points, in
        `density` its share between each two `edges`, in `in_gap` its share inside a gap, and in
        `regret_before` the expected regret so far, with its 95% `margin`.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> dc.profile(problem, dc.CE(), periods=[1, 500, 1000]).regret_before.round(1).tolist()
    [0.0, 0.5, 2.0]
    """
    if not (isinstance(problem, Multisecretary) and problem.is_textbook):
        raise InputError(
            "Only a multisecretary problem with unchanging demand has a profile. Use simulate for the others."
        )
    periods = np.unique(
        type_numbers(periods, "The periods", max(np.size(periods), 1), problem.horizon + 1, 1)
    )
    if problem.has_recursion(policy):
        return _exact(problem, problem.table_rule(policy), periods, policy.name)
    paths = whole_number(paths, "The number of paths", 1, MAX_PATHS)
    check_memory(8e-6 * paths * len(periods), "Use fewer paths, or look at fewer periods.")
    return sampled_profile(problem, policy, periods, paths, whole_number(seed, "The seed"))


def sampled_profile(problem: Multisecretary, policy: Policy, periods: Ints, paths: int, seed: int) -> Profile:
    """With variance reduction.

    The regret before a period is Optimal's whole regret, plus what the policy has given away against
    Optimal, less the regret that Optimal would still have with the budget that is left.
    """
    rule = problem.rule(policy)
    losses = LossAgainstOptimal(problem, rule.draws_per_cutoff)
    parts = []
    for part in in_parts(range(paths), STATES_AT_ONCE // problem.horizon):
        runs = [problem.run(policy, seed, path).steps[COLUMNS].to_numpy().T for path in part]
        values, actions, cutoffs, thresholds, budgets = np.stack(runs, axis=1)
        lost = losses.so_far(values, Decisions(actions > 0, cutoffs, thresholds), rule.frozen_periods)
        parts.append([each[:, periods - 1] for each in (thresholds, budgets, lost)])
    thresholds, budgets, lost = np.concatenate(parts, axis=1)
    scores = losses.floor + lost - _optimal_regret(problem, problem.horizon + 1 - periods, budgets)
    regret, margin = np.transpose([(each.mean, each.margin) for each in map(Estimate.from_samples, scores.T)])
    spread = _Spread(problem)
    for column in thresholds.T:
        spread.add(column, 1.0 * np.isfinite(column))
    return spread.profile(policy.name, periods, regret, margin, paths)


def _optimal_regret(problem: Multisecretary, periods_left: Ints, budgets: Floats) -> Floats:
    """From each state on. `budgets` has a row for each path, and a column for each of `periods_left`."""
    usable = np.minimum(budgets, periods_left).astype(np.int64)
    best = [
        hindsight_to_go(problem, left, each)
        for left, each in zip(periods_left.tolist(), usable.T, strict=True)
    ]
    sizes = np.tile(periods_left, len(usable)), usable.ravel()
    rewards = trusted_rewards(problem, Band(*sizes), *sizes, step_back_optimally)
    return np.transpose(best) - rewards.reshape(usable.shape)


def _exact(problem: Multisecretary, rule: Cutoffs, periods: Ints, name: str) -> Profile:
    tail = rule.frozen_periods
    law = BudgetLaw(problem.usable_budget, np.ones(1))
    best = expected_hindsight(problem.centred, problem.horizon, problem.budget)
    spread = _Spread(problem)
    regret = []
    for done in (periods - 1).tolist():
        tick()
        left = problem.horizon - done
        law.advance(rule, min(done, problem.horizon - tail))
        if left > tail:
            budgets, chances, earned = law.budgets, law.chances, 0.0
            table = rule.table(done, 1, int(budgets[0]), int(budgets[-1]))
            row = problem.values.threshold(table.cutoffs) if table.thresholds is None else table.thresholds
            thresholds = np.where(budgets >= left, -np.inf, row[0, budgets - table.low])
        else:
            budgets, chances, thresholds, earned = _in_tail(problem, law, tail, tail - left)
        spread.add(thresholds, chances * (budgets > 0))
        regret.append(best - law.reward - earned - float(chances @ hindsight_to_go(problem, left, budgets)))
    return spread.profile(name, periods, np.array(regret), np.zeros(len(periods)), 0)


def _in_tail(
    problem: Multisecretary, law: BudgetLaw, n: int, done: int
) -> tuple[Ints, Floats, Floats, float]:
    """Budgets, their chances and thresholds, and the reward, `done` periods into a static tail of n."""
    likely = law.chances > 1e-13
    start, weight = np.minimum(law.budgets[likely], n)[:, None], law.chances[likely][:, None]
    q = frozen_cutoff(problem, n, start)
    reach = math.ceil(3.8 * math.sqrt(done)) + 1
    above = np.rint(done * (1 - q)).astype(np.int64) + np.arange(-reach, reach + 1)
    possible, above = (above >= 0) & (above <= done), np.clip(above, 0, done)
    log_ways = gammaln(done + 1) - gammaln(above + 1) - gammaln(done - above + 1)
    pmf = np.exp(log_ways + xlog1py(above, -q) + xlogy(done - above, q)) * possible
    chances = weight * pmf / pmf.sum(axis=1, keepdims=True)

    overdue = np.maximum(done - above - (n - start), 0) * problem.must_fill
    accepted = np.minimum(above, start) + overdue
    each = problem.centred.tail_integral(q) / np.maximum(1 - q, 1e-300)
    forced = overdue / np.maximum(q, 1e-300)
    earned = float((chances * (each * (accepted - forced) + problem.centred.mean * forced)).sum())
    budgets = start - accepted
    thresholds = np.where((budgets >= n - done) & problem.must_fill, -np.inf, problem.values.threshold(q))
    kept = chances > 1e-16
    return budgets[kept], chances[kept], thresholds[kept], earned
