"""A user's rule that depends only on the periods and the budget left, and so has an exact regret."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.problems.multisecretary.rules import TableRule, on_average
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.rule import RuledPolicy

PROBES = 48


class ThresholdRuleMultisecretary(TableRule):
    policy: "ThresholdRule"

    def __init__(self, problem: Setting, policy: "ThresholdRule") -> None:
        super().__init__(problem, policy)
        self.frozen_periods = min(max(int(policy.frozen_periods(problem)), 0), problem.horizon)
        if not self._is_repeatable():  # it tosses coins, so each path asks it afresh in each period
            self.has_recursion = False
            self.block = self.paths_at_once = 1

    def cutoff(self, periods_left: Ints, budget: Ints) -> Floats:
        cutoffs = self._ask(self.policy.cutoff, periods_left, budget)
        if cutoffs is None:
            raise self._no_number()
        return cutoffs

    def threshold(self, periods_left: Ints, budget: Ints) -> Floats | None:
        return self._ask(self.policy.threshold, periods_left, budget)

    def _no_number(self) -> InputError:
        return InputError(f"{self.policy.name} returned NaN or nothing. Return a number in every state.")

    def _ask(self, method: Callable[..., Any], left: Ints, budgets: Ints) -> Floats | None:
        with np.errstate(all="ignore"):  # the table includes states in which the rule is not consulted
            try:
                answer = method(self.problem, left, budgets)
            except InputError:
                raise
            except (TypeError, ValueError):  # written for single numbers
                answer = [
                    [method(self.problem, tau, b) if b < tau else 0.0 for b in budgets.ravel().tolist()]
                    for tau in left.ravel().tolist()
                ]
        if answer is None:
            return None
        try:
            table = np.broadcast_to(np.asarray(answer, dtype=float), (left.size, budgets.size))
        except (TypeError, ValueError):
            raise InputError("A rule must return one number, or numbers shaped like its arguments.") from None
        if np.isnan(table.min()) and np.isnan(table[budgets < left]).any():
            raise self._no_number()
        return table

    def _is_repeatable(self) -> bool:
        """Whether it answers alike when asked twice, in states spread over the horizon."""
        problem = self.problem
        if self.frozen_periods == problem.horizon:
            return True
        for tau in (
            np.geomspace(problem.horizon, self.frozen_periods + 1, PROBES).round().astype(int).tolist()
        ):
            tick()
            left = np.arange(tau, max(tau - 8, self.frozen_periods), -1)[:, None]
            near_pace = tau * problem.usable_budget / problem.horizon + np.sqrt(tau) * np.linspace(-2, 2, 17)
            fewest = max(1, problem.usable_budget - (problem.horizon - tau))
            budgets = np.unique(np.clip(near_pace, fewest, max(problem.usable_budget, 1)).astype(np.int64))
            if self._answers(left, budgets[None, :]) != self._answers(left, budgets[None, :]):
                return False
        return True

    def _answers(self, left: Ints, budgets: Ints) -> list[float]:
        table = self.threshold(left, budgets)
        if table is None:
            table = self.cutoff(left, budgets)
        return [*table[budgets < left].tolist(), self.policy.frozen_periods(self.problem)]


class ThresholdRule(RuledPolicy):
    """A policy for one resource that goes only by the time and the stock left, so its regret is exact.

    Subclass it and define either `cutoff` or `threshold`. Both receive a column of periods left and a row
    of budgets, which NumPy broadcasts into a table. A rule written for single numbers works too, more
    slowly. It is not consulted when the budget is zero or covers every period left. A rule that draws
    random numbers is sampled.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> class EvenPace(dc.ThresholdRule):
    ...     def cutoff(self, problem, periods_left, budget):
    ...         return 1 - budget / periods_left
    >>> round(dc.regret(problem, EvenPace()).mean, 3)
    2.021
    """

    family_rules = {
        "multisecretary": ThresholdRuleMultisecretary,
        "changing": on_average(ThresholdRuleMultisecretary),
    }

    def cutoff(self, problem: Setting, periods_left: Ints, budget: Ints) -> ArrayLike:
        """Return the lowest quantile to accept, from 0 (accept all) to 1 (accept none).

        Parameters
        ----------
        problem : Multisecretary
            The problem as forecast.
        periods_left : ndarray
            A column of periods left, the present one included.
        budget : ndarray
            A row of the units left.
        """
        raise InputError(f"{self.name} defines neither `cutoff` nor `threshold`. Define one.")

    def threshold(self, problem: Setting, periods_left: Ints, budget: Ints) -> ArrayLike | None:
        """Return the lowest value to accept, or None to go by `cutoff`.

        Parameters
        ----------
        problem : Multisecretary
            The problem as forecast.
        periods_left : ndarray
            A column of periods left, the present one included.
        budget : ndarray
            A row of the units left.
        """
        return None

    def frozen_periods(self, problem: Setting) -> int:
        """Return how many final periods keep the cut-off that CE has at their start. The default is 0."""
        return 0
