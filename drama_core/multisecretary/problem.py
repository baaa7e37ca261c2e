"""The multisecretary problem (Section 2 of Besbes, Kanoria and Kumar)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from drama_core.distributions.likeness import aligned
from drama_core.distributions.patterns import Pattern, same_values
from drama_core.distributions.pieces import moments_sample
from drama_core.model.policy import Keys, Policy
from drama_core.model.problem import Problem, in_parts
from drama_core.model.results import Estimate, Outcomes, Run, Sampled
from drama_core.model.rule import Work, rule_for
from drama_core.multisecretary import hindsight, paths
from drama_core.multisecretary.exact import regret_of
from drama_core.multisecretary.optimal import OptimalThresholds
from drama_core.multisecretary.paths import Arrivals, Decisions
from drama_core.multisecretary.rules import FromMenus, OneResourceRule, TableRule, slowdown
from drama_core.multisecretary.setting import Setting
from drama_core.multisecretary.sharp import Audit
from drama_core.sampling.intervals import tail_skewness
from drama_core.sampling.randomness import Purpose, stream, streams, uniform_rows, uniforms
from drama_core.support.arrays import Floats, Ints
from drama_core.support.errors import InputError, finite_array

PATHS_AT_ONCE = 4096
VALUES_AT_ONCE = 150_000


@dataclass(frozen=True, eq=False, repr=False)
class ThresholdRun(Run):
    """`hindsight_threshold` is the path's B-th largest value; the last `frozen_periods` are static."""

    hindsight_threshold: float = np.inf
    hindsight_cutoff: float = 1.0
    frozen_periods: int = 0


