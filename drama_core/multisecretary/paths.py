"""Runs a threshold rule along sample paths. A path is its quantiles U; the values are Q(U)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from drama_core.arrays import Bools, Floats, Ints
from drama_core.compiled import kernel
from drama_core.multisecretary.cutoffs import blocks, frozen_cutoff, frozen_periods, tabulate
from drama_core.multisecretary.rules import ThresholdRule
from drama_core.multisecretary.setting import Setting
from drama_core.progress import tick
from drama_core.randomness import uniform_rows


class Decisions(NamedTuple):
    accepted: Bools
    cutoffs: Floats
    thresholds: Floats


def follow(problem: Setting, rule: ThresholdRule, quantiles: Floats) -> Decisions:
    """One path, with the bar of every period."""
    accepted = np.empty(problem.horizon, dtype=bool)
    cutoffs, thresholds = np.empty(problem.horizon), np.full(problem.horizon, np.nan)
    budget = np.array([problem.usable_budget])
    tail = frozen_periods(problem, rule)
    for done, periods in blocks(0, problem.horizon - tail):
        block, before = slice(done, done + periods), int(budget[0])
        table = tabulate(problem, rule, done, periods, before, before)
        _walk(table.cutoffs, table.low, quantiles[None, block], budget, accepted[None, block])
        cells = np.arange(periods), budget_before(before, accepted[block]) - table.low
        cutoffs[block] = table.cutoffs[cells]
        if table.thresholds is not None:
            thresholds[block] = table.thresholds[cells]
    if tail:
        cutoffs[-tail:] = frozen_cutoff(problem, tail, int(budget[0]))
        accepted[-tail:] = _frozen_choices(problem, quantiles[-tail:], int(budget[0]))
    thresholds = np.where(np.isnan(thresholds), problem.values.threshold(cutoffs), thresholds)
    return Decisions(accepted, cutoffs, thresholds)


def rewards(problem: Setting, rule: ThresholdRule, keys: Ints) -> Iterator[float]:
    """Many paths, advanced together so that they share each table."""
    budgets, earned = np.full(len(keys), problem.usable_budget), np.zeros(len(keys))
    tail = frozen_periods(problem, rule)
    for done, periods in blocks(0, problem.horizon - tail):
        table = tabulate(problem, rule, done, periods, int(budgets.min()), int(budgets.max()))
        quantiles = uniform_rows(keys, done, periods)
        accepted = np.empty(quantiles.shape, dtype=bool)
        _walk(table.cutoffs, table.low, quantiles, budgets, accepted)
        earned += (problem.values.quantile(quantiles) * accepted).sum(axis=1)
    for index, total in enumerate(earned.tolist()):
        if tail:
            tick()
            quantiles = uniform_rows(keys[index : index + 1], problem.horizon - tail, tail)[0]
            chosen = _frozen_choices(problem, quantiles, int(budgets[index]))
            total += float(problem.values.quantile(quantiles[chosen]).sum())
        yield total


def budget_before(start: int, accepted: Bools) -> Ints:
    return start - np.cumsum(accepted) + accepted


def _frozen_choices(problem: Setting, quantiles: Floats, budget: int) -> Bools:
    chosen = quantiles >= frozen_cutoff(problem, len(quantiles), budget)
    if problem.must_fill:
        chosen |= np.cumsum(~chosen) > len(quantiles) - budget
    return chosen & (np.cumsum(chosen) <= budget)


@kernel
def _walk(cutoffs: Floats, low: int, quantiles: Floats, budgets: Ints, accepted: Bools) -> None:
    for path in range(quantiles.shape[0]):
        b = budgets[path]
        for row in range(quantiles.shape[1]):
            take = b > 0 and quantiles[path, row] >= cutoffs[row, b - low]
            accepted[path, row] = take
            b -= take
        budgets[path] = b
