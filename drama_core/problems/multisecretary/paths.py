"""Runs a threshold rule along sample paths. A path is its quantiles U; the values are Q(U)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core._utils.randomness import uniform_rows
from drama_core.distributions.distribution import Distribution
from drama_core.problems.multisecretary.cutoffs import Cutoffs, Table, frozen_cutoff
from drama_core.problems.multisecretary.setting import Setting


class Arrivals(NamedTuple):
    """A row a path. Values that were `given` need not come from the distribution."""

    quantiles: Floats
    values: Floats
    given: bool = False


class Decisions(NamedTuple):
    """An entry a period, for one path or with a row for each. A threshold is NaN if it is a cut-off's."""

    accepted: Bools
    cutoffs: Floats
    thresholds: Floats

    @classmethod
    def by_value(cls, problem: Setting, accepted: Bools, thresholds: Floats, recorded: Bools) -> "Decisions":
        cutoffs = np.zeros(thresholds.shape)
        cutoffs[recorded] = problem.values.mass_below(thresholds[recorded] - problem.tie_tolerance)
        return cls(accepted, cutoffs, thresholds)

    def row(self, index: int) -> "Decisions":
        return Decisions(*(column[index] for column in self))


class Played(NamedTuple):
    """One path, not yet set against hindsight. `spells` is None unless there are several kinds."""

    quantiles: Floats
    values: Floats
    decisions: Decisions
    frozen_periods: int
    spells: Ints | None = None


def follow(rule: Cutoffs, arrivals: Arrivals) -> Decisions:
    """Paths with the cut-off of every period. The quantiles of given values only break ties."""
    problem, quantiles = rule.problem, arrivals.quantiles
    given = arrivals.values if arrivals.given else None
    accepted = np.empty(quantiles.shape, dtype=bool)
    cutoffs = np.empty(quantiles.shape)
    thresholds = np.full(quantiles.shape, np.nan)
    budgets = np.full(len(quantiles), problem.usable_budget)
    tail = rule.frozen_periods
    for done, periods in rule.blocks(0, problem.horizon - tail):
        now = np.s_[:, done : done + periods]
        before = budgets[:, None].copy()
        table = rule.table(done, periods, int(budgets.min()), int(budgets.max()))
        if given is None:
            walk(table.cutoffs, table.low, quantiles[now], budgets, accepted[now])
        else:
            _walk_given(problem, table, done, quantiles[now], given[now], budgets, accepted[now])
        cells = np.arange(periods), budget_before(before, accepted[now]) - table.low
        cutoffs[now] = table.cutoffs[cells]
        if table.thresholds is not None:
            thresholds[now] = table.thresholds[cells]
    return with_static_tail(problem, tail, arrivals, Decisions(accepted, cutoffs, thresholds))


def with_static_tail(problem: Setting, tail: int, arrivals: Arrivals, decisions: Decisions) -> Decisions:
    """Fill in the last `tail` periods of each path, which keep the cut-off of even pace at their start."""
    accepted, cutoffs, thresholds = decisions
    for path in range(len(accepted) if tail else 0):
        end = np.s_[path, -tail:]
        budget = problem.usable_budget - int(accepted[path, :-tail].sum())
        cutoff = cutoffs[end] = frozen_cutoff(problem, tail, budget)
        if arrivals.given:
            wanted = clears(problem, arrivals.values[end], arrivals.quantiles[end], cutoff, None)
        else:
            wanted = arrivals.quantiles[end] >= cutoff
        accepted[end] = _within_budget(problem, wanted, budget)
        thresholds[end] = np.nan
    return decisions


def as_shown(
    problem: Setting, decisions: Decisions, values: Floats, budgets: Ints, tail: int
) -> tuple[Floats, Floats]:
    """One path's cut-offs and thresholds, with the conventions that hold for every rule."""
    accepted, cutoffs, thresholds = decisions
    left = np.arange(problem.horizon, 0, -1)
    has_rule = ~(np.isnan(cutoffs) & np.isnan(thresholds))
    plenty = (budgets >= left) & ((left > tail) | problem.must_fill) & has_rule
    plenty &= accepted | (values < problem.floor)  # a policy that reads only menus may refuse even then
    by_cutoff = np.isnan(thresholds) & has_rule
    thresholds = np.where(by_cutoff, threshold_of(problem.values, np.nan_to_num(cutoffs)), thresholds)
    thresholds = np.maximum(np.where(plenty, -np.inf, thresholds), problem.floor)
    # A threshold below every value is drawn at the lowest, unless a given value is lower still.
    thresholds = np.maximum(thresholds, np.where(values >= problem.worth.low, problem.worth.low, -np.inf))
    thresholds = np.where(thresholds == -np.inf, values, thresholds)
    return np.where(plenty, problem.lowest_cutoff, cutoffs), thresholds


