"""The network policies. A rule sees only the present and the past, and only requests that fit."""

import math
from typing import Any, NamedTuple

import numpy as np

from drama_core.arrays import Floats, Ints
from drama_core.errors import InputError
from drama_core.network.fluid import Fluid, Plan
from drama_core.network.futures import Futures
from drama_core.network.setting import Setting
from drama_core.policies import IRT, BidPrice, BoundaryAttracted, DualAveraging, Policy, Sampling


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


class Rule:
    def begin_period(self, t: int, capacity: Floats) -> None:
        """Called every period, with or without a request."""

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        raise NotImplementedError


def at_price(problem: Setting, offer: Offer, price: float) -> Verdict:
    return Verdict(offer.reward >= price - problem.tolerance, price)


class FluidRule(Rule):
    """Accept the planned share of each type: the best rewards, or by a coin if the reward is fixed."""

    def __init__(self, problem: Setting, policy: Any, key: int) -> None:
        self.problem, self.policy, self.fluid = problem, policy, Fluid(problem)
        self.solves, self.solved_at = self.solve_times(), 0
        self.plan: Plan

    def solve_times(self) -> set[int] | None:
        """The periods in which to plan; None for each one that needs it."""
        return None

    def adjusted(self, share: float, periods_left: int) -> float:
        """The share to accept, given the planned one and the periods left when it was planned."""
        return share

    def begin_period(self, t: int, capacity: Floats) -> None:
        if self.solves is not None and t in self.solves:
            self.plan, self.solved_at = self.fluid.plan(t, capacity), t

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        if self.solves is None:
            self.plan, self.solved_at = self.fluid.plan(offer.t, capacity), offer.t
        problem, kind, price = self.problem, offer.history[-1], float(self.plan.duals @ offer.usage)
        if problem.consumption_high is not None or isinstance(self.policy, BidPrice):
            return at_price(problem, offer, price)  # with continuous consumption, prices are the plan
        cutoff = 1 - self.adjusted(float(self.plan.shares[kind]), problem.horizon - self.solved_at)
        if problem.distributions is not None:
            price = float(problem.distributions[kind].threshold(cutoff))
        return Verdict(offer.quantile >= cutoff and offer.reward >= 0, price)


class StaticRule(FluidRule):
    def solve_times(self) -> set[int]:
        return {0}


class BidPriceRule(FluidRule):
    def solve_times(self) -> set[int] | None:
        times = self.policy.resolves and min(self.policy.resolves, self.problem.horizon)
        return {part * self.problem.horizon // times for part in range(times)} if times else None


class BayesRule(FluidRule):
    def solve_times(self) -> None:
        _require_few_types(self.problem, self.policy)

    def adjusted(self, share: float, periods_left: int) -> float:
        return float(share >= 0.5 - 1e-9)


class IRTRule(FluidRule):
    def solve_times(self) -> set[int]:
        _require_few_types(self.problem, self.policy)
        horizon = self.problem.horizon
        epochs = math.ceil(math.log(math.log(horizon)) / math.log(1.2)) if horizon > 2 else 0
        lengths = [math.floor(horizon ** ((5 / 6) ** u) + 1e-9) for u in range(epochs + 1)]
        self.last_length = lengths[-1]
        return {horizon - length for length in lengths}

    def adjusted(self, share: float, periods_left: int) -> float:
        margin = 0.0 if periods_left == self.last_length else periods_left**-0.25
        return 0.0 if share < margin else 1.0 if share > 1 - margin else share


class BoundaryRule(FluidRule):
    policy: BoundaryAttracted

    def solve_times(self) -> None:
        if self.problem.distributions is None or self.problem.consumption_high is not None:
            raise InputError(
                "Boundary Attracted does not apply here: it needs continuous rewards and fixed consumption. "
                "Use the Bayes Selector for fixed rewards, or CE."
            )

    def adjusted(self, share: float, periods_left: int) -> float:
        margin = 2 * self.policy.kappa * math.sqrt(math.log(periods_left) / periods_left)
        return 1.0 if share >= 1 - margin else 0.0 if share <= margin else share


class SamplingRule(Rule):
    """RAMS asks what the consumption would cost the futures; dual averaging, its first-order estimate."""

    def __init__(self, problem: Setting, policy: Sampling, key: int) -> None:
        self.problem, self.futures, self.by_duals = (
            problem,
            Futures(problem, policy, key),
            isinstance(policy, DualAveraging),
        )

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        if offer.t == self.problem.horizon - 1:
            return at_price(self.problem, offer, 0.0)
        futures = self.futures.after(offer.history)
        if self.by_duals:
            return at_price(self.problem, offer, float(futures.duals(capacity) @ offer.usage))
        cost = futures.value(capacity) - futures.value(np.maximum(capacity - offer.usage, 0.0))
        return at_price(self.problem, offer, float(cost))


def _require_few_types(problem: Setting, policy: Policy) -> None:
    if not problem.few_types:
        raise InputError(
            f"{'IRT' if isinstance(policy, IRT) else 'The Bayes Selector'} does not apply here: "
            "it needs a fixed reward and consumption for each type. Use CE or RAMS."
        )
