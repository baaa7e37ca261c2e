"""The multisecretary problem (Section 2 of Besbes, Kanoria and Kumar)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from drama_core.arrays import Floats
from drama_core.errors import InputError, finite_array
from drama_core.multisecretary import hindsight, paths, rams
from drama_core.multisecretary.cutoffs import frozen_periods
from drama_core.multisecretary.exact import expected_reward
from drama_core.multisecretary.optimal import OptimalRule
from drama_core.multisecretary.order_statistics import expected_hindsight
from drama_core.multisecretary.rules import CERule, CwGRule, ExpectedFutureRule, StaticRule, ThresholdRule
from drama_core.multisecretary.setting import Setting
from drama_core.policies import CE, RAMS, CwG, Optimal, Policy, Static, rule_for
from drama_core.progress import tick
from drama_core.randomness import Purpose, stream, uniform_rows, uniforms
from drama_core.results import Outcomes, Problem, Run

RULES: dict[type, Callable[[Setting, Any], ThresholdRule]] = {
    Static: lambda problem, policy: StaticRule(),
    CE: lambda problem, policy: CERule(),
    CwG: lambda problem, policy: CwGRule(policy),
    RAMS: lambda problem, policy: ExpectedFutureRule(),
    Optimal: lambda problem, policy: OptimalRule(problem),
    ThresholdRule: lambda problem, policy: policy,
}
PATHS_AT_ONCE = 4096
VALUES_AT_ONCE = 150_000


@dataclass(frozen=True, eq=False)
class ThresholdRun(Run):
    """`hindsight_threshold` is the path's B-th largest value; the last `frozen_periods` are static."""

    hindsight_threshold: float = np.inf
    hindsight_cutoff: float = 1.0
    frozen_periods: int = 0


class Multisecretary(Setting, Problem):
    """`horizon` independent draws from `values`, of which at most `budget` may be accepted.

    A negative value is never accepted, unless `must_fill` demands that the whole budget be used.
    That is the two-warehouse problem: what one warehouse cannot ship, the other must.
    """

    def rule(self, policy: Policy) -> ThresholdRule:
        if not self.has_recursion(policy):
            raise InputError("RAMS with finitely many futures has no exact recursion. Use dc.regret.")
        return rule_for(policy, RULES, "a multisecretary problem")(self, policy)

    def has_recursion(self, policy: Policy) -> bool:
        return not isinstance(policy, RAMS) or policy.unlimited

    def exact_regret(self, policy: Policy) -> float:
        rule = self.rule(policy)
        reward = rule.value if isinstance(rule, OptimalRule) else expected_reward(self, rule)
        best = expected_hindsight(self.worth, self.horizon, self.budget)
        spread = self.values.high - self.values.low
        rounding = 1e-13 * spread * self.horizon + 1e-15 * abs(best)
        return best - reward if spread and best - reward > rounding else 0.0

    def optimal_value(self) -> float:
        return OptimalRule(self).value

    def fluid_bound(self) -> float:
        return self.horizon * float(self.worth.tail_integral(1 - self.usable_budget / self.horizon))

    def arrivals(self, seed: int, path: int = 0, given: Any = None) -> tuple[Floats, Floats]:
        """A path's quantiles and values. Given values get quantiles that break ties at random."""
        quantiles = uniforms(stream(seed, path, Purpose.ARRIVALS), self.horizon)
        if given is None:
            return quantiles, self.values.quantile(quantiles)
        values = finite_array(given, "The arrivals")
        if len(values) != self.horizon:
            raise InputError(f"There are {len(values)} arrivals for {self.horizon} periods. Give one each.")
        if values.min() < min(self.values.low, 0.0) and not self.must_fill:
            raise InputError(
                f"The arrival {values.min():g} is negative and lies below the distribution. "
                "Widen the distribution."
            )
        below = self.values.mass_below(values)
        return below + quantiles * (self.values.cdf(values) - below), values

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> ThresholdRun:
        quantiles, values = self.arrivals(seed, path, arrivals)
        if isinstance(policy, RAMS) and not policy.unlimited:
            decisions, tail = rams.follow(self, policy, values, stream(seed, path, Purpose.FUTURES)), 0
        else:
            rule = self.rule(policy)
            decisions, tail = paths.follow(self, rule, quantiles), frozen_periods(self, rule)
            del rule  # Optimal's tables are large, and scoring needs the room
        return self.score(policy, quantiles, values, decisions, tail)

    def score(
        self, policy: Policy, quantiles: Floats, values: Floats, decisions: paths.Decisions, tail: int = 0
    ) -> ThresholdRun:
        """Set decisions against hindsight."""
        accepted, cutoffs, thresholds = decisions
        budget, left = paths.budget_before(self.budget, accepted), np.arange(self.horizon, 0, -1)
        plenty = (budget >= left) & ((left > tail) | self.must_fill)
        thresholds = np.where(plenty, self.worth.low, np.maximum(thresholds, self.worth.low))
        cutoffs = np.where(plenty, self.lowest_cutoff, cutoffs)
        to_go = hindsight.to_go(self, values, accepted)
        steps = pd.DataFrame(
            {
                "period": np.arange(1, self.horizon + 1),
                "value": values,
                "quantile": quantiles,
                "budget": budget,
                "threshold": np.where(budget > 0, thresholds, np.inf),
                "cutoff": np.where(budget > 0, cutoffs, 1.0),
                "action": accepted.astype(np.int64),
                "reward": np.where(accepted, values, 0.0),
                "compensation": to_go.compensation,
                "hindsight_low": to_go.low,
                "hindsight_high": to_go.high,
            },
            copy=False,
        )
        spare = self.horizon - self.usable_budget
        cutoff = np.partition(quantiles, spare)[spare] if self.budget else 1.0
        return ThresholdRun(
            policy,
            float(steps["reward"].sum()),
            float(hindsight.best_total(self, values)),
            steps,
            hindsight_threshold=float(to_go.high[0]),
            hindsight_cutoff=max(float(cutoff), self.lowest_cutoff),
            frozen_periods=tail,
        )

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        keys, future_keys = (
            np.array([stream(seed, path, use) for path in indices])
            for use in (Purpose.ARRIVALS, Purpose.FUTURES)
        )
        earned, best, size = list[float](), list[float](), max(1, VALUES_AT_ONCE // self.horizon)
        if self.has_recursion(policy):
            rule = self.rule(policy)
            for start in range(0, len(keys), PATHS_AT_ONCE):
                earned += paths.rewards(self, rule, keys[start : start + PATHS_AT_ONCE])
        for start in range(0, len(keys), size):
            tick()
            values = self.values.quantile(uniform_rows(keys[start : start + size], 0, self.horizon))
            best += hindsight.best_total(self, values).tolist()
            if isinstance(policy, RAMS) and not policy.unlimited:
                accepted = rams.decide(self, policy, values, future_keys[start : start + size], record=False)[
                    0
                ]
                earned += (values * accepted).sum(axis=1).tolist()
        return Outcomes(np.array(earned), np.array(best))
