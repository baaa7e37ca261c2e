"""What the Why page reads from regret maps (Theorem 3): a grid to draw, and one decision in detail."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError
from drama_core.problems.multisecretary.compensation import CostGrid, RegretMap
from drama_core.problems.multisecretary.paths import threshold_of
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.multisecretary.threshold_map import even_budget

DRAWN_PERIODS = 50
USUAL_PATHS = (0.05, 0.95)


class Situation(NamedTuple):
    """A request's number, and the stock left when it arrives."""

    period: int
    stock: int


class Choice(NamedTuple):
    """A policy's decision in one state. `dearest` is its largest cost with any stock at that request."""

    threshold: float
    cost: float
    dearest: float


def require_a_choice(problem: Multisecretary) -> None:
    """Raise `InputError` unless there is something to decide."""
    if not 0 < problem.budget < problem.horizon:
        cause = "The stock covers every request" if problem.budget else "There is no stock"
        raise InputError(
            f"{cause}, so there is nothing to decide. Choose some stock, but less than the requests."
        )
    if problem.worth.low == problem.worth.high:
        raise InputError(
            "No request is better to take than another, so no decision costs anything. Choose values "
            "that differ, with some above zero."
        )


def reach(problem: Multisecretary) -> int:
    """Return how many units either side of even pace are drawn: more than luck moves most paths."""
    share = problem.usable_budget / problem.horizon
    return max(3, math.ceil(2.5 * math.sqrt(problem.horizon * share * (1 - share))))


def drawn_grid(found: RegretMap) -> CostGrid:
    """Wider than what is drawn, so that the chances cover the paths that leave the picture."""
    return found.grid(DRAWN_PERIODS, 2 * reach(found.problem))


def total_cost(grid: CostGrid) -> float:
    return float(grid.cost_so_far[-1] + grid.tail_cost)


def usual_stocks(grid: CostGrid) -> Floats:
    """Return two rows, between which nine paths in ten have their stock. NaN if the grid misses many."""
    edges = np.full((2, len(grid.budgets)), np.nan)
    for row, (budgets, chances) in enumerate(zip(grid.budgets, grid.chance, strict=True)):
        if chances.sum() > 0.995:
            # Each whole stock is spread over a unit's width, so that the edges move smoothly.
            borders = np.append(budgets - 0.5, budgets[-1] + 0.5)
            edges[:, row] = np.interp(USUAL_PATHS, np.append(0.0, chances.cumsum()), borders)
    return edges


def situation_at(problem: Multisecretary, period: float, lead: float) -> Situation:
    """Return the nearest state with a choice, of those drawn. `lead` is the stock ahead of even pace."""
    period = int(np.clip(np.rint(period), 1, problem.horizon - 1))
    stock = even_budget(problem, np.array(period)) + np.clip(lead, -reach(problem), reach(problem))
    return Situation(period, int(np.clip(np.rint(stock), 1, problem.horizon - period)))


def lead_of(problem: Multisecretary, situation: Situation) -> float:
    return situation.stock - float(even_budget(problem, np.array(situation.period)))


def telling_situation(problem: Multisecretary, grids: Mapping[str, CostGrid], least: CostGrid) -> Situation:
    """Return the state, two thirds of the way through, where a policy's paths lose most beyond `least`."""
    row = 2 * (len(least.periods_left) - 1) // 3
    excess = [
        np.nan_to_num(each.chance[row] * (each.cost[row] - least.cost[row]))
        for each in grids.values()
        if np.array_equal(each.periods_left, least.periods_left)
    ]
    column = np.lexsort([least.chance[row], np.max(excess, axis=0)])[-1]
    found = Situation(problem.horizon - int(least.periods_left[row]) + 1, int(least.budgets[row, column]))
    return situation_at(problem, found.period, lead_of(problem, found))


def choice_in(found: RegretMap, situation: Situation) -> Choice | None:
    """Return None if the policy has frozen its threshold by then."""
    problem = found.problem
    left = problem.horizon - situation.period + 1
    if left <= found.frozen_periods:
        return None
    costs = np.asarray(found.compensation(left, np.arange(left + 1)))
    rule = problem.table_rule(found.policy)
    rule.prepare_for_any_budget()
    table = rule.table(situation.period - 1, 1, situation.stock, situation.stock)
    thresholds = threshold_of(problem.values, table.cutoffs) if table.thresholds is None else table.thresholds
    threshold = np.clip(thresholds[0, situation.stock - table.low], problem.worth.low, problem.values.high)
    return Choice(float(threshold), float(costs[situation.stock]), float(costs.max()))
