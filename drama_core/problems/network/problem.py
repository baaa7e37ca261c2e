"""Network revenue management (Sections 2 and 5 and Appendix E of Besbes, Kanoria and Kumar)."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.randomness import Purpose, stream
from drama_core.distributions.pieces import moments_sample
from drama_core.problems.intervals import tail_skewness
from drama_core.problems.network import optimal, variance_reduction
from drama_core.problems.network.fluid import fluid_bound
from drama_core.problems.network.forecast import as_seen, expected_rewards, product_order
from drama_core.problems.network.hindsight import Hindsight
from drama_core.problems.network.rules import Decisions, FromMenus, NetworkRule
from drama_core.problems.network.setting import NO_REQUEST, Requests, Setting
from drama_core.problems.policy import Keys, Policy
from drama_core.problems.problem import Problem, in_parts
from drama_core.problems.results import Outcomes, Run, Sampled
from drama_core.problems.rule import rule_for

NUMBERS_AT_ONCE = 600_000


@dataclass(frozen=True, eq=False, repr=False)
class NetworkRun(Run):
    """`capacity` is what is left of each resource as each period begins, and `final_capacity` at the end."""

    capacity: Floats = field(default_factory=lambda: np.empty(0))
    final_capacity: Floats = field(default_factory=lambda: np.empty(0), kw_only=True)


class Network(Setting, Problem):
    """Network revenue management: each request uses several resources at once.

    Action 0 rejects a request. Action 1 accepts it, and is allowed only if it fits.

    Parameters
    ----------
    rewards : sequence of float or Distribution
        What a request of each type earns.
    consumption : array_like, shape (types, resources)
        How much of each resource it uses.
    probabilities : array_like, shape (types,) or (horizon, types)
        The chance of each type, in every period or with a row for each. What a row lacks of 1 is the
        chance of no request, which has type -1.
    capacity : array_like, shape (resources,)
        The stock of each resource.
    horizon : int, optional
        The number of periods, T. It is needed unless `probabilities` has a row for each.
    consumption_high : array_like, optional
        If given, each amount is uniform between `consumption` and this table.
    products, resources : sequence of str, optional
        Names for the types and the resources.

    Examples
    --------
    Two flights have ten seats each, and the third fare takes a seat on both.

    >>> flights = dc.Network([1, 1, 3], [[1, 0], [0, 1], [1, 1]], [0.4, 0.4, 0.2], [10, 10], horizon=25)
    >>> round(dc.fluid_bound(flights), 6)
    25.0
    """

    family = "network"
    kind = "Network"

    def __repr__(self) -> str:
        types, resources = self.consumption.shape
        return f"Network({types:,} products, {resources:,} resources, horizon={self.horizon})"

    @property
    def first_stock(self) -> Floats:
        return self.capacity

    def rule(self, policy: Policy) -> NetworkRule:
        rule = rule_for(self.as_forecast(), policy)
        return rule if isinstance(rule, NetworkRule) else FromMenus(rule)

    def _misinformed(self, forecast: "Network") -> Self:
        order = product_order(self, forecast)
        found = copy.copy(self)
        found.forecast = Network(
            expected_rewards(self, forecast, order),
            self.consumption,
            forecast.probabilities[..., order],
            self.capacity,
            forecast.horizon,
            consumption_high=self.consumption_high,
            products=self.products,
            resources=self.resources,
        )
        return found

    def arrivals(self, seed: int, path: int = 0, given: Any = None) -> Requests:
        """Return the requests on one seeded path, or check and return those that are `given`."""
        key = stream(seed, path, Purpose.ARRIVALS)
        if given is None:
            return self.requests(self.draw_types(np.array([key]), 0)[0], key)
        return self.requests(self.checked(given, "The arrivals", self.horizon), key)

    def hindsight(self, requests: Requests) -> Hindsight:
        """Solve for the best choice among `requests` with all of them known in advance."""
        columns = requests.types if self.few_types else np.arange(self.horizon)
        options = [
            [column] if kind != NO_REQUEST else []
            for column, kind in zip(columns.tolist(), requests.types.tolist(), strict=True)
        ]
        table = (self.rewards, self.consumption) if self.few_types else (requests.rewards, requests.usage)
        return Hindsight(*table, options, self.capacity)

    def _decide(self, rule: NetworkRule, paths: list[Requests], keys: list[Keys]) -> Decisions:
        if self.forecast is not None:
            paths = [as_seen(self, self.as_forecast(), *each) for each in zip(paths, keys, strict=True)]
        return rule.decide(paths, keys)

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> NetworkRun:
        requests = self.arrivals(seed, path, arrivals)
        rule = self.rule(policy)
        (actions,), (thresholds,) = self._decide(rule, [requests], [Keys.of(seed, path)])
        hindsight = self.hindsight(requests)
        columns = {
            "period": np.arange(1, self.horizon + 1),
            "type": requests.types,
            "value": requests.rewards,
            "threshold": thresholds,
            "action": actions,
            "reward": requests.rewards * actions,
            "compensation": hindsight.compensations(actions),
        }
        steps = pd.DataFrame(columns)
        capacity = self.capacity_before(requests, actions)
        reward = float(steps["reward"].sum())
        left = capacity[-1] - actions[-1] * requests.usage[-1]
        return NetworkRun(
            policy, reward, hindsight.best, steps, rule.notes, capacity, final_capacity=left, problem=self
        )

    def _parts(
        self, policy: Policy, seed: int, indices: range
    ) -> Iterator[tuple[range, list[Requests], Ints, Outcomes]]:
        """Some paths' numbers, requests, actions and outcomes at a time."""
        rule = self.rule(policy)
        for part in in_parts(indices, NUMBERS_AT_ONCE // ((self.horizon + 50) * (4 + len(self.capacity)))):
            paths = [self.arrivals(seed, index) for index in part]
            actions = self._decide(rule, paths, [Keys.of(seed, index) for index in part]).actions
            earned = [(path.rewards * row).sum() for path, row in zip(paths, actions, strict=True)]
            best = [self.hindsight(path).best for path in paths]
            yield part, paths, actions, Outcomes(np.array(earned), np.array(best))

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        return Outcomes.join([outcomes for *_, outcomes in self._parts(policy, seed, indices)])

    def can_reduce_variance(self) -> bool:
        return optimal.is_cheap(self)

    def variance_reduced_sample(self, policy: Policy, seed: int, indices: range) -> Sampled:
        tables = optimal.OptimalTables(self)
        found = []
        for part, paths, actions, outcomes in self._parts(policy, seed, indices):
            keys = [stream(seed, index, Purpose.VARIANCE_REDUCTION) for index in part]
            found.append(variance_reduction.sampled(tables, paths, actions, outcomes, keys))
        return Sampled.join(found)

    def demand_skewness(self, sampled: Sampled) -> float:
        values, masses = self.rewards, self.expected_demand(0)
        if not masses.any():
            return 0.0
        if self.distributions is not None:
            points, chances = zip(*(moments_sample(each.table) for each in self.distributions), strict=True)
            values = np.concatenate(points)
            masses = np.concatenate(chances) * np.repeat(masses, [len(each) for each in chances])
        return tail_skewness(np.maximum(values, 0.0), masses)

    def optimal_value(self) -> float:
        return optimal.OptimalTables(self).value

    def fluid_bound(self) -> float:
        return fluid_bound(self)
