"""The kinds of rule for matching. Each gives every resource a price, or reads a plan, and picks an action."""

import math
from collections.abc import Callable, Iterator
from typing import ClassVar

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.progress import tick
from drama_core._utils.randomness import substream, uniform_rows
from drama_core.problems.matching.borders import MAX_NODES, Borders
from drama_core.problems.matching.loops import FRESH, GIVEN, KEPT, Futures, Path, by_fluid, by_futures
from drama_core.problems.matching.setting import Setting
from drama_core.problems.matching.transport import Plan
from drama_core.problems.menus import Menus, Player
from drama_core.problems.policy import Keys, Policy, State
from drama_core.problems.rule import ActRule, Rule
from drama_core.problems.sampling import SamplingPolicy

Advance = Callable[[int, int], None]
"""Decides the periods from one number up to another."""

WORK_BETWEEN_TICKS = 2_000_000
WORTH_COMPILING = 0.1  # seconds a path by the general solver


class MatchingRule(Rule):
    """It works on the settled problem. `decide_any_length` and `player` count resources as listed."""

    problem: Setting

    def __init__(self, problem: Setting, policy: Policy) -> None:
        super().__init__(problem.settled, policy)
        self.nodes = problem.nodes

    def begin(self, path: Path, keys: Keys) -> Advance:
        raise NotImplementedError

    def stretches(self) -> Iterator[tuple[int, int]]:
        """Runs of periods that are short enough to stop between. The plan moves most near the end."""
        start, periods = 0, self.problem.decided
        while start < periods:
            stop = start + max(1, (periods - start) // 10)
            yield start, stop
            start = stop

    def decide(self, arrivals: Ints, keys: Keys) -> Path:
        path = Path.start(self.problem, arrivals)
        advance = self.begin(path, keys)
        for start, stop in self.stretches():
            tick()
            advance(start, stop)
        return path

    def decide_any_length(self, arrivals: Ints, keys: Keys) -> tuple[Ints, Floats]:
        """Actions and prices. Past the forecast's horizon, each period is taken for the last."""
        problem = self.problem
        planned = self.decide(np.resize(arrivals, problem.horizon), keys)
        actions = np.zeros(len(arrivals), dtype=np.int64)
        prices = np.zeros((len(arrivals), len(problem.stock)))
        periods = min(len(arrivals), problem.decided)
        actions[:periods] = planned.actions[:periods]
        prices[:periods] = planned.prices[:periods, 1:]
        stock = problem.stock - np.bincount(actions, minlength=len(problem.stock) + 1)[1:]
        for t in range(problem.horizon, len(arrivals)):
            rewards = np.where(stock > 0, problem.rewards[arrivals[t]], -np.inf)
            if rewards.max() >= 0 or (problem.must_serve and stock.any()):
                actions[t] = 1 + rewards.argmax()
                stock[actions[t] - 1] -= 1
        return self.nodes[actions], prices[:, np.argsort(self.nodes[1:])]

    def player(self, keys: Keys) -> Player:
        path = Path.start(self.problem, np.zeros(self.problem.horizon, dtype=np.int64))
        advance = self.begin(path, keys)
        done = 0

        def act(state: State) -> int:
            nonlocal done
            t = state.period - 1
            if t >= self.problem.decided:
                return 0
            path.arrivals[done:t] = state.history[done:]
            path.arrivals[t] = state.request
            advance(done, t)  # periods in which it was not asked still shorten its futures
            path.stock[1:] = np.minimum(state.stock[self.nodes[1:] - 1], self.problem.horizon + 1)
            path.prices[t] = 0.0
            advance(t, t + 1)
            done = t + 1
            return int(self.nodes[path.actions[t]])

        return act


class PlanRule(MatchingRule):
    """Reads the fluid plan in one of the ways that `by_fluid` knows."""

    reading: ClassVar[int]
    replans: ClassVar[bool] = False

    def begin(self, path: Path, keys: Keys) -> Advance:
        plan = self.problem.fluid.clone()
        if not self.moves_borders():
            return lambda start, stop: by_fluid(plan, path, self.reading, keys.coins, start, stop)
        borders = Borders(plan)
        return lambda start, stop: borders.decide(path, self.reading, keys.coins, start, stop)

    def moves_borders(self) -> bool:
        """Whether the plan is large enough for a solver of its own."""
        fits = self.problem.gains.shape[1] <= MAX_NODES
        return fits and self.general_solver_seconds() > WORTH_COMPILING

    def general_solver_seconds(self) -> float:
        types, nodes = self.problem.gains.shape
        horizon = self.problem.horizon
        return self.replans * nodes**1.7 * (7e-8 * types * math.log(horizon + 1) + 1e-7 * horizon)


class FuturesRule(MatchingRule):
    """Prices each resource in sampled futures: at the last unit's worth, or the `midpoint` of the duals."""

    policy: SamplingPolicy
    midpoint: ClassVar[bool]

    @property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        return (self.policy.note,)

    def stretches(self) -> Iterator[tuple[int, int]]:
        periods = self.problem.decided
        each = self.policy.most(self.problem.horizon) * (100 if self.policy.kept else periods + 100)
        step = max(1, WORK_BETWEEN_TICKS // each)
        return ((start, min(start + step, periods)) for start in range(0, periods, step))

    def begin(self, path: Path, keys: Keys) -> Advance:
        problem, policy = self.problem, self.policy
        periods = problem.decided
        counts = policy.schedule(problem.horizon)
        most = int(counts.max())
        if policy.kept:
            draws = uniform_rows(np.array([substream(keys.futures, k) for k in range(most)]), 0, periods)
            plan = problem.plan_for(np.searchsorted(problem.cumulative, draws), first=1)
        else:
            plan = Plan.empty(problem.gains, most if policy.simulator else 1, periods, problem.fluid.price[0])
        mode = KEPT if policy.kept else GIVEN if policy.simulator else FRESH
        futures = Futures(
            mode, self.midpoint, counts, problem.cumulative, problem.guide, np.ones(periods), keys.futures
        )
        simulator = policy.simulator
        if not simulator:
            return lambda start, stop: by_futures(plan, path, futures, start, stop)
        rng = np.random.default_rng(keys.futures)

        def with_simulator(start: int, stop: int) -> None:
            for t in range(start, stop):
                tick()
                to_come = problem.horizon - t - 1
                for k in range(counts[t] if to_come else 0):
                    future = simulator(path.arrivals[: t + 1].copy(), to_come, rng)
                    types = problem.checked(future, "The simulator's types", to_come)
                    plan.types[k, t + 1 : -1] = types[: periods - t - 1]
                by_futures(plan, path, futures, t, t + 1)

        return with_simulator


class FromMenus(MatchingRule):
    """Any policy that reads only the menus."""

    def __init__(self, inner: Rule) -> None:
        Rule.__init__(self, inner.problem, inner.policy)
        self.inner = inner
        # A policy's own `act` is promised the actions as they are listed.
        self.nodes = np.sort(self.problem.nodes) if isinstance(inner, ActRule) else self.problem.nodes

    def decide_any_length(self, arrivals: Ints, keys: Keys) -> tuple[Ints, Floats]:
        problem = self.problem
        periods, resources = len(arrivals), len(problem.stock)
        menus = Menus(
            requests=arrivals,
            quantiles=np.full(periods, np.nan),
            rewards=np.pad(problem.rewards[arrivals], ((0, 0), (1, 0))).take(self.nodes, axis=1),
            usage=np.eye(resources + 1, resources, -1, dtype=np.int64)[None, self.nodes],
            kinds=np.zeros(periods, dtype=np.int64),
            sizes=np.full(periods, resources + 1),
            stock=problem.stock,
            rounding=np.zeros(resources),
            must_serve=problem.must_serve,
        )
        actions, prices = self.inner.choose(menus, keys)
        return self.nodes[actions], np.full((periods, resources), np.nan) if prices is None else prices
