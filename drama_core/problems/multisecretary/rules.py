"""The kinds of rule for one resource."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.errors import InputError
from drama_core._utils.story import NEUTRAL, Story
from drama_core.problems.menus import Menus, Player
from drama_core.problems.multisecretary import paths
from drama_core.problems.multisecretary.backward import BackwardPass, Band, trusted_rewards
from drama_core.problems.multisecretary.cutoffs import Cutoffs, even_pace, frozen_cutoff
from drama_core.problems.multisecretary.exact import expected_reward, frozen_reward, regret_of
from drama_core.problems.multisecretary.paths import Arrivals, Decisions
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.policy import Keys, Policy, State
from drama_core.problems.results import Estimate
from drama_core.problems.rule import Rule


class Moment(NamedTuple):
    """A period of a run, with 0 < budget < periods_left. `threshold` is written out, with its unit."""

    periods_left: int
    budget: int
    threshold: str
    keys: Keys
    words: Story = NEUTRAL

    @property
    def stock(self) -> str:
        return (
            f"It has {self.words.count_items(self.budget)} for {self.words.count_requests(self.periods_left)}"
        )

    @property
    def cutoff(self) -> float:
        return float(even_pace(self.periods_left, self.budget))

    @property
    def pace(self) -> str:
        return f"{self.stock}, which is enough for the top {1 - self.cutoff:.1%} of values"


class Reason(NamedTuple):
    """Why a threshold is what it is: in words, and by a range of quantiles or by sampled thresholds."""

    text: str
    ball: tuple[float, float] | None = None
    draws: Floats = np.empty(0)


class OneResourceRule(Rule):
    problem: Setting
    has_recursion = False
    frozen_periods = 0
    paths_at_once = math.inf
    # The cost of finding one cut-off, in futures. None if the threshold may depend on the value that came.
    draws_per_cutoff: int | None = None

    def decide(self, arrivals: Arrivals, keys: Sequence[Keys], recorded: Bools) -> Decisions:
        """Paths, a row each. Only the `recorded` periods need a threshold."""
        raise NotImplementedError

    def then_static(self, player: Player) -> Player:
        """`player` until the frozen periods, and then the cut-off that even pace has at their start."""
        frozen: list[Floats] = []

        def act(state: State) -> bool:
            if state.periods_left > self.frozen_periods:
                return player(state)
            if not state.allowed.all():
                return bool(state.allowed[1])
            frozen[:] = frozen or [frozen_cutoff(self.problem, state.periods_left, int(state.stock[0]))]
            return bool(paths.clears(self.problem, state.request, np.array(state.quantile), frozen[0], None))

        return act

    def as_table(self) -> "TableRule | None":
        """The rule's threshold, or its mean, by time and budget alone, if there is such a thing."""
        return None

    def reason(self, moment: Moment) -> Reason:
        return Reason(f"{moment.stock}, its threshold is {moment.threshold}.")


