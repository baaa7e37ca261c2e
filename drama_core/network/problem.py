"""Network revenue management (Sections 2 and 5 and Appendix E of Besbes, Kanoria and Kumar)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from drama_core import policies
from drama_core.arrays import Floats
from drama_core.distributions.pieces import moments_sample
from drama_core.intervals import skewness
from drama_core.network import rules, sharp
from drama_core.network.fluid import fluid_bound
from drama_core.network.hindsight import Hindsight
from drama_core.network.optimal import OptimalRule, is_cheap, table_shape
from drama_core.network.packing import unit_sizes
from drama_core.network.setting import NO_REQUEST, Requests, Setting
from drama_core.policies import Optimal, Policy, Sampling, rule_for
from drama_core.progress import tick
from drama_core.randomness import Purpose, stream
from drama_core.results import Outcomes, Problem, Run, Sampled

RULES: dict[type, Callable[[Setting, Any, int], rules.Rule]] = {
    policies.Static: rules.StaticRule,
    policies.CE: rules.FluidRule,
    policies.BayesSelector: rules.BayesRule,
    policies.IRT: rules.IRTRule,
    policies.BoundaryAttracted: rules.BoundaryRule,
    policies.BidPrice: rules.BidPriceRule,
    policies.DualAveraging: rules.SamplingRule,
    policies.RAMS: rules.SamplingRule,
    policies.Optimal: OptimalRule,
}
RELAXATION = "Each future is valued by its LP relaxation; the hindsight benchmark is the integer optimum."
SMALL_KAPPA = (
    "Boundary Attracted's guarantee needs a large κ that depends on the problem. "
    "The default of 0.1 suits short horizons, and lies outside that guarantee."
)
PERIODS_AT_ONCE = 500_000


@dataclass(frozen=True, eq=False)
class NetworkRun(Run):
    """`capacity` is what is left of each resource as each period begins."""

    capacity: Floats = field(default_factory=lambda: np.empty(0), repr=False)


class Network(Setting, Problem):
    """A request of type j earns `rewards[j]` and uses `consumption[j]`, if it is accepted and fits.

    A reward may be a distribution. With `consumption_high`, each amount is uniform between the two
    tables. `probabilities` is one row, or a row a period; what a row lacks of 1 is "no request",
    which has type -1.
    """

    def rule(self, policy: Policy, seed: int = 0, path: int = 0) -> rules.Rule:
        return rule_for(policy, RULES, "a network")(self, policy, stream(seed, path, Purpose.FUTURES))

    def check(self, policy: Policy) -> None:
        """Refuse a policy that does not apply, without running it."""
        if isinstance(policy, Optimal):
            table_shape(self)
        elif not isinstance(policy, Sampling):
            self.rule(policy)

    def arrivals(self, seed: int, path: int = 0, given: Any = None) -> Requests:
        key = stream(seed, path, Purpose.ARRIVALS)
        types = (
            self.draw_types(np.array([key]), 0)[0]
            if given is None
            else self.checked(given, "The arrivals", self.horizon)
        )
        return self.requests(types, key)

    def hindsight(self, requests: Requests) -> Hindsight:
        columns = requests.types if self.few_types else np.arange(self.horizon)
        options = [
            [column] if kind != NO_REQUEST else []
            for column, kind in zip(columns.tolist(), requests.types.tolist(), strict=True)
        ]
        table = (self.rewards, self.consumption) if self.few_types else (requests.rewards, requests.usage)
        return Hindsight(*table, options, self.capacity)

    def _decide(self, rule: rules.Rule, paths: Sequence[Requests]) -> tuple[Any, Floats]:
        """Actions and thresholds, a row a path. Only Optimal's rule may be given several paths."""
        actions, thresholds = (
            np.zeros((len(paths), self.horizon), dtype=np.int64),
            np.full((len(paths), self.horizon), np.nan),
        )
        capacities = [self.usable_capacity.copy() for _ in paths]
        rounding = 1e-9 * unit_sizes(
            self.consumption if self.consumption_high is None else self.consumption_high
        )
        for t in range(self.horizon):
            tick()
            for row, (path, capacity) in enumerate(zip(paths, capacities, strict=True)):
                rule.begin_period(t, capacity)
                if path.types[t] == NO_REQUEST:
                    continue
                usage = path.usage[t]
                if min((capacity - usage + rounding).tolist()) < 0:
                    thresholds[row, t] = np.inf
                    continue
                offer = rules.Offer(t, path.types[: t + 1], path.quantiles[t], path.rewards[t], usage)
                accept, thresholds[row, t] = rule.judge(offer, capacity)
                if accept:
                    actions[row, t] = 1
                    capacity -= usage
        return actions, thresholds

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> NetworkRun:
        requests = self.arrivals(seed, path, arrivals)
        (actions,), (thresholds,) = self._decide(self.rule(policy, seed, path), [requests])
        hindsight, used = self.hindsight(requests), requests.usage * actions[:, None]
        steps = pd.DataFrame(
            {
                "period": np.arange(1, self.horizon + 1),
                "type": requests.types,
                "value": requests.rewards,
                "threshold": thresholds,
                "action": actions,
                "reward": requests.rewards * actions,
                "compensation": hindsight.compensations(actions),
            }
        )
        notes: tuple[str, ...] = (policy.note, RELAXATION) if isinstance(policy, Sampling) else ()
        if isinstance(policy, policies.BoundaryAttracted):
            notes = (SMALL_KAPPA,)
        left = self.capacity - np.cumsum(used, axis=0) + used
        return NetworkRun(policy, float(steps["reward"].sum()), hindsight.best, steps, notes, left)

    def outcome(self, policy: Policy, seed: int, path: int) -> tuple[float, float]:
        return self._outcomes(self.rule(policy, seed, path), [self.arrivals(seed, path)])[0]

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        if not isinstance(policy, Optimal):
            return super().outcomes(policy, seed, indices)
        rule, size, found = self.rule(policy), max(1, PERIODS_AT_ONCE // (self.horizon + 50)), []
        for start in range(0, len(indices), size):
            found += self._outcomes(
                rule, [self.arrivals(seed, path) for path in indices[start : start + size]]
            )
        return Outcomes(*np.array(found).T)

    def _outcomes(self, rule: rules.Rule, paths: list[Requests]) -> list[tuple[float, float]]:
        actions = self._decide(rule, paths)[0]
        return [
            (float((path.rewards * row).sum()), self.hindsight(path).best)
            for path, row in zip(paths, actions, strict=True)
        ]

    def has_sharp_estimate(self) -> bool:
        return is_cheap(self)

    def sharp_outcomes(self, policy: Policy, seed: int, indices: range) -> Sampled:
        optimal = OptimalRule(self)
        size = max(1, PERIODS_AT_ONCE // (5 * (self.horizon + 50)))
        parts = (indices[start : start + size] for start in range(0, len(indices), size))
        return Sampled.join([self._sharp_part(optimal, policy, seed, part) for part in parts])

    def _sharp_part(self, optimal: OptimalRule, policy: Policy, seed: int, indices: range) -> Sampled:
        paths = [self.arrivals(seed, index) for index in indices]
        if isinstance(policy, Optimal):
            actions = self._decide(optimal, paths)[0]
        else:
            each_path = zip(indices, paths, strict=True)
            actions = np.vstack(
                [self._decide(self.rule(policy, seed, i), [path])[0] for i, path in each_path]
            )
        earned = np.array([(path.rewards * row).sum() for path, row in zip(paths, actions, strict=True)])
        best = np.array([self.hindsight(path).best for path in paths])
        given_away, earned_by_optimal = sharp.against_optimal(optimal, paths, actions)
        floor = best - earned_by_optimal
        if self.stationary and self.vertices is not None:
            keys = (stream(seed, index, Purpose.AUDIT) for index in indices)
            expected = [sharp.expected_hindsight(self, *each) for each in zip(paths, best, keys, strict=True)]
            floor = np.array(expected) - optimal.value
        scores = floor + given_away
        return Sampled(earned, best, np.where(np.abs(scores) > 1e-12 * abs(optimal.value), scores, 0.0))

    def skewness(self) -> float:
        demand = self.expected_demand(0)
        values, masses = self.rewards, demand
        if self.distributions is not None:
            samples = [moments_sample(each.table) for each in self.distributions]
            values = np.concatenate([points for points, _ in samples])
            masses = np.concatenate(
                [chances * count for (_, chances), count in zip(samples, demand, strict=True)]
            )
        return skewness(np.maximum(values, 0.0), masses) if demand.any() else 0.0

    def optimal_value(self) -> float:
        return OptimalRule(self).value

    def fluid_bound(self) -> float:
        return fluid_bound(self)
