"""Tables of cut-offs, for rules that depend only on the periods and the budget left.

Such a rule is written once, on arrays. Paths, Monte Carlo and the exact recursion all read its tables.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import whole_number
from drama_core._utils.progress import tick
from drama_core.problems.multisecretary.setting import Setting

BLOCK = 64


class Table(NamedTuple):
    """A row a period, a column a budget from `low` up. `thresholds` only for rules on values."""

    low: int
    cutoffs: Floats
    thresholds: Floats | None


class Cutoffs:
    """Define `cutoff` or `threshold`. Each is given a column of periods left and a row of budgets."""

    problem: Setting
    centred = False  # whether `threshold` is measured from the problem's origin
    frozen_periods = 0  # the last periods, which keep the cut-off that even pace has at their start
    block = BLOCK  # how many periods to ask for at once

    def cutoff(self, periods_left: Ints, budget: Ints) -> ArrayLike:
        raise NotImplementedError

    def threshold(self, periods_left: Ints, budget: Ints) -> Floats | None:
        return None

    def blocks(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """(periods done, periods in the block) from `start` to `stop`."""
        for done in range(start, stop, self.block):
            tick()
            yield done, min(self.block, stop - done)

    def table(self, done: int, periods: int, low: int, high: int) -> Table:
        """Every cut-off that budgets between `low` and `high` can meet in the next `periods`."""
        problem = self.problem
        low = max(0, low - periods)
        left = problem.horizon - done - np.arange(periods)[:, None]
        budgets = np.arange(max(low, 1), max(high, 1) + 1)[None, :]
        thresholds = self.threshold(left, budgets)
        if thresholds is None:
            wanted = self.cutoff(left, budgets)
        elif self.centred and problem.origin:
            wanted = problem.centred.mass_below(thresholds - problem.centred_tolerance)
            thresholds = thresholds + problem.origin
        else:
            wanted = problem.values.mass_below(thresholds - problem.tie_tolerance)
        cutoffs = np.clip(wanted, problem.lowest_cutoff, 1.0, order="C")
        if budgets[0, -1] >= left[-1, 0]:
            cutoffs[budgets >= left] = problem.lowest_cutoff
        if low == 0:
            cutoffs = np.insert(cutoffs, 0, 1.0, axis=1)[:, : high + 1].copy()
            thresholds = None if thresholds is None else np.insert(thresholds, 0, np.inf, axis=1)
        return Table(low, cutoffs, thresholds)


def even_pace(periods_left: Ints | int, budget: Ints | int) -> Floats:
    """The cut-off that spends the budget evenly."""
    return 1 - np.divide(budget, periods_left)


def frozen_cutoff(problem: Setting, periods: int, budget: Ints | int) -> Floats:
    return np.maximum(even_pace(periods, budget), problem.lowest_cutoff)


def check_static_tail(static_tail: bool | int, owner: str) -> None:
    if not isinstance(static_tail, bool | np.bool_):
        whole_number(static_tail, f"The length of {owner}'s static tail")


def static_tail_length(problem: Setting, static_tail: bool | int) -> int:
    """A number as it is, and True as the paper's 64 ln(1/eps0) / eps0^2; at most the horizon."""
    if not isinstance(static_tail, bool | np.bool_):
        return min(int(static_tail), problem.horizon)
    epsilon = problem.values.epsilon0
    return math.floor(min(64 * math.log(1 / epsilon) / epsilon**2, problem.horizon)) if static_tail else 0
