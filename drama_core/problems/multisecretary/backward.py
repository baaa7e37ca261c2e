"""One backward pass, which gives a policy's expected reward at many horizons and budgets.

For a cut-off q that depends only on the periods tau and the budget b that are left,

    V(tau, b) = G(q) + (1 - q) V(tau - 1, b - 1) + q V(tau - 1, b).

V does not depend on the horizon, so one pass in rising tau serves them all. Only a band of budgets
around even pace is kept, and each row is extended linearly past its ends. The pass also finds the
chance that the stock leaves the band, and a reward is trusted only if that is negligible or changes nothing.
"""

import copy
from collections.abc import Callable, Iterator

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.progress import tick
from drama_core.problems.multisecretary.backward_rows import Choice, Workspace, step_back
from drama_core.problems.multisecretary.exact import frozen_reward
from drama_core.problems.multisecretary.setting import Setting

DEVIATIONS = 6.0  # of the budget around even pace
SPARE_BUDGETS = 12  # where it has a small variance, its tails are a Poisson's
CELLS_BETWEEN_TICKS = 4_000_000
RARELY, RARELY_AT_NO_COST = 1e-7, 1e-5  # chances of leaving the band that are lost in rounding
FORWARD_COST = 200  # following one stock forward costs as much as a band this many times sqrt(T) wide


class Band:
    """The budgets that a policy may meet from any of these sizes. `drift` is what it adds to chance."""

    widening = 1.0

    def __init__(
        self, horizons: Ints, budgets: Ints, drift: Callable[[Ints], Floats | float] = np.zeros_like
    ) -> None:
        order = np.argsort(horizons)
        self.horizons, budgets = horizons[order], budgets[order]
        self.drift = drift
        # Each entry is for the horizons from that one up.
        self.slowest = _least_onwards(budgets / self.horizons)
        self.fastest = -_least_onwards(-budgets / self.horizons)
        self.most_taken = -_least_onwards(-budgets)
        self.most_passed = -_least_onwards(budgets - self.horizons)

    def widened(self, factor: float) -> "Band":
        wider = copy.copy(self)
        wider.widening *= factor
        return wider

    def edges(self, periods_left: Ints) -> tuple[Ints, Ints]:
        """The lowest and the highest budget."""
        first = np.searchsorted(self.horizons, periods_left)
        slowest, fastest = self.slowest[first], self.fastest[first]
        pace = np.clip(0.5, slowest, fastest)
        # The budget starts on even pace, and a policy brings it back there by the end.
        variance = pace * (1 - pace) * np.minimum(periods_left, 1.5 * (self.horizons[-1] - periods_left))
        # Drift and chance act in different periods, so it is their squares that add.
        margin = np.sqrt(DEVIATIONS**2 * variance + self.drift(periods_left) ** 2) + SPARE_BUDGETS
        margin *= self.widening
        lows = np.maximum(
            slowest * periods_left - margin, np.maximum(periods_left - self.most_passed[first], 0)
        )
        highs = np.minimum(fastest * periods_left + margin, np.minimum(periods_left, self.most_taken[first]))
        return lows.astype(np.int64), highs.astype(np.int64)

    def size(self, start: int = 0) -> tuple[float, int]:
        """Roughly how many states it holds after `start` periods left, and its greatest width."""
        periods = np.linspace(start, self.horizons[-1], 17).astype(np.int64)
        lows, highs = self.edges(periods)
        return float(np.trapezoid(highs - lows + 1, periods)), int((highs - lows).max()) + 1


def _least_onwards(numbers: Floats | Ints) -> Floats:
    return np.minimum.accumulate(numbers[::-1])[::-1].astype(float)


class BackwardPass:
    """Holds V(tau, .) for tau = `done`, measured from the problem's origin."""

    def __init__(self, problem: Setting, band: Band, frozen_periods: int = 0) -> None:
        self.band = band
        self.done = done = frozen_periods
        size = int(band.most_taken[0]) + 1
        self.space = Workspace(
            np.ascontiguousarray(problem.centred.table),
            problem.lowest_cutoff,
            problem.centred_tolerance,
            values=np.zeros((2, size)),
            strays=np.full((2, size), 1e-15, np.float32),  # from 0, it would pass through slow denormals
            budgets=np.arange(size, dtype=float),
            scratch=np.empty((2, size)),
        )
        if done:
            (low,), (high,) = band.edges(np.array([done]))
            self.row[low : high + 1] = frozen_reward(problem, done, np.arange(low, high + 1))

    @property
    def row(self) -> Floats:
        """An entry for each budget from 0, of which only those in the band hold."""
        return self.space.values[self.done % 2]

    def stretches(
        self, stop: int, periods: Callable[[int], int] | None = None
    ) -> Iterator[tuple[Ints, Ints]]:
        """The band's edges from `done` on, for a few periods at a time: by default, a few milliseconds'.

        `periods` gives their number from the band's width. The caller must `advance` over each.
        """
        while self.done < stop:
            lows, highs = self.band.edges(np.array([min(2 * self.done + 2000, stop)]))
            width = max(int(highs[0] - lows[0]), int(self.done**0.5)) + 1
            count = periods(width) if periods else CELLS_BETWEEN_TICKS // width
            yield self.band.edges(np.arange(self.done, min(self.done + max(count, 1), stop) + 1))

    def advance(self, choice: Choice, lows: Ints, highs: Ints) -> None:
        """A period for each of the band's edges after the first, which is the present row's."""
        tick()
        step_back(self.space, choice, self.done, lows, highs)
        self.done += len(lows) - 1

    def advance_to(self, stop: int, choice: Choice) -> None:
        for lows, highs in self.stretches(stop):
            self.advance(choice, lows, highs)


def trusted_rewards(
    problem: Setting,
    band: Band,
    horizons: Ints,
    budgets: Ints,
    step_back: Callable[[BackwardPass, int], None],
    frozen_periods: int = 0,
    forward: Callable[[int, int], float] | None = None,
) -> Floats:
    """V at these sizes. Where the stock leaves the band, it is followed `forward` or the band is widened.

    Give no `forward` for a rule that strays only among choices that are equally good, as Optimal does
    within an atom. V is linear there, so it is enough that a wider band gives the same reward.
    """
    rewards, doubtful = np.full(len(horizons), np.nan), np.ones(len(horizons), dtype=bool)
    rarely, growth = RARELY if forward else RARELY_AT_NO_COST, 1.25
    while doubtful.any():
        recursion, narrower = BackwardPass(problem, band, frozen_periods), rewards.copy()
        for horizon in np.unique(horizons[doubtful]).tolist():
            step_back(recursion, horizon)
            here = doubtful & (horizons == horizon)
            rewards[here] = recursion.row[budgets[here]]
            doubtful[here] = recursion.space.strays[horizon % 2, budgets[here]] > rarely
        if forward is None:
            rounding = 4 * horizons * np.spacing(np.abs(rewards))
            usual_difference = np.ptp(problem.centred.quantile([0.25, 0.75]))
            doubtful &= ~(np.abs(rewards - narrower) <= rounding + rarely * usual_difference)
        elif doubtful.sum() < np.sqrt(horizons.max()) / FORWARD_COST:
            for place in np.flatnonzero(doubtful):
                rewards[place] = forward(int(horizons[place]), int(budgets[place]))
            break
        band, growth = band.widened(growth), growth**2
    return rewards
