"""The optimal online policy's thresholds along paths, from the backward pass.

V(tau, b) = V(tau-1, b) + E[(value - threshold)+], where threshold = V(tau-1, b) - V(tau-1, b-1).

The band holds every b within 5 sqrt(tau) + 8 of even pace. That is ten standard deviations, so its
edges cost less than rounding does. The same holds from any state in the inner 70% of that reach; a
state further out needs another band. Paths need the thresholds forward in time: a row is kept every
sqrt(T) periods and those between are computed again.

Values are measured from the problem's origin throughout.
"""

import math

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core.problems.multisecretary.backward import BackwardPass, Band, trusted_rewards
from drama_core.problems.multisecretary.backward_rows import OPTIMAL, Choice
from drama_core.problems.multisecretary.setting import Setting

TRUSTED = 0.7
MAX_CELLS = 4_000_000  # in each of the two tables of a band that has been widened
SHORTEST_STRIDE = 128


def optimal_reward(problem: Setting) -> float:
    """Its expected reward, measured from the origin."""
    sizes = np.array([problem.horizon]), np.array([problem.usable_budget])
    return trusted_rewards(problem, Band(*sizes), *sizes, step_back_optimally).item()


def step_back_optimally(recursion: BackwardPass, stop: int) -> None:
    recursion.advance_to(stop, Choice(OPTIMAL))


def _reach(periods_left: Ints) -> Floats:
    return 5 * np.sqrt(periods_left) + 8


def _band(horizon: int, *budgets: int) -> Band:
    band = Band(np.full(len(budgets), horizon), np.array(budgets), _reach)
    band.most_taken[:] = band.most_passed[:] = horizon  # a table also has states that no path can reach
    return band


def _widening_for(band: Band, periods_left: Ints, budgets: Ints) -> Floats:
    """Above 1 for a state that the band cannot be trusted with."""
    beyond = np.maximum(periods_left * band.slowest[0] - budgets, budgets - periods_left * band.fastest[0])
    return np.maximum(beyond / (TRUSTED * _reach(periods_left)), 1)


def _next_thresholds(recursion: BackwardPass, lows: Ints, highs: Ints) -> Floats:
    """Advance between these edges. A row a period, and a column a budget from the lowest edge up."""
    first = int(lows.min())
    table = np.empty((len(lows) - 1, int(highs.max()) + 1 - first))
    recursion.advance(Choice(OPTIMAL, thresholds=table, first_budget=first), lows, highs)
    return table


class OptimalThresholds:
    """The program is solved on creation, so make one only when its thresholds are needed."""

    def __init__(self, problem: Setting) -> None:
        self.problem = problem
        self.slack = 0
        self._adopt(_band(problem.horizon, problem.usable_budget))

    def _adopt(self, band: Band) -> None:
        self.horizon = int(band.horizons[-1])
        self.stride = max(SHORTEST_STRIDE, math.isqrt(self.horizon))
        self.recursion = recursion = BackwardPass(self.problem, band)
        self.lows, self.highs = band.edges(np.arange(self.horizon + 1))
        self.saved = {}
        for start in range(0, self.horizon, self.stride):
            self.saved[start] = recursion.row[self.lows[start] : self.highs[start] + 1].copy()
            if start + self.stride < self.horizon:
                recursion.advance(Choice(OPTIMAL), *self._edges(start))
        self.start = -1

    def _edges(self, start: int) -> tuple[Ints, Ints]:
        return self.lows[start : start + self.stride + 1], self.highs[start : start + self.stride + 1]

    def _follow(self, periods_left: Ints, first: int, last: int) -> None:
        """Solve again around budgets that have left the band, with more room each time."""
        longest = int(periods_left.max())
        edges = np.minimum([first, last], periods_left)
        if longest <= self.horizon and _widening_for(self.recursion.band, periods_left, edges).max() == 1:
            return
        self.slack = min(max(2 * self.slack, 8 * math.isqrt(longest)), MAX_CELLS // (2 * self.stride))
        most = math.ceil((last + self.slack) * longest / int(periods_left.min()))
        self._adopt(_band(longest, min(max(first - self.slack, 0), longest), min(most, longest)))

    def _row(self, periods_left: int) -> tuple[int, Floats]:
        """The first budget, and the thresholds from there up. Only those in the band hold."""
        offset = (periods_left - 1) % self.stride
        if (start := periods_left - 1 - offset) != self.start:
            lows, highs = self._edges(start)
            self.recursion.done = self.start = start
            self.recursion.row[lows[0] : highs[0] + 1] = self.saved[start]
            self.first, self.rows = int(lows.min()), _next_thresholds(self.recursion, lows, highs)
        return self.first, self.rows[offset]

    def table(self, periods_left: Ints, budget: Ints, any_budget: bool) -> Floats:
        """With `any_budget`, the budget may go anywhere, as on arrivals not drawn from the values."""
        first, last = int(budget.min()), int(budget.max())
        if any_budget:
            self._follow(periods_left, first, last)
        table = np.full((len(periods_left), last - first + 1), np.inf)
        for row, tau in enumerate(periods_left.ravel().tolist()):
            top = min(int(self.highs[tau]), tau - 1)
            low, high = max(first, int(self.lows[tau]), 1), min(last, top)
            if low <= high:
                base, thresholds = self._row(tau)
                table[row, low - first : high - first + 1] = thresholds[low - base : high - base + 1]
            table[row, max(0, top + 1 - first) :] = -np.inf
        return table


def thresholds_at(problem: Setting, periods_left: Ints, budgets: Ints) -> Floats:
    """In scattered states with 0 < b < tau. A state's band depends on it alone, not on the others."""
    band = _band(problem.horizon, problem.usable_budget)
    widenings = 4 ** np.ceil(np.log2(_widening_for(band, periods_left, budgets)) / 2)
    thresholds = np.empty(len(budgets))
    for widening in np.unique(widenings).tolist():
        states = np.flatnonzero(widenings == widening)
        states = states[np.argsort(periods_left[states], kind="stable")]
        after = periods_left[states] - 1
        recursion = BackwardPass(problem, band.widened(widening))
        for lows, highs in recursion.stretches(int(after[-1]) + 1, lambda _: SHORTEST_STRIDE):
            start = recursion.done
            table = _next_thresholds(recursion, lows, highs)
            here = slice(*np.searchsorted(after, [start, recursion.done]))
            thresholds[states[here]] = table[after[here] - start, budgets[states[here]] - lows.min()]
    return thresholds
