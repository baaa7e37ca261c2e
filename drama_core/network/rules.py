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

    def adjusted(self, kind: int, share: float, periods_left: int) -> float:
        """The share to accept, given the planned one and the periods left when it was planned."""
        return share

    def begin_period(self, t: int, capacity: Floats) -> None:
        if self.solves is not None and t in self.solves:
            self.plan, self.solved_at = self.fluid.plan(t, capacity), t

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        if self.solves is None:
            self.plan, self.solved_at = self.fluid.plan(offer.t, capacity), offer.t
        problem = self.problem
        kind = offer.history[-1]
        price = float(self.plan.duals @ offer.usage)
        if isinstance(self.policy, BidPrice) or not problem.expected_demand(self.solved_at)[kind]:
            return at_price(problem, offer, price)  # the plan has no share for a type it never expected
        if problem.consumption_high is not None:
            return self._by_price(offer, price)
        cutoff = 1 - self.adjusted(kind, float(self.plan.shares[kind]), problem.horizon - self.solved_at)
        if problem.distributions is not None:
            price = float(problem.distributions[kind].threshold(cutoff))
        return Verdict(offer.quantile >= cutoff and offer.reward >= 0, price)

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

    def adjusted(self, kind: int, share: float, periods_left: int) -> float:
        return float(share >= 0.5 - 1e-9)


class IRTRule(FluidRule):
    def solve_times(self) -> set[int]:
        _require_few_types(self.problem, self.policy)
        horizon = self.problem.horizon
        epochs = math.ceil(math.log(math.log(horizon)) / math.log(1.2)) if horizon > 2 else 0
        lengths = [math.floor(horizon ** ((5 / 6) ** u) + 1e-9) for u in range(epochs + 1)]
        self.last_length = lengths[-1]
        return {horizon - length for length in lengths}

    def adjusted(self, kind: int, share: float, periods_left: int) -> float:
        margin = 0.0 if periods_left == self.last_length else periods_left**-0.25
        return 0.0 if share < margin else 1.0 if share > 1 - margin else share


class BoundaryRule(FluidRule):
    policy: BoundaryAttracted

    def solve_times(self) -> None:
        if self.problem.consumption_high is not None:
            raise InputError(
                "Boundary Attracted does not apply here: it needs fixed consumption. Use CE or RAMS."
            )

    def adjusted(self, kind: int, share: float, periods_left: int) -> float:
        """The method assumes rewards with no gap, so each cluster is rounded as a type of its own."""
        margin = 2 * self.policy.kappa * math.sqrt(math.log(periods_left) / periods_left)
        if margin >= 1:
            return 1.0
        if self.problem.distributions is None:
            above, through = 0.0, 1.0
        else:
            gaps = self.problem.distributions[kind].gap_quantiles
            cluster = int(np.searchsorted(gaps, 1 - share))
            above = 1 - gaps[cluster] if cluster < len(gaps) else 0.0
            through = 1 - gaps[cluster - 1] if cluster else 1.0
        within = (share - above) / (through - above)
        return through if within >= 1 - margin else above if within <= margin else share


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
