"""Variance reduction: regret is Optimal's exact regret, plus what a policy gives away against Optimal.

With theta Optimal's threshold in the policy's own state and g(q) = G(q) - theta (1 - q),

    regret = Optimal's regret + E sum_t [g(Optimal's cut-off) - g(the policy's cut-off)].

No term is negative, and the value drawn is integrated out. Where a policy has no cut-off, the term
is |value - theta| whenever it decides otherwise than Optimal.

A cut-off can be dear to find, and early terms are small. So all of the last periods are sampled, and
before them every second, every fourth and so on, from a random start and weighted to match.
"""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.randomness import uniform_rows
from drama_core.problems.multisecretary.exact import regret_of
from drama_core.problems.multisecretary.optimal import optimal_reward, thresholds_at
from drama_core.problems.multisecretary.paths import Decisions, budget_before
from drama_core.problems.multisecretary.setting import Setting

DRAWS_IN_FULL = 2000  # a path's futures in the periods that are all sampled
FEWEST_IN_FULL = 32
STATES_AT_ONCE = 200_000


class States(NamedTuple):
    """An entry for each sampled period with budget left. `choice` is a cut-off, or else the action."""

    path: Ints
    periods_left: Ints
    budget: Ints
    weight: Floats
    value: Floats
    choice: Floats


class LossAgainstOptimal:
    """Collects paths, and scores them together so that they share the dynamic program."""

    def __init__(self, problem: Setting, draws_per_cutoff: int | None) -> None:
        self.problem = problem
        self.floor = regret_of(problem, optimal_reward(problem)).mean
        self.by_cutoff = draws_per_cutoff is not None
        self.periods_left = np.arange(problem.horizon, 0, -1)
        # Without a cut-off the terms are rare and large, so skipping any would cost too much.
        in_full = (
            max(DRAWS_IN_FULL // draws_per_cutoff, FEWEST_IN_FULL) if draws_per_cutoff else problem.horizon
        )
        self.strides = 2 ** np.ceil(np.log2(np.maximum(self.periods_left / in_full, 1))).astype(np.int64)
        self.pending: list[States] = []
        self.pending_paths = 0
        self.scores: list[float] = []

    def weights(self, keys: Ints) -> Floats:
        """A row a path: the periods that each period stands for, or 0 if it is not sampled."""
        starts = (uniform_rows(keys, 0, 1) * self.strides[0]).astype(np.int64)
        sampled = (self.periods_left + starts) & (self.strides - 1) == 0
        return sampled * self.strides.astype(float)

    def add(self, values: Floats, decisions: Decisions, weights: Floats, frozen_periods: int) -> None:
        states = self._states(values, decisions, weights, frozen_periods)
        self.pending.append(states._replace(path=self.pending_paths + states.path))
        self.pending_paths += len(values)
        if sum(len(each.path) for each in self.pending) > STATES_AT_ONCE:
            self._score_pending()

    def so_far(self, values: Floats, decisions: Decisions, frozen_periods: int) -> Floats:
        """A row a path: what it has given away before each period. Every period must be recorded."""
        states = self._states(values, decisions, np.ones(values.shape), frozen_periods)
        losses = np.zeros((len(values), self.problem.horizon + 1))
        losses[states.path, -states.periods_left] = self._losses(states, self._optimal_thresholds(states))
        return losses.cumsum(axis=1)[:, :-1]

    def _states(self, values: Floats, decisions: Decisions, weights: Floats, frozen_periods: int) -> States:
        problem = self.problem
        budgets = budget_before(problem.usable_budget, decisions.accepted)
        cells = path, period = np.nonzero((weights > 0) & (budgets > 0))
        left, budget = self.periods_left[period], budgets[cells]
        if self.by_cutoff:
            plenty = (budget >= left) & ((left > frozen_periods) | problem.must_fill)
            choice = np.maximum(np.where(plenty, 0.0, decisions.cutoffs[cells]), problem.lowest_cutoff)
        else:
            choice = decisions.accepted[cells].astype(float)
        return States(path, left, budget, weights[cells], values[cells], choice)

    def finish(self) -> Floats:
        """A score a path, whose mean is the regret."""
        if self.pending:
            self._score_pending()
        return np.array(self.scores)

    def _score_pending(self) -> None:
        states = States(*(np.concatenate(column) for column in zip(*self.pending, strict=True)))
        thresholds = self._optimal_thresholds(states)
        losses = np.bincount(
            states.path, states.weight * self._losses(states, thresholds), self.pending_paths
        )
        self.scores += (self.floor + losses).tolist()
        self.pending, self.pending_paths = [], 0

    def _optimal_thresholds(self, states: States) -> Floats:
        problem, left = self.problem, states.periods_left
        spare_unit = problem.centred.low if problem.must_fill else -problem.origin
        thresholds = np.full(len(left), spare_unit)
        scarce = states.budget < left
        thresholds[scarce] = thresholds_at(problem, left[scarce], states.budget[scarce])
        return thresholds

    def _losses(self, states: States, thresholds: Floats) -> Floats:
        values = self.problem.centred
        if not self.by_cutoff:
            surplus = states.value - self.problem.origin - thresholds
            return np.maximum(surplus, 0.0) - states.choice * surplus
        best = values.mass_below(thresholds)
        earned_more = values.tail_integral(best) - values.tail_integral(states.choice)
        losses = earned_more - thresholds * (states.choice - best)
        return np.where(losses > self.problem.centred_tolerance, losses, 0.0)
