"""Threshold rules: policies whose bar depends only on the periods and the budget left.

A rule is written once, on arrays. Paths, Monte Carlo and the exact recursion all read its tables.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from drama_core.arrays import Floats, Ints
from drama_core.errors import InputError
from drama_core.multisecretary.order_statistics import order_statistics
from drama_core.multisecretary.setting import Setting
from drama_core.policies import CwG, Policy


class ThresholdRule(Policy):
    """Subclass this and define either `cutoff` or `threshold`.

    Both receive a column of periods left (this one included) and a row of budgets, which NumPy
    broadcasts into a table. A rule written for single numbers works too, more slowly. Rules are
    not consulted when the budget is zero or covers every period left.
    """

    def cutoff(self, problem: Setting, periods_left: Ints, budget: Ints) -> ArrayLike:
        """Accept the values whose quantile is at least this."""
        raise InputError(f"{self.name} defines neither `cutoff` nor `threshold`. Define one.")

    def threshold(self, problem: Setting, periods_left: Ints, budget: Ints) -> ArrayLike | None:
        """Accept the values at or above this."""
        return None

    def frozen_periods(self, problem: Setting) -> int:
        """For this many final periods, keep the cut-off that CE has at their start."""
        return 0


class CentredRule(ThresholdRule):
    """A rule whose `threshold` is measured from the problem's origin, so that no digit is lost."""


def ce_cutoff(periods_left: Ints | int, budget: Ints | int) -> Floats:
    return 1 - np.divide(budget, periods_left)


class CERule(ThresholdRule):
    def cutoff(self, problem: Setting, periods_left: Ints, budget: Ints) -> Floats:
        return ce_cutoff(periods_left, budget)


class StaticRule(CERule):
    def frozen_periods(self, problem: Setting) -> int:
        return problem.horizon


class CwGRule(ThresholdRule):
    def __init__(self, policy: CwG) -> None:
        self.policy = policy

    def reach(self, periods_left: Ints | int) -> Floats:
        return np.sqrt(self.policy.radius * np.log(periods_left) / periods_left)

    def cutoff(self, problem: Setting, periods_left: Ints, budget: Ints) -> Floats:
        cutoff, gaps = ce_cutoff(periods_left, budget), problem.values.gap_quantiles
        if len(gaps) == 0:
            return cutoff
        nearest = gaps[np.searchsorted((gaps[1:] + gaps[:-1]) / 2, cutoff)] if len(gaps) > 1 else gaps[0]
        return np.where(np.abs(cutoff - nearest) <= self.reach(periods_left), nearest, cutoff)

    def frozen_periods(self, problem: Setting) -> int:
        tail, epsilon = self.policy.static_tail, problem.values.epsilon0
        if isinstance(tail, bool | np.bool_):
            tail = math.floor(min(64 * math.log(1 / epsilon) / epsilon**2, 1e18)) if tail else 0
        return min(int(tail), problem.horizon)


class ExpectedFutureRule(CentredRule):
    """RAMS with K = infinity: the bar is mu(n, b), the expected b-th largest of the n to come.

    mu(n-1, b) = ((n-b) mu(n, b) + b mu(n, b+1)) / n is stable as n falls but loses one budget a
    step, so a window of budgets is carried forward and integrated afresh when it runs out.
    """

    def __init__(self) -> None:
        self.n, self.low, self.window = -1, 0, np.empty(0)

    def threshold(self, problem: Setting, periods_left: Ints, budget: Ints) -> Floats:
        low, high = int(budget.min()), int(budget.max())
        table = np.zeros((len(periods_left), high - low + 1))
        for row, n in enumerate((periods_left.ravel() - 1).tolist()):
            top = min(high, n)
            if top >= low:
                self._move_to(problem, n, low, top)
                table[row, : top - low + 1] = self.window[low - self.low : top - self.low + 1]
        return table

    def _move_to(self, problem: Setting, n: int, low: int, high: int) -> None:
        if self.n == n + 1 and self.low <= low and high < self.low + len(self.window) - 1:
            share = np.arange(self.low, self.low + len(self.window) - 1) / self.n
            self.window = self.window[:-1] + share * (self.window[1:] - self.window[:-1])
        else:
            margin = 128 + 4 * math.isqrt(n)
            self.low = max(1, low - margin)
            self.window = order_statistics(problem.centred, n, self.low, min(n, high + margin))[0]
        self.n = n
