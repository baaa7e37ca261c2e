"""Where mistakes are dear: Theorem 3 of Besbes, Kanoria and Kumar (2025).

With H expected hindsight and q the policy's cut-off, the expected compensation of one decision is

    c(tau, b) = H(tau, b) - [G(q) + (1 - q) H(tau - 1, b - 1) + q H(tau - 1, b)].

Regret is the expected sum of c along the path. RAMS with every future has the least c in each state.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, finite_array, whole_number
from drama_core._utils.progress import tick
from drama_core.problems.multisecretary.exact import (
    BudgetLaw,
    beyond_rounding,
    expected_reward,
    hindsight_to_go,
    spread_of,
)
from drama_core.problems.multisecretary.order_statistics import order_statistics
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.policy import Policy

BUDGETS_AT_ONCE = 1024
KEPT_ROWS = 1024
MAX_GRID_STATES = 50_000_000


class CostGrid(NamedTuple):
    """A map at some of its periods. The tables have a row for each, and a column for each budget.

    A row's budgets are consecutive, and centred on even pace. `cost` is NaN where the budget is negative.
    """

    periods_left: Ints  # falling from the horizon to the last period that is not frozen
    budgets: Ints
    cost: Floats  # of the decision in that state
    chance: Floats  # of being in that state in that period
    cost_so_far: Floats  # of all the decisions up to and including each row's, in expectation
    tail_cost: float  # of the frozen periods; with the last of `cost_so_far`, it makes up the regret


class RegretMap:
    """What a policy's decisions cost, by the time and the stock left. `regret_map` makes one.

    Attributes
    ----------
    problem : Multisecretary
    policy : Policy
    frozen_periods : int
        The length of the policy's static tail, which the map leaves out.
    notes : tuple of str
        A sentence on what is left out, if anything is.
    """

    def __init__(self, problem: Multisecretary, policy: Policy) -> None:
        self.problem = problem
        self.policy = policy
        self._rule = problem.table_rule(policy)
        self._rule.prepare_for_any_budget()
        self._kept_costs = LRUCache[tuple[int, int], Floats](KEPT_ROWS)
        self.frozen_periods = self._rule.frozen_periods
        self.notes: tuple[str, ...] = ()
        if self.frozen_periods:
            self.notes = (
                f"The last {self.frozen_periods:,} requests are left out. {policy.name} freezes its "
                "threshold for them, so their cost depends on the stock when it froze.",
            )

    def __repr__(self) -> str:
        return f"RegretMap({self.policy!r} on {self.problem!r})"

    def regret(self, periods_left: int, budget: ArrayLike) -> float | Floats:
        """Return the expected regret from a state to the end.

        Parameters
        ----------
        periods_left : int
            The requests left, the present one included.
        budget : int or array_like of int
            The units left.

        Returns
        -------
        float or ndarray
            Shaped like `budget`.
        """
        tau = self._checked_periods(periods_left, self.frozen_periods)
        return _for_each(budget, lambda budgets: self._regrets(tau, np.minimum(budgets, tau)))

    def compensation(self, periods_left: int, budget: ArrayLike) -> float | Floats:
        """Return the expected cost, against hindsight, of the one decision that is made in a state.

        Parameters
        ----------
        periods_left : int
            The requests left, the present one included.
        budget : int or array_like of int
            The units left.

        Returns
        -------
        float or ndarray
            Shaped like `budget`. It is 0 where there is no stock, or enough for every request.
        """
        tau = self._checked_periods(periods_left, self.frozen_periods + 1)
        return _for_each(budget, lambda budgets: self._remembered_costs(tau, budgets))

    def grid(self, periods: int = 100, reach: int | None = None) -> CostGrid:
        """Return the costs around even pace, with the chance of each state, for a figure.

        Parameters
        ----------
        periods : int, default 100
            The most periods to take, evenly spread. The horizon gives every one.
        reach : int, optional
            The units of stock on each side of even pace. The default is 2 sqrt(horizon). The grid may
            have up to 50 million states.

        Returns
        -------
        CostGrid
            The arrays `periods_left`, `budgets`, `cost`, `chance` and `cost_so_far`, and `tail_cost`.
        """
        problem, horizon = self.problem, self.problem.horizon
        count = min(whole_number(periods, "The number of periods", 2), horizon - self.frozen_periods)
        reach = math.ceil(2 * math.sqrt(horizon)) if reach is None else whole_number(reach, "The reach")
        reach = min(reach, horizon)
        if (states := count * (2 * reach + 1)) > MAX_GRID_STATES:
            raise InputError(
                f"The grid would have {states:,} states, and the limit is {MAX_GRID_STATES:,}. "
                "Use fewer periods, or a smaller reach."
            )
        taus = np.linspace(horizon, self.frozen_periods + 1, count).round().astype(np.int64)
        even_pace = np.rint(taus * (problem.usable_budget / horizon)).astype(np.int64)
        budgets = even_pace[:, None] + np.arange(-reach, reach + 1)
        cost, chance = np.empty(budgets.shape), np.empty(budgets.shape)
        law = BudgetLaw(problem.usable_budget, np.ones(1))
        hindsight = law.best_total(problem)
        before = np.empty(count)
        for row, tau in enumerate(taus.tolist()):
            law.advance(self._rule, horizon - tau)
            chance[row] = np.interp(budgets[row], law.budgets, law.chances, left=0, right=0)
            costs = self._costs(tau, np.concatenate([budgets[row], law.budgets]))
            cost[row] = np.where(budgets[row] < 0, np.nan, costs[: budgets.shape[1]])
            before[row] = law.best_total(problem) - law.chances @ costs[budgets.shape[1] :]
        so_far = beyond_rounding(hindsight, before, spread_of(problem), horizon)
        tail_cost = problem.exact_regret(self.policy) - so_far[-1] if self.frozen_periods else 0.0
        return CostGrid(taus, budgets, cost, chance, so_far, max(float(tail_cost), 0.0))

    def _checked_periods(self, periods_left: int, fewest: int) -> int:
        tau = whole_number(periods_left, "The number of periods left", 0, self.problem.horizon)
        if 0 < tau < fewest:
            raise InputError(f"{self.notes[0]} Ask for {fewest:,} periods left or more.")
        return tau

    def _regrets(self, tau: int, budgets: Ints) -> Floats:
        if not tau:
            return np.zeros(len(budgets))
        if self._rule.has_backward_pass:
            rewards = self._rule.expected_rewards(np.full(len(budgets), tau), budgets)
        else:
            rewards = np.array([expected_reward(self._rule, tau, budget) for budget in budgets.tolist()])
        hindsight = hindsight_to_go(self.problem, tau, budgets)
        return beyond_rounding(hindsight, rewards, spread_of(self.problem), tau)

    def _remembered_costs(self, tau: int, budgets: Ints) -> Floats:
        """Neighbouring budgets cost almost nothing more, and a loop over states will ask for them next."""
        parts, places = np.divmod(budgets, BUDGETS_AT_ONCE)
        found = np.empty(len(budgets))
        for part in set(parts.tolist()):
            if (tau, part) not in self._kept_costs:
                self._kept_costs[tau, part] = self._costs(
                    tau, part * BUDGETS_AT_ONCE + np.arange(BUDGETS_AT_ONCE)
                )
            found[parts == part] = self._kept_costs[tau, part][places[parts == part]]
        return found

    def _costs(self, tau: int, budgets: Ints) -> Floats:
        tick()
        found = np.zeros(len(budgets))
        scarce = (budgets > 0) & (budgets < tau)
        if not scarce.any():
            return found
        b, values = budgets[scarce], self.problem.centred
        low, high = int(b.min()), int(b.max())
        table = self._rule.table(self.problem.horizon - tau, 1, low, high)
        q = table.cutoffs[0, b - table.low]
        largest, sums = order_statistics(values, tau, low, high + 1)
        last_taken, first_passed = largest[b - low], largest[b + 1 - low]
        # Both follow from leaving one of the tau requests out at random.
        worth_of_a_period = (sums[b - low] - b * first_passed) / tau  # H(tau, b) - H(tau - 1, b)
        worth_of_a_unit = last_taken + b / tau * (
            first_passed - last_taken
        )  # H(tau - 1, b) - H(tau - 1, b - 1)
        gained = values.tail_integral(q) - (1 - q) * worth_of_a_unit
        found[scarce] = beyond_rounding(worth_of_a_period, gained, spread_of(self.problem), 1)
        return found


def _for_each(budget: ArrayLike, answer: Callable[[Ints], Floats]) -> float | Floats:
    budgets = finite_array(budget, "The budgets", None)
    if (budgets < 0).any() or (budgets % 1).any():
        raise InputError("A budget is negative or not whole. Give whole numbers from 0 up.")
    found = answer(np.minimum(budgets, 2**53).astype(np.int64).ravel()).reshape(budgets.shape)
    return found if found.ndim else float(found)


def regret_map(problem: Multisecretary, policy: Policy) -> RegretMap:
    """Return the exact expected cost of a policy's decisions, by the time and the stock left.

    The costs of the states that a path passes through add up to the regret, in expectation. A static
    tail is left out, since its threshold depends on an earlier state. `plot` draws the map.

    Parameters
    ----------
    problem : Multisecretary
        With unchanging demand and a known horizon.
    policy : Policy
        One with an exact regret, such as ``CE()``, ``RAMS(math.inf)`` or a `ThresholdRule`.

    Returns
    -------
    RegretMap
        ``regret(periods_left, budget)`` is the expected regret from that state on, and
        ``compensation(periods_left, budget)`` the expected cost of that one decision.

    Examples
    --------
    >>> import drama_core as dc
    >>> found = dc.regret_map(dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500), dc.CE())
    >>> round(found.regret(1000, 500), 3), round(found.compensation(100, 45), 6)
    (2.021, 0.004549)
    """
    if not (isinstance(problem, Multisecretary) and problem.is_textbook):
        raise InputError(
            "A regret map needs one resource, with unchanging demand and a known horizon. "
            "Use dc.simulate for the cost of each decision on one path."
        )
    if not problem.has_recursion(policy):
        raise InputError(
            f"{policy.name} has no exact regret map, because its choice depends on more than the time "
            "and the stock left. Use CE, CwG, RAMS ∞, Optimal or a threshold rule."
        )
    found = RegretMap(problem, policy)
    if found.frozen_periods == problem.horizon:
        raise InputError(
            f"{policy.name} freezes its threshold for all {problem.horizon:,} requests, so no decision's "
            "cost depends on its state alone. Use more requests, or a policy with no static tail."
        )
    return found