def threshold_of(values: Distribution, cutoffs: Floats) -> Floats:
    """The value at a cut-off. A cut-off of 0 refuses nothing, not even values below the distribution."""
    return np.where(cutoffs > 0, values.threshold(cutoffs), -np.inf)


def clears(
    problem: Setting, values: Floats, quantiles: Floats, cutoffs: Floats, thresholds: Floats | None
) -> Bools:
    if thresholds is not None:
        return (values >= thresholds - problem.tie_tolerance) & (values >= problem.floor)
    thresholds = threshold_of(problem.values, cutoffs)
    wins_tie = (values == thresholds) & (quantiles >= cutoffs - 1e-12)
    return ((values > thresholds) | wins_tie) & (values >= problem.floor)


def _walk_given(
    problem: Setting,
    table: Table,
    done: int,
    quantiles: Floats,
    values: Floats,
    budgets: Ints,
    accepted: Bools,
) -> None:
    """Settle every cell of the table for the value that came, as a cut-off that a coin of 1/2 meets."""
    periods, width = table.cutoffs.shape
    plenty = table.low + np.arange(width) >= problem.horizon - done - np.arange(periods)[:, None]
    thresholds = None if table.thresholds is None else table.thresholds[:, :width]
    coins = np.full((1, periods), 0.5)
    for path in range(len(values)):
        value = values[path][:, None]
        cleared = clears(problem, value, quantiles[path][:, None], table.cutoffs, thresholds)
        wanted = np.where(plenty, value >= problem.floor, cleared)
        walk(1.0 - wanted, table.low, coins, budgets[path : path + 1], accepted[path : path + 1])


def rewards(rule: Cutoffs, keys: Ints) -> Iterator[float]:
    """Many paths, advanced together so that they share each table."""
    problem = rule.problem
    budgets = np.full(len(keys), problem.usable_budget)
    earned = np.zeros(len(keys))
    tail = rule.frozen_periods
    for done, periods in rule.blocks(0, problem.horizon - tail):
        table = rule.table(done, periods, int(budgets.min()), int(budgets.max()))
        quantiles = uniform_rows(keys, done, periods)
        accepted = np.empty(quantiles.shape, dtype=bool)
        walk(table.cutoffs, table.low, quantiles, budgets, accepted)
        earned += (problem.values.quantile(quantiles) * accepted).sum(axis=1)
    for index, total in enumerate(earned.tolist()):
        if tail:
            tick()
            quantiles = uniform_rows(keys[index : index + 1], problem.horizon - tail, tail)[0]
            budget = int(budgets[index])
            chosen = _within_budget(problem, quantiles >= frozen_cutoff(problem, tail, budget), budget)
            total += float(problem.values.quantile(quantiles[chosen]).sum())
        yield total


def budget_before(start: int | Ints, accepted: Bools) -> Ints:
    return start - np.cumsum(accepted, axis=-1) + accepted


def _within_budget(problem: Setting, wanted: Bools, budget: int) -> Bools:
    """The choices of a frozen cut-off, once the budget has had its say."""
    if problem.must_fill:
        wanted = wanted | (np.cumsum(~wanted) > len(wanted) - budget)
    return wanted & (np.cumsum(wanted) <= budget)


@kernel
def walk(cutoffs: Floats, low: int, quantiles: Floats, budgets: Ints, accepted: Bools) -> None:
    for path in range(quantiles.shape[0]):
        b = budgets[path]
        for row in range(quantiles.shape[1]):
            take = b > 0 and quantiles[path, row] >= cutoffs[row, b - low]
            accepted[path, row] = take
            b -= take
        budgets[path] = b
