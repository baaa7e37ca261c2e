"""The kinds of rule when demand changes or is not as forecast. A rule's problem is the forecast."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import tick
from drama_core._utils.randomness import uniforms
from drama_core.distributions.distribution import ranks
from drama_core.problems.menus import Player
from drama_core.problems.multisecretary.changing.backward import Backward
from drama_core.problems.multisecretary.changing.thresholds import Thresholds
from drama_core.problems.multisecretary.cutoffs import BLOCK, frozen_cutoff
from drama_core.problems.multisecretary.paths import Arrivals, budget_before, walk
from drama_core.problems.multisecretary.rules import OneResourceRule, TableRule, menus_of
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.policy import Keys, State
from drama_core.problems.rule import Rule


class Path(NamedTuple):
    """`spells` are the forecast's. `coins` break ties."""

    values: Floats
    spells: Ints
    coins: Floats
    keys: Keys

    @classmethod
    def of(cls, values: Floats, spells: Ints, keys: Keys) -> "Path":
        return cls(values, spells, uniforms(keys.coins, len(values)), keys)


class Decided(NamedTuple):
    accepted: Bools
    thresholds: Floats


class ChangingRule(Rule):
    problem: Setting

    has_recursion = False
    frozen_periods = 0

    def decide(self, paths: Sequence[Path]) -> list[Decided]:
        raise NotImplementedError


class ChangingTableRule(ChangingRule):
    """Its threshold depends only on the period, the spell and the budget, so its regret is exact."""

    has_recursion = True

    def wanted(self, periods: Ints, budgets: Ints) -> Thresholds:
        """For runs of periods within the forecast's horizon, and of positive budgets."""
        raise NotImplementedError

    def frozen(self, budgets: Ints) -> Thresholds:
        """What each budget at the start of the frozen periods freezes."""
        return self.wanted(np.array([self.problem.horizon - self.frozen_periods]), budgets)

    @property
    def frozen_from(self) -> float:
        return self.problem.horizon - self.frozen_periods if self.frozen_periods else math.inf

    def table(self, done: int, periods: int, low: int, high: int) -> Thresholds:
        """Past the forecast's horizon, each period is taken for the last. A budget of 0 has 1's column."""
        problem = self.problem
        budgets = np.arange(max(low, 1), max(high, 1) + 1)
        if done >= self.frozen_from:
            thresholds = self.frozen(budgets)
        elif done >= problem.horizon or not problem.usable_budget:
            thresholds = Thresholds(np.full((1, 1, 1), -np.inf))
        else:
            thresholds = self.wanted(done + np.arange(periods), budgets)
        thresholds = thresholds.floored(problem.floor)
        if low == 0:
            return Thresholds._make(
                np.concatenate([each[..., :1], each], axis=2) if each.shape[2] > 1 else each
                for each in thresholds
            )
        return thresholds

    def blocks(self, horizon: int, cuts: Sequence[int] = ()) -> Iterator[tuple[int, int]]:
        """(periods done, periods in the block) up to the frozen periods, with a break at each of `cuts`."""
        stop = int(min(horizon, self.frozen_from))
        starts = np.union1d(np.arange(0, stop, BLOCK), [*cuts, self.problem.horizon])
        starts = starts[starts < stop].astype(np.int64)
        for done, periods in zip(starts.tolist(), np.diff(starts, append=stop).tolist(), strict=True):
            tick()
            yield done, periods

    def decide(self, paths: Sequence[Path]) -> list[Decided]:
        """All paths advance together, so that they share each table."""
        found = [
            Decided(np.zeros(len(path.values), dtype=bool), np.zeros(len(path.values))) for path in paths
        ]
        budgets = np.full(len(paths), self.problem.budget)
        longest = max(len(path.values) for path in paths)
        for done, periods in self.blocks(longest):
            going = [row for row, path in enumerate(paths) if len(path.values) > done]
            low = max(int(budgets[going].min()) - periods, 0)
            thresholds = self.table(done, periods, low, int(budgets[going].max()))
            for row in going:
                self._advance(
                    thresholds,
                    low,
                    paths[row],
                    slice(done, done + periods),
                    budgets[row : row + 1],
                    found[row],
                )
        for row, path in enumerate(paths):
            for done in range(int(min(self.frozen_from, longest)), len(path.values), BLOCK):
                if done == self.frozen_from:
                    thresholds = self.table(done, 1, max(int(budgets[row]), 1), int(budgets[row]))
                low = max(int(budgets[row]) - BLOCK, 0)
                self._advance(
                    thresholds, low, path, slice(done, done + BLOCK), budgets[row : row + 1], found[row]
                )
        return found

    def _advance(
        self, thresholds: Thresholds, low: int, path: Path, block: slice, budget: Ints, found: Decided
    ) -> None:
        values, before = path.values[block], int(budget[0])
        rows = np.arange(len(values))[:, None]
        reachable = np.arange(max(before - len(values), 0), before + 1)
        met = thresholds.at(rows, path.spells[block, None], reachable - low)
        wanted = met.cleared_by(values[:, None], path.coins[block, None])
        if self.problem.must_fill:
            wanted |= reachable >= self.problem.horizon - block.start - rows
        accepted = found.accepted[block]
        walk(
            np.where(wanted, 0.0, 1.0),
            int(reachable[0]),
            np.full((1, len(values)), 0.5),
            budget,
            accepted[None],
        )
        found.thresholds[block] = met.values[rows[:, 0], budget_before(before, accepted) - reachable[0]]

    def player(self, keys: Keys) -> Player:
        coins = uniforms(keys.coins, self.problem.horizon)
        frozen: list[Thresholds] = []

        def act(state: State) -> bool:
            t, budget = state.period - 1, int(state.stock[0])
            if not state.allowed.all():
                return bool(state.allowed[1])
            thresholds = frozen[0] if frozen else self.table(t, 1, budget, budget)
            frozen[:] = [thresholds] if t >= self.frozen_from else []
            met = thresholds.at(*np.array([0, state.spell, 0]))
            return bool(met.cleared_by(state.request, coins[t]))

        return act