class Multisecretary(Setting, Problem):
    """`horizon` independent draws from `values`, of which at most `budget` may be accepted.

    A negative value is never accepted, unless `must_fill` demands that the whole budget be used.
    That is the two-warehouse problem: what one warehouse cannot ship, the other must.

    `values` may also come from `phases` or `spells`, and `horizon` may be a dict from lengths to weights.
    """

    family = "multisecretary"
    kind = "Multisecretary"

    def __new__(cls, values: Any = None, horizon: Any = None, *more: Any, **named: Any) -> "Multisecretary":
        # That package builds on this one, so it cannot be imported at the top.
        from drama_core.multisecretary.changing.solver import Changing
        from drama_core.multisecretary.process import lengths_of

        uncertain = isinstance(horizon, Mapping) and len(lengths_of(horizon)[0]) > 1
        changing = cls is Multisecretary and (uncertain or isinstance(values, Pattern))
        return object.__new__(Changing if changing else cls)

    @property
    def demand(self) -> tuple[Any, Any]:
        """The values and the horizon, as they were given."""
        return self.values, {self.horizon: 1.0}

    def realised(self, length: int) -> "Multisecretary":
        """The problem that hindsight solves, once the horizon is known."""
        return Multisecretary(self.values, length, self.budget, self.must_fill)

    def _misinformed(self, forecast: "Multisecretary") -> "Multisecretary":
        from drama_core.multisecretary.changing.solver import Changing

        (values, lengths), (expected, expected_lengths) = self.demand, forecast.demand
        expected = aligned(expected, values)
        if lengths == expected_lengths and same_values(values, expected):
            return Multisecretary(expected, lengths, self.budget, self.must_fill)  # its gaps may be others
        if self.must_fill and lengths != expected_lengths:
            raise InputError(
                "A budget that must be filled needs the right horizon. Give the forecast the same."
            )
        found = Changing(values, lengths, self.budget, self.must_fill)
        found.forecast = Multisecretary(expected, expected_lengths, self.budget, self.must_fill)
        return found

    @property
    def first_stock(self) -> Ints:
        return np.array([self.budget])

    def rule(self, policy: Policy) -> OneResourceRule:
        rule = rule_for(self, policy)
        return rule if isinstance(rule, OneResourceRule) else FromMenus(rule)

    def table_rule(self, policy: Policy) -> TableRule:
        rule = self.rule(policy)
        if not (isinstance(rule, TableRule) and rule.has_recursion):
            raise InputError(f"{policy!r} has no exact recursion. Use dc.regret.")
        return rule

    def has_recursion(self, policy: Policy) -> bool:
        return self.rule(policy).has_recursion

    def exact_estimate(self, policy: Policy) -> Estimate:
        return regret_of(self, self.table_rule(policy).expected_reward())

    def optimal_value(self) -> float:
        return OptimalThresholds(self).value + self.origin * self.usable_budget

    def fluid_bound(self) -> float:
        return self.horizon * float(self.worth.tail_integral(1 - self.usable_budget / self.horizon))

    def is_random(self) -> bool:
        return self.budget > 0 and self.values.low < self.values.high

    def averages_out_rewards(self, policy: Policy) -> bool:
        return self.rule(policy).draws_a_cutoff is not None

    def demand_skewness(self, sampled: Sampled) -> float:
        values, masses = moments_sample(self.worth.table)
        return max(tail_skewness(values, masses), tail_skewness(-values, masses) if self.must_fill else 0.0)

    def overhead(self) -> Work:
        return Work(single=5e-7 * self.horizon, megabytes=5e-5 * self.horizon)

    def sharp_work(self) -> Work:
        return Work(path=2e-4, setup=5e-8 * self.horizon**1.5 * slowdown(self), megabytes=20)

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
        rule = self.rule(policy)
        decisions = rule.decide(drawn, [Keys.of(seed, path)], np.ones((1, self.horizon), dtype=bool))
        tail = rule.frozen_periods
        del rule  # Optimal's tables are large, and scoring needs the room
        return self.score(policy, quantiles, values, decisions.row(0), tail)

    def score(
        self,
        policy: Policy,
        quantiles: Floats,
        values: Floats,
        decisions: Decisions,
        tail: int = 0,
        as_decided: bool = False,
    ) -> ThresholdRun:
        """Set decisions against hindsight. Thresholds are left `as_decided` by a policy that knew less."""
        accepted, cutoffs, thresholds = decisions
        budget = paths.budget_before(self.budget, accepted)
        if not as_decided:
            cutoffs, thresholds = paths.as_shown(self, decisions, values, budget, tail)
        to_go = hindsight.to_go(self, values, accepted)
        columns = {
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
        }
        steps = pd.DataFrame(columns, copy=False)
        spare = self.horizon - self.usable_budget
        cutoff = np.partition(quantiles, spare)[spare] if self.budget else 1.0
        return ThresholdRun(
            policy,
            float(steps["reward"].sum()),
            float(hindsight.best_total(self, values)),
            steps,
            problem=self,
            hindsight_threshold=float(to_go.high[0]),
            hindsight_cutoff=max(float(cutoff), self.lowest_cutoff),
            frozen_periods=tail,
        )

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        rule = self.rule(policy)
        earned: list[float] = []
        best: list[float] = []
        if isinstance(rule, TableRule) and rule.has_recursion:
            for part in in_parts(indices, PATHS_AT_ONCE):
                earned += paths.rewards(rule, streams(seed, part, Purpose.ARRIVALS))
        for part, drawn in self._draw(rule, seed, indices, VALUES_AT_ONCE):
            best += hindsight.best_total(self, drawn.values).tolist()
            if not rule.has_recursion:
                keys = [Keys.of(seed, path) for path in part]
                accepted = rule.decide(drawn, keys, np.zeros(drawn.values.shape, dtype=bool)).accepted
                earned += (drawn.values * accepted).sum(axis=1).tolist()
        return Outcomes(np.array(earned), np.array(best))

    def has_sharp_estimate(self) -> bool:
        return True

    def sharp_outcomes(self, policy: Policy, seed: int, indices: range) -> Sampled:
        rule = self.rule(policy)
        audit = Audit(self, rule.draws_a_cutoff)
        earned: list[float] = []
        best: list[float] = []
        room = VALUES_AT_ONCE * (4 if rule.has_recursion else 1)  # paths in one part share a rule's tables
        for part, drawn in self._draw(rule, seed, indices, room):
            weights = audit.weights(streams(seed, part, Purpose.AUDIT))
            decisions = rule.decide(drawn, [Keys.of(seed, path) for path in part], weights > 0)
            audit.add(drawn.values, decisions, weights, rule.frozen_periods)
            earned += (drawn.values * decisions.accepted).sum(axis=1).tolist()
            best += hindsight.best_total(self, drawn.values).tolist()
        return Sampled(np.array(earned), np.array(best), audit.finish())

    def _draw(
        self, rule: OneResourceRule, seed: int, indices: range, room: int
    ) -> Iterator[tuple[range, Arrivals]]:
        for part in in_parts(indices, min(rule.paths_at_once, room // self.horizon)):
            quantiles = uniform_rows(streams(seed, part, Purpose.ARRIVALS), 0, self.horizon)
            yield part, Arrivals(quantiles, self.values.quantile(quantiles))
