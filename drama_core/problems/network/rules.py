"""The kinds of rule for a network. A rule sees only the present and the past, and only requests that fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import tick
from drama_core.problems.menus import Menus, Player
from drama_core.problems.network.fluid import Fluid, Plan
from drama_core.problems.network.futures import Futures, Valuation
from drama_core.problems.network.setting import NO_REQUEST, Requests, Setting
from drama_core.problems.policy import Keys, State
from drama_core.problems.rule import Rule
from drama_core.problems.sampling import SamplingPolicy

RELAXATION = "Each future is valued by its LP relaxation; the hindsight benchmark is the integer optimum."


class Offer(NamedTuple):
    """The request of period `t`, counted from 0. `history` ends with its type."""

    t: int
    history: Ints
    quantile: float
    reward: float
    usage: Floats


class Verdict(NamedTuple):
    """`threshold` is the price asked. A rule that tosses a coin gives the fluid price there."""

    accept: bool
    threshold: float


class Decisions(NamedTuple):
    """A row a path."""

    actions: Ints
    thresholds: Floats


class NetworkRule(Rule):
    problem: Setting
    remembers = True  # whether it holds anything of a path; if not, many paths advance together

    def begin(self, keys: Keys) -> None:
        """Called before each path."""

    def begin_period(self, t: int, capacity: Floats) -> None:
        """Called every period, with or without a request."""

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        raise NotImplementedError

    def at_price(self, offer: Offer, price: float) -> Verdict:
        return Verdict(offer.reward >= price - self.problem.tolerance, price)

    def decide(self, paths: Sequence[Requests], keys: Sequence[Keys]) -> Decisions:
        shape = len(paths), len(paths[0].types)
        found = Decisions(np.zeros(shape, dtype=np.int64), np.full(shape, np.nan))
        rows = range(len(paths))
        for together in [[row] for row in rows] if self.remembers else [list(rows)]:
            self.begin(keys[together[0]])
            self._advance({row: paths[row] for row in together}, found)
        return found

    def _advance(self, paths: dict[int, Requests], found: Decisions) -> None:
        problem = self.problem
        capacities = {row: problem.usable_capacity.copy() for row in paths}
        for t in range(found.actions.shape[1]):
            tick()
            planned = t < problem.horizon  # past the forecast's horizon, each period is taken for the last
            for row, path in paths.items():
                capacity, usage = capacities[row], path.usage[t]
                if planned:
                    self.begin_period(t, capacity)
                if path.types[t] == NO_REQUEST:
                    continue
                if min((capacity - usage + problem.rounding).tolist()) < 0:
                    found.thresholds[row, t] = np.inf
                    continue
                offer = Offer(t, path.types[: t + 1], path.quantiles[t], path.rewards[t], usage)
                accept, found.thresholds[row, t] = (
                    self.judge(offer, capacity) if planned else self.at_price(offer, 0.0)
                )
                if accept:
                    found.actions[row, t] = 1
                    capacity -= usage

    def player(self, keys: Keys) -> Player:
        self.begin(keys)
        unfillable = self.problem.capacity - self.problem.usable_capacity

        def act(state: State) -> bool:
            t, capacity = state.period - 1, state.stock - unfillable
            self.begin_period(t, capacity)
            if not state.allowed[1]:
                return False
            history = np.append(state.history, state.request)
            offer = Offer(t, history, state.quantile, state.rewards[1], state.consumption[1])
            return bool(self.judge(offer, capacity).accept)

        return act


class FluidRule(NetworkRule):
    """Accept the planned share of each type: the best rewards, or by a coin if the reward is fixed."""

    plan: Plan
    solved_at: int

    @cached_property
    def solves(self) -> set[int] | None:
        return self.solve_times()

    def solve_times(self) -> set[int] | None:
        """The periods in which to plan; None for each one that needs it."""
        return None

    def adjusted(self, kind: int, share: float, periods_left: int) -> float:
        """The share to accept, given the planned one and the periods left when it was planned."""
        return share

    def expected_demand(self, t: int) -> Floats:
        return self.problem.expected_demand(t)

    def begin(self, keys: Keys) -> None:
        self.fluid = Fluid(self.problem)  # a solver left warm by another path might end at another optimum
        self.solved_at = -1

    def begin_period(self, t: int, capacity: Floats) -> None:
        if self.solves is not None and (t in self.solves or self.solved_at < 0):
            self._solve(t, capacity)

    def _solve(self, t: int, capacity: Floats) -> None:
        self.plan = self.fluid.plan(self.expected_demand(t), capacity)
        self.solved_at = t

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        if self.solves is None:
            self._solve(offer.t, capacity)
        return self.by_plan(offer, float(self.plan.duals @ offer.usage))

    def by_plan(self, offer: Offer, price: float) -> Verdict:
        problem, kind = self.problem, offer.history[-1]
        if not self.expected_demand(self.solved_at)[kind]:
            return self.at_price(offer, price)  # the plan has no share for a type that it never expected
        if not 0 < offer.quantile < 1:
            return self.at_price(offer, price)  # nor for a reward beyond all that it expected
        if problem.consumption_high is not None:
            return self._by_price(offer, price)
        cutoff = 1 - self.adjusted(kind, float(self.plan.shares[kind]), problem.horizon - self.solved_at)
        wanted = offer.quantile >= cutoff
        if problem.distributions is not None:
            price = float(problem.distributions[kind].threshold(cutoff))
            if abs(offer.quantile - cutoff) < 1e-12:  # the reward lies in the gap that holds the threshold
                wanted = offer.reward >= price
        return Verdict(wanted and offer.reward >= 0, price)

    def _by_price(self, offer: Offer, price: float) -> Verdict:
        """With continuous consumption the prices are the plan, but for requests that just meet theirs."""
        if abs(offer.reward - price) > self.problem.tolerance:
            return Verdict(offer.reward > price, price)
        kind, coin = offer.history[-1], offer.quantile
        if self.problem.distributions is not None:
            values = self.problem.distributions[kind]
            below = float(values.mass_below(offer.reward))
            coin = (coin - below) / max(float(values.cdf(offer.reward)) - below, 1e-300)
        return Verdict(coin >= 1 - self.fluid.share_at_price(self.plan, kind), price)


class FuturesRule(NetworkRule):
    """Asks sampled futures what the request's consumption is worth."""

    policy: SamplingPolicy

    def __init__(self, problem: Setting, policy: SamplingPolicy) -> None:
        super().__init__(problem, policy)
        self.notes = (policy.note, RELAXATION)

    def price(self, futures: Valuation, capacity: Floats, usage: Floats) -> float:
        raise NotImplementedError

    def begin(self, keys: Keys) -> None:
        self.futures = Futures(self.problem, self.policy, keys.futures)

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        if offer.t == self.problem.horizon - 1:
            return self.at_price(offer, 0.0)
        return self.at_price(offer, self.price(self.futures.after(offer.history), capacity, offer.usage))


