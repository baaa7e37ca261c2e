"""A policy as a map from time and budget to threshold."""

import math
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.progress import tick
from drama_core.distributions.distribution import Gap
from drama_core.problems.multisecretary.paths import threshold_of
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun

ROWS = 121


class Grid(NamedTuple):
    """Periods, and how far the budget is ahead of spending it evenly."""

    periods: Ints
    leads: Floats


def even_budget(problem: Multisecretary, periods: Ints) -> Floats:
    return problem.usable_budget * (problem.horizon - periods + 1) / problem.horizon


def lead(problem: Multisecretary, run: ThresholdRun) -> Floats:
    spent = problem.budget - run.steps["budget"].to_numpy()
    return problem.usable_budget - spent - even_budget(problem, run.steps["period"].to_numpy())


def grid_for(problem: Multisecretary, runs: list[ThresholdRun], periods: Ints) -> Grid:
    """Wide enough for these paths, and for most others."""
    share = problem.usable_budget / problem.horizon
    usual = 2.5 * math.sqrt(problem.horizon * share * (1 - share))
    reach = max(usual, 3.0, *(1.15 * float(np.abs(lead(problem, run)).max()) for run in runs))
    return Grid(periods, np.linspace(-reach, reach, ROWS))


def threshold_map(problem: Multisecretary, run: ThresholdRun, grid: Grid) -> Floats | None:
    """A row a lead and a column a period, or None if the policy has no such map.

    It is interpolated between whole budgets, and continued flat where no choice is left. A frozen
    threshold is the one on this path.
    """
    rule = problem.rule(run.policy).as_table()
    if rule is None:
        return None
    rule.prepare_for_any_budget()
    found = np.full((len(grid.leads), len(grid.periods)), np.nan)
    frozen_from = problem.horizon - run.frozen_periods + 1
    for column, period in enumerate(grid.periods.tolist()):
        tick()
        wanted = even_budget(problem, grid.periods[column]) + grid.leads
        low, high = np.clip(
            [math.floor(wanted[0]), math.ceil(wanted[-1])], 1, max(problem.horizon - period, 1)
        )
        if period >= frozen_from:
            found[:, column] = run.steps["threshold"].iloc[frozen_from - 1]
        elif period < problem.horizon:
            table = rule.table(period - 1, 1, int(low), int(high))
            row = (
                threshold_of(problem.values, table.cutoffs) if table.thresholds is None else table.thresholds
            )
            budgets = np.arange(low, high + 1)
            thresholds = np.clip(row[0, budgets - table.low], problem.worth.low, problem.values.high)
            found[:, column] = np.interp(wanted, budgets, thresholds)
    return np.where(np.isfinite(found), found, np.nan)


def small_step(problem: Multisecretary) -> int:
    """A few units of stock: well within what luck moves it by."""
    return max(1, round(math.sqrt(problem.horizon) / 15))


def fall_halfway(problem: Multisecretary, run: ThresholdRun) -> float | None:
    """How much lower the threshold is a small step ahead of even pace than a small step behind it."""
    step = small_step(problem)
    heights = threshold_map(problem, run, Grid(np.array([problem.horizon // 2 + 1]), np.array([-step, step])))
    return None if heights is None or np.isnan(heights).any() else float(heights[0, 0] - heights[1, 0])


def gap_at_even_pace(problem: Multisecretary) -> Gap | None:
    pace = 1 - problem.usable_budget / problem.horizon
    return next((gap for gap in problem.values.gaps if abs(gap.quantile - pace) * problem.horizon <= 1), None)