class TableRule(Cutoffs, OneResourceRule):
    problem: Setting
    has_recursion = True
    draws_per_cutoff = 1
    # Whether `step_back` is defined. The cut-offs may then depend on the problem's size only through B / T.
    has_backward_pass = False
    depends_on_pace = False

    @property
    def strays_at_no_cost(self) -> bool:
        """Whether the stock leaves even pace only where V is linear, as when too few values are positive."""
        return self.problem.lowest_cutoff > 0

    def backward_pass_key(self) -> Hashable:
        """Equal for the problems on which the policy has the same V."""
        problem = self.problem
        pace = problem.usable_budget / problem.horizon if self.depends_on_pace else None
        return problem.values.fingerprint, problem.must_fill, bool(problem.origin), pace

    def drift(self, periods_left: Ints) -> Floats | float:
        """How far from even pace the rule may take the budget, beyond what chance does."""
        return 0.0

    def step_back(self, recursion: BackwardPass, stop: int) -> None:
        """Bring the pass to `stop` periods left."""
        raise NotImplementedError

    def as_table(self) -> "TableRule":
        return self

    def prepare_for_any_budget(self) -> None:
        """The arrivals will not be drawn from the values, so the budget may go anywhere."""

    def band(self, horizons: Ints, budgets: Ints) -> Band:
        return Band(horizons, budgets, self.drift)

    def expected_rewards(self, horizons: Ints, budgets: Ints) -> Floats:
        """By one backward pass, for sizes up to the problem's own horizon. Measured from its origin."""
        problem, tail = self.problem, self.frozen_periods
        rewards = np.empty(len(horizons))
        for horizon in np.unique(horizons[horizons <= tail]).tolist():
            rewards[horizons == horizon] = frozen_reward(problem, horizon, budgets[horizons == horizon])
        if (free := horizons > tail).any():
            sizes = horizons[free], budgets[free]
            forward = None if self.strays_at_no_cost else partial(expected_reward, self)
            rewards[free] = trusted_rewards(problem, self.band(*sizes), *sizes, self.step_back, tail, forward)
        return rewards

    def exact_estimates(self, problems: Sequence[Setting]) -> list[Estimate]:
        """The regret on problems that differ from the rule's own only in size, or else on its own."""
        if not self.has_backward_pass:
            return [regret_of(self.problem, expected_reward(self))]
        rewards = self.expected_rewards(*sizes_of(problems)).tolist()
        return [regret_of(each, reward, self.problem) for each, reward in zip(problems, rewards, strict=True)]

    def decide(self, arrivals: Arrivals, keys: Sequence[Keys], recorded: Bools) -> Decisions:
        if arrivals.given:
            self.prepare_for_any_budget()
        return paths.follow(self, arrivals)

    def player(self, keys: Keys) -> Player:
        self.prepare_for_any_budget()
        problem = self.problem

        def act(state: State) -> bool:
            budget = int(state.stock[0])
            if not state.allowed.all():
                return bool(state.allowed[1])
            if budget >= state.periods_left:
                return bool(state.request >= problem.floor)
            table = self.table(state.period - 1, 1, budget, budget)
            cutoff = table.cutoffs[0, -1]
            threshold = None if table.thresholds is None else table.thresholds[0, -1]
            return bool(paths.clears(problem, state.request, np.array(state.quantile), cutoff, threshold))

        return self.then_static(act)


class FromMenus(OneResourceRule):
    """Any policy that reads only the menus."""

    def __init__(self, inner: Rule) -> None:
        super().__init__(inner.problem, inner.policy)
        self.inner = inner
        self.notes = inner.notes

    def decide(self, arrivals: Arrivals, keys: Sequence[Keys], recorded: Bools) -> Decisions:
        accepted = np.empty(arrivals.values.shape, dtype=bool)
        thresholds = np.full(accepted.shape, np.nan)
        for row, values in enumerate(arrivals.values):
            menus = menus_of(self.problem, values, arrivals.quantiles[row])
            accepted[row], prices = self.inner.choose(menus, keys[row])
            if prices is not None:
                thresholds[row] = prices[:, 0]
        cutoffs = self.problem.values.mass_below(np.nan_to_num(thresholds))
        return Decisions(accepted, np.where(np.isnan(thresholds), np.nan, cutoffs), thresholds)


def sizes_of(problems: Sequence[Setting]) -> tuple[Ints, Ints]:
    return np.array([each.horizon for each in problems]), np.array([each.usable_budget for each in problems])


def on_average(make: Callable[[Any, Any], Rule]) -> Callable[[Any, Any], Rule]:
    """A textbook rule for changing demand, of which it sees only the average distribution."""

    def rule(problem: Setting, policy: Policy) -> Rule:
        if not problem.process.is_certain:
            raise InputError(
                f"{policy.name} does not apply here: it needs a known end. Use CE, RAMS or Optimal."
            )
        return make(problem.on_average, policy)

    return rule


def menus_of(problem: Setting, values: Floats, quantiles: Floats) -> Menus:
    return Menus(
        values,
        quantiles,
        rewards=np.column_stack([np.zeros(len(values)), values]),
        usage=np.array([[[0], [1]]]),
        kinds=np.zeros(len(values), dtype=np.int64),
        sizes=np.full(len(values), 2),
        stock=np.array([problem.budget]),
        rounding=np.zeros(1),
        must_fill=problem.must_fill,
    )
