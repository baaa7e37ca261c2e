"""Turns a rule into tables of cut-offs, with the conventions that hold for every rule."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from drama_core.arrays import Floats, Ints
from drama_core.errors import InputError
from drama_core.multisecretary.rules import CentredRule, ThresholdRule, ce_cutoff
from drama_core.multisecretary.setting import Setting
from drama_core.progress import tick

BLOCK = 64
PROBES = 48


class Table(NamedTuple):
    """A row a period, a column a budget from `low` up. `thresholds` only for rules on values."""

    low: int
    cutoffs: Floats
    thresholds: Floats | None


def frozen_periods(problem: Setting, rule: ThresholdRule) -> int:
    return min(max(int(rule.frozen_periods(problem)), 0), problem.horizon)


def blocks(start: int, stop: int, size: int = BLOCK) -> Iterator[tuple[int, int]]:
    """(periods done, periods in the block) from `start` to `stop`."""
    for done in range(start, stop, size):
        tick()
        yield done, min(size, stop - done)


def tabulate(problem: Setting, rule: ThresholdRule, done: int, periods: int, low: int, high: int) -> Table:
    """Every cut-off that budgets between `low` and `high` can meet in the next `periods`."""
    low = max(0, low - periods)
    left = problem.horizon - done - np.arange(periods)[:, None]
    budgets = np.arange(max(low, 1), max(high, 1) + 1)[None, :]
    thresholds = _ask(rule.threshold, problem, left, budgets)
    answer = _ask(rule.cutoff, problem, left, budgets) if thresholds is None else thresholds
    if answer is None or (np.isnan(answer.min()) and np.isnan(answer[budgets < left]).any()):
        raise InputError(f"{rule.name} returned NaN or nothing. Return a number in every state.")
    if thresholds is not None and isinstance(rule, CentredRule):
        answer = problem.centred.mass_below(thresholds - problem.centred_tolerance)
        thresholds = thresholds + problem.origin if problem.origin else thresholds
    elif thresholds is not None:
        answer = problem.values.mass_below(thresholds - problem.tie_tolerance)
    cutoffs = np.clip(answer, problem.lowest_cutoff, 1.0, order="C")
    if budgets[0, -1] >= left[-1, 0]:
        cutoffs[budgets >= left] = problem.lowest_cutoff
    if low == 0:
        cutoffs = np.insert(cutoffs, 0, 1.0, axis=1)[:, : high + 1].copy()
        thresholds = None if thresholds is None else np.insert(thresholds, 0, np.inf, axis=1)
    return Table(low, cutoffs, thresholds)


def frozen_cutoff(problem: Setting, periods: int, budget: Ints | int) -> Floats:
    return np.maximum(ce_cutoff(periods, budget), problem.lowest_cutoff)


def is_repeatable(problem: Setting, rule: ThresholdRule) -> bool:
    """Whether a rule answers alike when asked twice, in states spread over the horizon."""
    for periods_left in np.geomspace(problem.horizon, 1, PROBES).round().astype(int).tolist():
        tick()
        left = np.arange(periods_left, max(periods_left - 8, 0), -1)[:, None]
        pace = periods_left * problem.usable_budget / problem.horizon
        near = pace + np.sqrt(periods_left) * np.linspace(-2, 2, 17)
        spread = np.concatenate([near, np.linspace(1, periods_left, 8)])
        budgets = np.unique(np.clip(spread, 1, max(problem.usable_budget, 1)).astype(np.int64))[None, :]
        first, second = (_answers(problem, rule, left, budgets) for _ in range(2))
        if not np.array_equal(first, second, equal_nan=True):
            return False
    return True


def _answers(problem: Setting, rule: ThresholdRule, left: Ints, budgets: Ints) -> Floats:
    answer = _ask(rule.threshold, problem, left, budgets)
    if answer is None:
        answer = _ask(rule.cutoff, problem, left, budgets)
    consulted = np.empty(0) if answer is None else answer[budgets < left]
    return np.append(consulted, rule.frozen_periods(problem))


def _ask(method: Callable[..., Any], problem: Setting, left: Ints, budgets: Ints) -> Floats | None:
    with np.errstate(all="ignore"):  # the table includes states in which the rule is not consulted
        try:
            answer = method(problem, left, budgets)
        except InputError:
            raise
        except (TypeError, ValueError):  # written for single numbers
            answer = [
                [method(problem, tau, b) if b < tau else 0.0 for b in budgets.ravel().tolist()]
                for tau in left.ravel().tolist()
            ]
    if answer is None:
        return None
    try:
        return np.broadcast_to(np.asarray(answer, dtype=float), (left.size, budgets.size))
    except (TypeError, ValueError):
        raise InputError("A rule must return one number, or numbers shaped like its arguments.") from None
