"""RAMS's rules for one resource with phases, spells or an uncertain horizon."""

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core.problems.menus import Choices, Menus, Player
from drama_core.problems.multisecretary.changing import backward, weighted
from drama_core.problems.multisecretary.changing.futures import Futures
from drama_core.problems.multisecretary.changing.rules import BackwardRule
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.policy import Keys, State
from drama_core.problems.rule import Rule
from drama_core.problems.sampling import SamplingPolicy


class InfiniteRAMSChanging(BackwardRule):
    recursion = backward.ExpectedFutures


class RAMSChanging(Rule):
    """Each future has a length, and spells that begin with the present one."""

    problem: Setting
    policy: SamplingPolicy

    @cached_property
    def futures(self) -> Futures:
        return Futures(self.problem.process)

    @cached_property
    def counts(self) -> Ints:
        return self.policy.schedule(self.problem.horizon)

    def draws(self, key: int, state: State) -> Floats:
        t = state.period - 1
        return self.futures.draws(key, t, state.spell, int(state.stock[0]), self.counts[t])

    def player(self, keys: Keys) -> Player:
        problem = self.problem
        self.thresholds: dict[int, float] = {}

        def act(state: State) -> bool:
            t = state.period - 1
            if not state.allowed.all() or t >= problem.horizon:
                return state.allowed[1] and (not state.allowed[0] or state.request >= 0)
            threshold = self.draws(keys.futures, state).mean()
            self.thresholds[t] = max(threshold - problem.tie_tolerance, problem.floor)
            return state.request >= self.thresholds[t]

        return act

    def choose(self, menus: Menus, keys: Keys) -> Choices:
        actions = super().choose(menus, keys).actions
        return Choices(
            actions, np.array([[self.thresholds.get(t, self.problem.floor)] for t in range(len(actions))])
        )


class InfiniteWeightedRAMS(BackwardRule):
    recursion = weighted.ExpectedWeightedFutures


class WeightedRAMS(RAMSChanging):
    """Each future runs to the longest horizon, and each of its values counts by the chance that it comes."""

    @cached_property
    def weighted_futures(self) -> weighted.WeightedFutures:
        return weighted.WeightedFutures(self.problem.process)

    def draws(self, key: int, state: State) -> Floats:
        t = state.period - 1
        return self.weighted_futures.draws(key, t, state.spell, int(state.stock[0]), self.counts[t])
