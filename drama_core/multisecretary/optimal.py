"""The optimal online policy.

V(tau, b) = V(tau-1, b) + E[(value - bar)+], where bar = V(tau-1, b) - V(tau-1, b-1).

The program is solved over the policies that keep b within 5 sqrt(tau) + 8 of even pace. That is
ten standard deviations, so the restriction costs less than rounding does. Paths need the bars
forward in time: a row is kept every sqrt(T) periods and those between are computed again.
"""

import math

import numpy as np

from drama_core.arrays import Floats, Index, Ints
from drama_core.compiled import kernel
from drama_core.distributions.pieces import X_HIGH, X_LOW, locate, mass_below_on, tail_integral_on
from drama_core.multisecretary.rules import ThresholdRule
from drama_core.multisecretary.setting import Setting
from drama_core.progress import tick


class OptimalRule(ThresholdRule):
    def __init__(self, problem: Setting) -> None:
        self.problem = problem
        horizon = problem.horizon
        tau = np.arange(horizon + 1)
        pace, reach = tau * (problem.usable_budget / horizon), 5 * np.sqrt(tau) + 8
        # Each edge may rise by at most one a period, or some budgets would have no legal move.
        self.lows = _steps_of_one(np.clip(np.floor(pace - reach), 0, tau))
        self.highs = _steps_of_one(np.clip(np.ceil(pace + reach), 0, tau))
        self.stride = max(64, math.isqrt(horizon))
        self.rows = np.zeros((self.stride + 1, int((self.highs - self.lows).max()) + 1))
        self.saved = np.zeros((math.ceil(horizon / self.stride) + 1, self.rows.shape[1]))
        for segment in range(len(self.saved) - 1):
            tick()
            self.saved[segment + 1] = self.rows[self._solve(segment)]
        self.value = float(self.saved[-1, problem.usable_budget - self.lows[horizon]])

    def _solve(self, segment: int) -> int:
        start, self.segment = segment * self.stride, segment
        steps = min(self.stride, self.problem.horizon - start)
        self.rows[0] = self.saved[segment]
        _backward(self.problem.worth.table, self.lows, self.highs, start, steps, self.rows)
        return steps

    def threshold(self, problem: Setting, periods_left: Ints, budget: Ints) -> Floats:
        first, last = int(budget.min()), int(budget.max())
        table = np.full((len(periods_left), last - first + 1), np.inf)
        for row, after in enumerate((periods_left.ravel() - 1).tolist()):
            segment, offset = divmod(after, self.stride)
            if segment != self.segment:
                self._solve(segment)
            base, top = int(self.lows[after]), int(self.highs[after])
            low, high, value = max(first, base + 1), min(last, top), self.rows[offset]
            if low <= high:
                bars = value[low - base : high - base + 1] - value[low - base - 1 : high - base]
                table[row, low - first : high - first + 1] = bars
            table[row, max(0, top + 1 - first) :] = -np.inf
        return table


def _steps_of_one(edge: Floats) -> Ints:
    index = np.arange(len(edge))
    return np.minimum.accumulate(np.maximum.accumulate(edge).astype(np.int64) - index) + index


@kernel
def _backward(table: Floats, lows: Ints, highs: Ints, start: int, steps: int, rows: Floats) -> None:
    piece: Index = np.int64(0)
    mean, lowest = tail_integral_on(table, piece, 0.0), table[0, X_LOW]
    for step in range(steps):
        base, top, low = lows[start + step], highs[start + step], lows[start + step + 1]
        for b in range(low, highs[start + step + 1] + 1):
            if b > top:
                value = rows[step, b - 1 - base] + mean
            elif b == base:
                value = rows[step, 0]
            else:
                keep = rows[step, b - base]
                bar = keep - rows[step, b - 1 - base]
                piece = locate(table, X_HIGH, bar, piece)
                q = mass_below_on(table, piece, bar) if bar > lowest else 0.0
                value = keep + (tail_integral_on(table, piece, q) - bar * (1.0 - q))
            rows[step + 1, b - low] = value
