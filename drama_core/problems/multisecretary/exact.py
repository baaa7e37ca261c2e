"""Exact expected reward of any threshold rule, at one horizon and budget.

The distribution of the budget is carried forward: under the cut-off q a period earns G(q) and
spends one unit with probability 1 - q. Budgets less likely than 1e-17 are dropped as it goes.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.pieces import X_HIGH, X_LOW
from drama_core.problems.multisecretary.cutoffs import Cutoffs, frozen_cutoff
from drama_core.problems.multisecretary.order_statistics import expected_hindsight, order_statistics
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.results import Estimate

NEGLIGIBLE = 1e-17


@dataclass
class BudgetLaw:
    """After `done` periods: P(budget = low + i) and the reward so far, measured from the origin."""

    low: int
    chances: Floats
    done: int = 0
    reward: float = 0.0

    @property
    def budgets(self) -> Ints:
        return self.low + np.arange(len(self.chances))

    def best_total(self, problem: Setting) -> float:
        """The reward so far and hindsight's from here on. It falls by each decision's expected cost."""
        left = problem.horizon - self.done
        return self.reward + float(self.chances @ hindsight_to_go(problem, left, self.budgets))

    def advance(self, rule: Cutoffs, until: int) -> None:
        values = rule.problem.centred
        for done, periods in rule.blocks(self.done, until):
            table = rule.table(done, periods, self.low, self.low + len(self.chances) - 1)
            chances = np.concatenate([np.zeros(self.low - table.low), self.chances])
            self.reward += _forward(table.cutoffs, values.tail_integral(table.cutoffs), chances)
            first, last = np.flatnonzero(chances > NEGLIGIBLE)[[0, -1]]
            self.low = table.low + int(first)
            self.chances = chances[first : last + 1]
            self.done = done + periods


def hindsight_to_go(problem: Setting, periods_left: int, budgets: Ints) -> Floats:
    """Expected hindsight, less the origin for each unit, even one that can no longer be used."""
    usable = np.minimum(budgets, periods_left)
    low = int(usable.min())
    sums = order_statistics(problem.centred, periods_left, low, int(usable.max()))[1]
    return sums[usable - low] - problem.origin * (budgets - usable)


def expected_reward(rule: Cutoffs, periods_left: int | None = None, budget: int = 0) -> float:
    """From the start, or else from the given state, and less the origin for each unit of the budget."""
    problem, tail = rule.problem, rule.frozen_periods
    if periods_left is None:
        periods_left, budget = problem.horizon, problem.usable_budget
    law = BudgetLaw(budget, np.ones(1), done=problem.horizon - periods_left)
    law.advance(rule, problem.horizon - tail)
    if tail == 0:
        return law.reward - problem.origin * float(law.chances @ law.budgets)
    return law.reward + float(law.chances @ frozen_reward(problem, tail, law.budgets))


def regret_of(problem: Setting, reward: float, measured_as: Setting | None = None) -> Estimate:
    """The regret of an expected reward that is measured from the origin, the problem's or another's."""
    measured_as = measured_as or problem
    values = measured_as.centred
    best = expected_hindsight(values, problem.horizon, problem.budget)
    return checked_regret(problem, values, best, reward, spread_of(measured_as))


def spread_of(problem: Setting) -> float:
    return problem.centred.high if problem.origin else float(np.ptp(problem.values.usual_range))


def beyond_rounding(best: Floats | float, reward: Floats | float, spread: float, horizon: int) -> Floats:
    """Their difference, or 0 if it is only rounding."""
    regret = np.subtract(best, reward)
    return np.where(regret > 1e-13 * spread * horizon + 1e-15 * np.abs(best), regret, 0.0)


def checked_regret(
    problem: Setting, values: Distribution, best: float, reward: float, spread: float
) -> Estimate:
    """Their difference: 0 if it is only rounding, and with a note if rounding may swamp it."""
    regret = float(beyond_rounding(best, reward, spread, problem.horizon))
    # Each period can round the running total in its last digit, always the same way.
    rounding = problem.horizon * math.ulp(best)
    finest = np.diff(np.unique(values.table[:, [X_LOW, X_HIGH]])).min(initial=math.inf)
    if 0 < problem.budget < problem.horizon and rounding > max(0.01 * regret, 1e-4 * finest):
        note = (
            f"Rounding may have moved this by up to {rounding:.2g}, because some values are very large "
            "beside the differences between others. Use fewer requests, or cap the largest values."
        )
        return Estimate(regret, notes=(note,))
    return Estimate(regret if regret > rounding else 0.0)


def frozen_reward(problem: Setting, n: int, budget: Ints) -> Floats:
    """The reward of n periods under the frozen cut-off, in closed form for each budget."""
    b = np.minimum(budget, n)
    q = frozen_cutoff(problem, n, b)
    p = 1 - q
    each = np.divide(problem.centred.tail_integral(q), p, out=np.zeros(len(p)), where=p > 0)
    # With X ~ Binomial(n, p) values above the threshold, E[(b - X)+] units are left over.
    unused = b * _at_most(b - 1, n, q) - n * p * _at_most(b - 2, n - 1, q)
    if not problem.must_fill:
        return each * (b - unused) - problem.origin * (budget - b + unused)
    # After n - b rejections the rest must be accepted. Those periods would have cleared the threshold
    # with probability p each, so by Wald's identity they number unused / q.
    forced = np.divide(unused, q, out=np.zeros(len(q)), where=q > 0)
    return each * (b - forced) + problem.centred.mean * forced


def _at_most(k: Ints, n: int, failure: Floats) -> Floats:
    """P(Binomial(n, 1 - failure) <= k) for k < n."""
    return np.where(k < 0, 0.0, betainc(np.maximum(n - k, 1), np.maximum(k + 1, 1), failure))


@kernel
def _forward(cutoffs: Floats, gains: Floats, chances: Floats) -> float:
    total, top = 0.0, chances.shape[0] - 1
    for row in range(cutoffs.shape[0]):
        earned = 0.0
        for i in range(top):
            here = chances[i]
            earned += here * gains[row, i]
            chances[i] = here * cutoffs[row, i] + chances[i + 1] * (1.0 - cutoffs[row, i + 1])
        total += earned + chances[top] * gains[row, top]
        chances[top] *= cutoffs[row, top]
    return total
