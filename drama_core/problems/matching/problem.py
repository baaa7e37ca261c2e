"""Online matching (Section 2 of Besbes, Kanoria and Kumar)."""

import copy
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core._utils.randomness import Purpose, stream, uniforms
from drama_core.problems.intervals import tail_skewness
from drama_core.problems.matching import hindsight
from drama_core.problems.matching.forecast import on_real_types
from drama_core.problems.matching.rules import FromMenus, MatchingRule
from drama_core.problems.matching.setting import Setting
from drama_core.problems.policy import Keys, Policy
from drama_core.problems.problem import Problem
from drama_core.problems.results import Outcomes, Run, Sampled
from drama_core.problems.rule import rule_for


@dataclass(frozen=True, eq=False, repr=False)
class MatchingRun(Run):
    """`prices` is the policy's shadow price of each resource, a row a period."""

    prices: Floats = field(default_factory=lambda: np.empty(0), repr=False)


class Matching(Setting, Problem):
    """Online matching: each request may take one unit of any one resource.

    Action 0 rejects a request, and action k + 1 serves it from resource k. For warehouses on a map, use
    `fulfillment`, which builds one of these.

    Parameters
    ----------
    rewards : array_like, shape (types, resources)
        ``rewards[j, k]`` is what a request of type j earns from a unit of resource k.
    probabilities : array_like, shape (types,)
        The chance of each type in a period. They sum to 1.
    stock : array_like, shape (resources,)
        Whole numbers of units.
    horizon : int
        The number of requests, T.
    must_serve : bool, default False
        If true, neither a policy nor hindsight may reject a request while any stock is left.
    arrivals : array_like of int, optional
        The types that come, for a replay. Policies still plan with `probabilities`.

    Examples
    --------
    >>> problem = dc.Matching([[3, 2], [3, 0]], [0.5, 0.5], stock=[1, 1], horizon=2, arrivals=[0, 1])
    >>> dc.simulate(problem, dc.Nearest()).regret
    2.0
    """

    family = "matching"
    kind = "Matching"

    def __repr__(self) -> str:
        sizes = f"{len(self.rewards):,} types, stock={self.stock.tolist()}, horizon={self.horizon}"
        return f"{type(self).__name__}({sizes})"

    @property
    def first_stock(self) -> Ints:
        return self.stock

    def rule(self, policy: Policy) -> MatchingRule:
        rule = rule_for(self.as_forecast(), policy)
        return rule if isinstance(rule, MatchingRule) else FromMenus(rule)

    def _misinformed(self, forecast: "Matching") -> Self:
        rewards, chances = on_real_types(self, self._rewards_of(forecast), forecast.probabilities)
        same_types = len(chances) == len(self.probabilities)
        same_mix = same_types and np.allclose(chances, self.probabilities, rtol=1e-13, atol=0)
        if same_mix and forecast.horizon == self.horizon:
            return self
        found = copy.copy(self)
        found.forecast = planned = Matching(rewards, chances, self.stock, forecast.horizon, self.must_serve)
        planned.order = self.order
        return found

    def _rewards_of(self, forecast: "Matching") -> Floats:
        """The forecast's rewards, on this problem's scale."""
        return forecast.rewards

    def _decide(self, rule: MatchingRule, types: Ints, keys: Keys) -> tuple[Ints, Floats, Floats]:
        """Actions, prices and rewards for the periods in which there is a choice."""
        actions, prices = rule.decide_any_length(types, keys)
        actions = actions[: self.decided]
        return actions, prices[: self.decided], self.gains[types[: self.decided], actions]

    def as_forecast(self) -> Any:
        if self.forecast is not None or self.fixed_arrivals is None:
            return self.forecast or self
        self.settled.fluid  # noqa: B018 - solved before it is copied, so that every copy shares it
        forecast = copy.copy(self)
        forecast.fixed_arrivals = None
        return forecast

    def arrivals(self, seed: int, path: int = 0, given: Any = None) -> Ints:
        """Return the requests on one seeded path, or check and return those that are `given`."""
        if given is not None:
            return self.checked(given, "The arrivals", self.horizon)
        if self.fixed_arrivals is not None:
            return self.fixed_arrivals
        return np.searchsorted(self.cumulative, uniforms(stream(seed, path, Purpose.ARRIVALS), self.horizon))

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> MatchingRun:
        types = self.arrivals(seed, path, arrivals)
        rule = self.rule(policy)
        actions, prices, earned = self._decide(rule, types, Keys.of(seed, path))
        review = hindsight.review(self.settled, types, np.argsort(self.nodes)[actions])
        lost = 0, self.horizon - self.decided
        steps = pd.DataFrame(
            {
                "period": np.arange(1, self.horizon + 1),
                "type": types,
                "action": np.pad(actions, lost),
                "reward": np.pad(earned, lost),
                "compensation": np.pad(review.compensation, lost),
                "hindsight_action": np.pad(self.nodes[review.better_actions], lost),
            }
        )
        prices = np.pad(prices, (lost, (0, 0)))
        prices[self.stock_before(steps["action"].to_numpy()) == 0] = np.nan
        return MatchingRun(policy, float(earned.sum()), review.best, steps, rule.notes, prices, problem=self)

    def stock_before(self, actions: Ints) -> Ints:
        """Return each resource's stock as each period begins, given each period's action."""
        used = actions[:, None] == np.arange(1, len(self.stock) + 1)
        return self.stock - np.cumsum(used, axis=0) + used

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        rule = self.rule(policy)
        rows = []
        for path in indices:
            types = self.arrivals(seed, path)
            earned = self._decide(rule, types, Keys.of(seed, path))[2]
            rows.append((earned.sum(), hindsight.best_total(self.settled, types)))
        return Outcomes(*np.array(rows).T)

    def is_random(self) -> bool:
        return self.fixed_arrivals is None and super().is_random()

    def demand_skewness(self, sampled: Sampled) -> float:
        return self._skewness

    @cached_property
    def _skewness(self) -> float:
        # What is at stake: the best reward, or if all must be served, its lead over the worst.
        least = self.rewards.min(axis=1) if self.must_serve else 0.0
        return tail_skewness(np.maximum(self.rewards.max(axis=1) - least, 0.0), self.probabilities)

    def fluid_bound(self) -> float:
        return self.settled.fluid.value() * self.decided
