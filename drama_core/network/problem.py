"""Network revenue management (Sections 2 and 5 and Appendix E of Besbes, Kanoria and Kumar)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from drama_core import policies
from drama_core.arrays import Floats
from drama_core.network import rules
from drama_core.network.fluid import Fluid
from drama_core.network.hindsight import Hindsight
from drama_core.network.optimal import OptimalRule, table_shape
from drama_core.network.packing import unit_sizes
from drama_core.network.setting import NO_REQUEST, Requests, Setting
from drama_core.policies import Optimal, Policy, Sampling, rule_for
from drama_core.progress import tick
from drama_core.randomness import Purpose, stream
from drama_core.results import Outcomes, Problem, Run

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
        capacities = [self.capacity.copy() for _ in paths]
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
        notes = (policy.note, RELAXATION) if isinstance(policy, Sampling) else ()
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

    def optimal_value(self) -> float:
        return OptimalRule(self).value

    def fluid_bound(self) -> float:
        return Fluid(self, slices=1024).plan(0, self.capacity).value
