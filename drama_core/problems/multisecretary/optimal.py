"""The optimal online policy's thresholds along paths.

V(tau, b) = V(tau-1, b) + E[(value - threshold)+], where threshold = V(tau-1, b) - V(tau-1, b-1).

The program is solved over the policies that keep b within 5 sqrt(tau) + 8 of even pace. That is ten
standard deviations, so the restriction costs less than rounding does. The same holds from any state
in the inner 70% of that band; a state further out needs another band. Paths need the thresholds
forward in time: a row is kept every sqrt(T) periods and those between are computed again.

Values are measured from the problem's origin throughout.
"""

import math
from collections.abc import Iterator

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Index, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core.distributions.pieces import X_HIGH, X_LOW, locate, mass_below_on, tail_integral_on
from drama_core.problems.multisecretary import backward
from drama_core.problems.multisecretary.backward_rows import OPTIMAL, Choice
from drama_core.problems.multisecretary.setting import Setting

TRUSTED = 0.7
MAX_CELLS = 4_000_000  # in each of the two tables of a band that has been widened


def optimal_reward(problem: Setting) -> float:
    """Its expected reward, measured from the origin."""
    sizes = np.array([problem.horizon]), np.array([problem.usable_budget])
    return backward.trusted_rewards(problem, backward.Band(*sizes), *sizes, step_back_optimally).item()


def step_back_optimally(recursion: backward.BackwardPass, stop: int) -> None:
    recursion.advance_to(stop, Choice(OPTIMAL))


def reach(periods_left: Ints) -> Floats:
    return 5 * np.sqrt(periods_left) + 8


class PathBand:
    """The budgets between two paces, in units a period, and `widening` times the reach around them."""

    def __init__(self, horizon: int, slowest: float, fastest: float, widening: int = 1) -> None:
        self.horizon = horizon
        self.paces = slowest, fastest
        tau = np.arange(horizon + 1)
        margin = widening * reach(tau)
        # Each edge may rise by at most one a period, or some budgets would have no legal move.
        self.lows = _steps_of_one(np.clip(np.floor(tau * slowest - margin), 0, tau))
        self.highs = _steps_of_one(np.clip(np.ceil(tau * fastest + margin), 0, tau))
        self.width = int((self.highs - self.lows).max()) + 1

    @classmethod
    def of(cls, problem: Setting, widening: int = 1, horizon: int | None = None) -> "PathBand":
        pace = problem.usable_budget / problem.horizon
        return cls(horizon or problem.horizon, pace, pace, widening)

    def trusts(self, periods_left: Ints, budgets: Ints) -> Bools:
        slowest, fastest = self.paces
        beyond = np.maximum(periods_left * slowest - budgets, budgets - periods_left * fastest)
        return beyond <= TRUSTED * reach(periods_left)

    def solve(self, problem: Setting, start: int, rows: Floats) -> int:
        """From V(start, .) in the first row, fill the following rows. Returns how many."""
        steps = min(len(rows) - 1, self.horizon - start)
        _backward(problem.centred.table, self.lows, self.highs, start, steps, rows)
        return steps

    def segments(self, problem: Setting, stride: int) -> Iterator[tuple[int, Floats]]:
        """(start, V from `start` periods left up), from the end of the horizon backwards."""
        rows = np.zeros((stride + 1, self.width))
        for start in range(0, self.horizon, stride):
            tick()
            steps = self.solve(problem, start, rows)
            yield start, rows[: steps + 1]
            rows[0] = rows[steps]


class OptimalThresholds:
    """The program is solved on creation, so make one only when its thresholds are needed."""

    def __init__(self, problem: Setting) -> None:
        self.problem = problem
        self.slack = 0
        self._adopt(PathBand.of(problem))

    def _adopt(self, band: PathBand) -> None:
        self.band = band
        self.stride = max(64, math.isqrt(band.horizon))
        self.saved = np.zeros((math.ceil(band.horizon / self.stride) + 1, band.width))
        for start, rows in band.segments(self.problem, self.stride):
            self.saved[start // self.stride + 1] = rows[-1]
        self.rows = np.empty((self.stride + 1, band.width))
        self.segment = -1

    def _follow(self, periods_left: Ints, first: int, last: int) -> None:
        """Solve again around budgets that have left the band, with more room each time."""
        longest = int(periods_left.max())
        edges = np.minimum([first, last], periods_left)
        if longest <= self.band.horizon and self.band.trusts(periods_left, edges).all():
            return
        self.slack = min(max(2 * self.slack, 8 * math.isqrt(longest)), MAX_CELLS // (2 * self.stride))
        slowest = max(first - self.slack, 0) / longest
        fastest = (last + self.slack) / int(periods_left.min())
        self._adopt(PathBand(longest, min(slowest, 1.0), min(fastest, 1.0)))

    def _values(self, periods_left: int) -> Floats:
        segment, offset = divmod(periods_left, self.stride)
        if segment != self.segment:
            self.rows[0] = self.saved[segment]
            self.band.solve(self.problem, segment * self.stride, self.rows)
            self.segment = segment
        return self.rows[offset]

    def table(self, periods_left: Ints, budget: Ints, any_budget: bool) -> Floats:
        """With `any_budget`, the budget may go anywhere, as on arrivals not drawn from the values."""
        first, last = int(budget.min()), int(budget.max())
        if any_budget:
            self._follow(periods_left, first, last)
        table = np.full((len(periods_left), last - first + 1), np.inf)
        for row, after in enumerate((periods_left.ravel() - 1).tolist()):
            base, top = int(self.band.lows[after]), int(self.band.highs[after])
            low = max(first, base + 1)
            high = min(last, top)
            if low <= high:
                values = self._values(after)[low - base - 1 : high - base + 1]
                table[row, low - first : high - first + 1] = values[1:] - values[:-1]
            table[row, max(0, top + 1 - first) :] = -np.inf
        return table


def thresholds_at(problem: Setting, band: PathBand, periods_left: Ints, budgets: Ints) -> Floats:
    """Optimal's thresholds in scattered states with 0 < b < tau, in one pass."""
    order = np.argsort(periods_left, kind="stable")
    after = periods_left[order] - 1
    columns = budgets[order] - band.lows[after]
    thresholds = np.empty(len(order))
    for start, rows in band.segments(problem, stride=64):
        here = slice(*np.searchsorted(after, [start, start + len(rows) - 1]))
        row = after[here] - start
        thresholds[order[here]] = rows[row, columns[here]] - rows[row, columns[here] - 1]
    return thresholds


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
                threshold = keep - rows[step, b - 1 - base]
                piece = locate(table, X_HIGH, threshold, piece)
                q = mass_below_on(table, piece, threshold) if threshold > lowest else 0.0
                value = keep + (tail_integral_on(table, piece, q) - threshold * (1.0 - q))
            rows[step + 1, b - low] = value
