"""The multisecretary problem (Section 2 of Besbes, Kanoria and Kumar)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from drama_core.arrays import Bools, Floats, Ints
from drama_core.distributions.pieces import moments_sample
from drama_core.errors import InputError, finite_array
from drama_core.intervals import skewness
from drama_core.multisecretary import hindsight, paths, rams
from drama_core.multisecretary.cutoffs import BLOCK, frozen_periods, is_repeatable
from drama_core.multisecretary.exact import expected_reward, regret_of
from drama_core.multisecretary.optimal import OptimalRule
from drama_core.multisecretary.rules import CERule, CwGRule, ExpectedFutureRule, StaticRule, ThresholdRule
from drama_core.multisecretary.setting import Setting
from drama_core.multisecretary.sharp import Audit
from drama_core.policies import CE, RAMS, CwG, Optimal, Policy, Static, rule_for
from drama_core.progress import tick
from drama_core.randomness import Purpose, stream, uniform_rows, uniforms
from drama_core.results import Estimate, Outcomes, Problem, Run, Sampled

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


class Arrivals(NamedTuple):
    """A row a path. Values that were `given` need not come from the distribution."""

    quantiles: Floats
    values: Floats
    given: bool = False


Decider = Callable[[Arrivals, range, Bools], paths.Decisions]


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

    def rule(self, policy: Policy, straying: bool = False) -> ThresholdRule:
        """`straying` says that the arrivals are not drawn from the values."""
        if isinstance(policy, RAMS) and not policy.unlimited:
            raise InputError("RAMS with finitely many futures has no exact recursion. Use dc.regret.")
        if isinstance(policy, Optimal):
            return OptimalRule(self, straying)
        return rule_for(policy, RULES, "a multisecretary problem")(self, policy)

    def has_recursion(self, policy: Policy) -> bool:
        if isinstance(policy, ThresholdRule):
            return is_repeatable(self, policy)
        return not isinstance(policy, RAMS) or policy.unlimited

    def exact_estimate(self, policy: Policy) -> Estimate:
        rule = self.rule(policy)
        return regret_of(self, rule.value if isinstance(rule, OptimalRule) else expected_reward(self, rule))

    def optimal_value(self) -> float:
        return OptimalRule(self).value + self.origin * self.usable_budget

    def skewness(self) -> float:
        lean = skewness(*moments_sample(self.worth.table))
        return abs(lean) if self.must_fill else lean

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
        below = self.values.mass_below(values)
        return below + quantiles * (self.values.cdf(values) - below), values

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> ThresholdRun:
        quantiles, values = self.arrivals(seed, path, arrivals)
        drawn = Arrivals(quantiles[None], values[None], given=arrivals is not None)
        decide = self._decider(policy, seed, drawn.given)
        decisions = decide(drawn, range(path, path + 1), np.ones((1, self.horizon), dtype=bool))
        del decide  # Optimal's tables are large, and scoring needs the room
        return self.score(policy, quantiles, values, decisions.row(0), self._tail(policy))

    def _tail(self, policy: Policy) -> int:
        return 0 if isinstance(policy, RAMS | Optimal) else frozen_periods(self, self.rule(policy))

    def _decider(self, policy: Policy, seed: int, straying: bool = False) -> Decider:
        """A function of some paths' arrivals, their numbers, and the periods whose cut-offs are wanted."""
        if isinstance(policy, RAMS) and not policy.unlimited:
            return lambda drawn, indices, recorded: rams.decide(
                self, policy, drawn.values, _keys(seed, indices, Purpose.FUTURES), recorded
            )
        rule = self.rule(policy, straying)
        # A rule that tosses coins is asked afresh in each period.
        block = BLOCK if self.has_recursion(policy) else 1
        return lambda drawn, indices, recorded: paths.follow(
            self, rule, drawn.quantiles, drawn.values if drawn.given else None, block
        )

    def score(
        self, policy: Policy, quantiles: Floats, values: Floats, decisions: paths.Decisions, tail: int = 0
    ) -> ThresholdRun:
        """Set decisions against hindsight."""
        accepted, cutoffs, thresholds = decisions
        budget, left = paths.budget_before(self.budget, accepted), np.arange(self.horizon, 0, -1)
        plenty = (budget >= left) & ((left > tail) | self.must_fill)
        by_cutoff = np.isnan(thresholds) & ~np.isnan(cutoffs)
        thresholds = np.where(by_cutoff, paths.threshold_of(self, np.nan_to_num(cutoffs)), thresholds)
        thresholds = np.maximum(np.where(plenty, -np.inf, thresholds), self.floor)
        # A threshold below every value is drawn at the lowest, unless a given value is lower still.
        lowest = np.where(values >= self.worth.low, self.worth.low, -np.inf)
        thresholds = np.maximum(thresholds, lowest)
        thresholds = np.where(thresholds == -np.inf, values, thresholds)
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
        earned, best = list[float](), list[float]()
        if self.has_recursion(policy):
            rule = self.rule(policy)
            for part in _parts(indices, PATHS_AT_ONCE):
                earned += paths.rewards(self, rule, _keys(seed, part, Purpose.ARRIVALS))
            decide = None
        else:
            decide = self._decider(policy, seed)
        for part, drawn in self._draw(policy, seed, indices, VALUES_AT_ONCE):
            best += hindsight.best_total(self, drawn.values).tolist()
            if decide is not None:
                accepted = decide(drawn, part, np.zeros(drawn.values.shape, dtype=bool)).accepted
                earned += (drawn.values * accepted).sum(axis=1).tolist()
        return Outcomes(np.array(earned), np.array(best))

    def _draw(self, policy: Policy, seed: int, indices: range, room: int) -> Iterator[tuple[range, Arrivals]]:
        tosses_coins = isinstance(policy, ThresholdRule) and not self.has_recursion(policy)
        for part in _parts(indices, 1 if tosses_coins else max(1, room // self.horizon)):
            tick()
            quantiles = uniform_rows(_keys(seed, part, Purpose.ARRIVALS), 0, self.horizon)
            yield part, Arrivals(quantiles, self.values.quantile(quantiles))

    def has_sharp_estimate(self) -> bool:
        return True

    def sharp_outcomes(self, policy: Policy, seed: int, indices: range) -> Sampled:
        decide = self._decider(policy, seed)
        draws = 1 if not isinstance(policy, RAMS) or policy.unlimited else policy.schedule(self.horizon)[-1]
        # A simulator sees the current value, so its threshold cannot be taken as a cut-off for all values.
        by_cutoff = not (isinstance(policy, RAMS) and policy.simulator)
        audit = Audit(self, draws if by_cutoff else 1, by_cutoff)
        earned, best = list[float](), list[float]()
        room = VALUES_AT_ONCE * (4 if self.has_recursion(policy) else 1)
        for part, drawn in self._draw(policy, seed, indices, room):
            weights = audit.weights(_keys(seed, part, Purpose.AUDIT))
            decisions = decide(drawn, part, weights > 0)
            audit.add(drawn.values, decisions, weights, self._tail(policy))
            earned += (drawn.values * decisions.accepted).sum(axis=1).tolist()
            best += hindsight.best_total(self, drawn.values).tolist()
        return Sampled(np.array(earned), np.array(best), audit.finish())


def _keys(seed: int, indices: range, purpose: Purpose) -> Ints:
    return np.array([stream(seed, path, purpose) for path in indices])


def _parts(indices: range, size: int) -> list[range]:
    return [indices[start : start + size] for start in range(0, len(indices), size)]