class BackwardRule(ChangingTableRule):
    recursion: ClassVar[type[Backward]]

    @cached_property
    def program(self) -> Any:
        return self.recursion(self.problem.process, self.problem.usable_budget)

    def wanted(self, periods: Ints, budgets: Ints) -> Thresholds:
        return Thresholds(self.program.thresholds(periods, budgets) - self.problem.tie_tolerance)


class FromTable(ChangingTableRule):
    """A textbook rule, which plans for one distribution and a known horizon."""

    def __init__(self, inner: TableRule) -> None:
        super().__init__(inner.problem, inner.policy)
        self.inner = inner
        self.frozen_periods = inner.frozen_periods
        inner.prepare_for_any_budget()

    def wanted(self, periods: Ints, budgets: Ints) -> Thresholds:
        problem = self.problem
        # It is asked for the budgets within reach of the lowest given, which here have been allowed for.
        lowest = int(budgets[0]) + len(periods)
        table = self.inner.table(int(periods[0]), len(periods), lowest, int(budgets[-1]))
        if table.thresholds is None:
            thresholds = Thresholds.at_cutoffs(problem.values, table.cutoffs)
        else:
            thresholds = Thresholds(table.thresholds[:, None] - problem.tie_tolerance)
        plenty = (budgets >= problem.horizon - periods[:, None])[:, None]
        return Thresholds(np.where(plenty, -np.inf, thresholds.values), thresholds.ties)

    def frozen(self, budgets: Ints) -> Thresholds:
        return Thresholds.at_cutoffs(
            self.problem.values, frozen_cutoff(self.problem, self.frozen_periods, budgets)[None]
        )


class FromPaths(ChangingRule):
    """A textbook rule with no table, given the values as if they had been drawn as forecast."""

    def __init__(self, inner: OneResourceRule) -> None:
        super().__init__(inner.problem, inner.policy)
        self.inner = inner

    def decide(self, paths: Sequence[Path]) -> list[Decided]:
        return [self._decide_one(path) for path in paths]

    def _decide_one(self, path: Path) -> Decided:
        problem, length = self.problem, len(path.values)
        values = np.resize(path.values, problem.horizon)  # what follows the real end changes no decision
        quantiles = ranks(problem.values, values, np.resize(path.coins, problem.horizon))
        arrivals = Arrivals(quantiles[None], values[None], given=True)
        accepted, cutoffs, thresholds = self.inner.decide(
            arrivals, [path.keys], np.ones((1, len(values)), dtype=bool)
        ).row(0)
        thresholds = np.where(np.isnan(thresholds), problem.values.threshold(cutoffs), thresholds)
        budgets = budget_before(problem.budget, accepted)
        thresholds[budgets >= np.arange(problem.horizon, 0, -1)] = problem.floor
        late = path.values[problem.horizon :] >= problem.floor
        late &= np.cumsum(late) <= problem.budget - accepted.sum()
        return Decided(
            np.append(accepted[:length], late), np.append(thresholds[:length], np.zeros(len(late)))
        )


class FromMenus(ChangingRule):
    """Any policy that reads only the menus. It goes on deciding for itself past the forecast's horizon."""

    def __init__(self, inner: Rule) -> None:
        super().__init__(inner.problem, inner.policy)
        self.inner = inner

    def decide(self, paths: Sequence[Path]) -> list[Decided]:
        found = []
        for path in paths:
            quantiles = ranks(self.problem.values, path.values, 1 - path.coins)
            menus = menus_of(self.problem, path.values, quantiles)._replace(spells=path.spells)
            actions, prices = self.inner.choose(menus, path.keys)
            found.append(
                Decided(actions == 1, np.full(len(actions), np.nan) if prices is None else prices[:, 0])
            )
        return found