class FromMenus(NetworkRule):
    """Any policy that reads only the menus."""

    def __init__(self, inner: Rule) -> None:
        super().__init__(inner.problem, inner.policy)
        self.inner = inner

    def decide(self, paths: Sequence[Requests], keys: Sequence[Keys]) -> Decisions:
        rows = [self._decide_one(path, each) for path, each in zip(paths, keys, strict=True)]
        return Decisions(*map(np.array, zip(*rows, strict=True)))

    def _decide_one(self, path: Requests, keys: Keys) -> tuple[Ints, Floats]:
        problem = self.problem
        came = path.types != NO_REQUEST
        menus = Menus(
            requests=path.types,
            quantiles=path.quantiles,
            rewards=np.pad(path.rewards[:, None], ((0, 0), (1, 0))),
            usage=np.pad(path.usage[:, None], ((0, 0), (1, 0), (0, 0))),
            kinds=np.arange(len(came)),
            sizes=1 + came,
            stock=problem.capacity,
            rounding=problem.rounding,
        )
        actions, prices = self.inner.choose(menus, keys)
        thresholds = np.full(len(came), np.nan) if prices is None else (prices * path.usage).sum(axis=1)
        left = problem.capacity_before(path, actions)
        thresholds[(left - path.usage + problem.rounding < 0).any(axis=1)] = np.inf
        return actions, np.where(came, thresholds, np.nan)
