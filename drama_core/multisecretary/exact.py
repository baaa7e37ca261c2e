"""Exact expected reward of a threshold rule.

The distribution of the budget is carried forward: under the cut-off q a period earns G(q) and
spends one unit with probability 1 - q. Budgets less likely than 1e-17 are dropped as it goes.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from drama_core.arrays import Floats, Ints
from drama_core.compiled import kernel
from drama_core.multisecretary.cutoffs import blocks, frozen_cutoff, frozen_periods, tabulate
from drama_core.multisecretary.rules import ThresholdRule
from drama_core.multisecretary.setting import Setting

NEGLIGIBLE = 1e-17


@dataclass
class BudgetLaw:
    """After `done` periods: P(budget = low + i) and the reward so far."""

    low: int
    chances: Floats
    done: int = 0
    reward: float = 0.0

    @property
    def budgets(self) -> Ints:
        return self.low + np.arange(len(self.chances))

    def advance(self, problem: Setting, rule: ThresholdRule, until: int) -> None:
        for done, periods in blocks(self.done, until):
            table = tabulate(problem, rule, done, periods, self.low, self.low + len(self.chances) - 1)
            chances = np.concatenate([np.zeros(self.low - table.low), self.chances])
            self.reward += _forward(table.cutoffs, problem.values.tail_integral(table.cutoffs), chances)
            first, last = np.flatnonzero(chances > NEGLIGIBLE)[[0, -1]]
            self.low, self.chances = table.low + int(first), chances[first : last + 1]
            self.done = done + periods


def expected_reward(problem: Setting, rule: ThresholdRule) -> float:
    tail = frozen_periods(problem, rule)
    law = BudgetLaw(problem.usable_budget, np.ones(1))
    law.advance(problem, rule, problem.horizon - tail)
    if tail == 0:
        return law.reward
    return law.reward + float(law.chances @ _frozen_reward(problem, tail, law.budgets))


def _frozen_reward(problem: Setting, n: int, budget: Ints) -> Floats:
    """The reward of n periods under the frozen cut-off, in closed form for each budget."""
    b = np.minimum(budget, n)
    q = frozen_cutoff(problem, n, b)
    p = 1 - q
    each = np.divide(problem.values.tail_integral(q), p, out=np.zeros(len(p)), where=p > 0)
    # With X ~ Binomial(n, p) values above the bar, E[(b - X)+] units are left over.
    unused = b * _at_most(b - 1, n, q) - n * p * _at_most(b - 2, n - 1, q)
    if not problem.must_fill:
        return each * (b - unused)
    # After n - b rejections the rest must be accepted. Those periods would have cleared the bar
    # with probability p each, so by Wald's identity they number unused / q.
    forced = np.divide(unused, q, out=np.zeros(len(q)), where=q > 0)
    return each * (b - forced) + problem.values.mean * forced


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
