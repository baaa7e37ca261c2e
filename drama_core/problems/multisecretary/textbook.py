"""The fast path: one distribution and a known horizon, and policies that know both."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError
from drama_core._utils.randomness import Purpose, stream, streams, uniform_rows, uniforms
from drama_core.distributions.distribution import ranks
from drama_core.problems.multisecretary import hindsight, paths
from drama_core.problems.multisecretary.optimal import optimal_reward
from drama_core.problems.multisecretary.paths import Arrivals, Played
from drama_core.problems.multisecretary.rules import FromMenus, OneResourceRule, TableRule
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.multisecretary.variance_reduction import LossAgainstOptimal
from drama_core.problems.policy import Keys, Policy
from drama_core.problems.problem import in_parts
from drama_core.problems.results import Estimate, Outcomes, Sampled
from drama_core.problems.rule import rule_for

PATHS_AT_ONCE = 4096
VALUES_AT_ONCE = 150_000


class TextbookSolver:
    def __init__(self, problem: Setting) -> None:
        self.problem = problem

    def rule(self, policy: Policy) -> OneResourceRule:
        rule = rule_for(self.problem, policy)
        return rule if isinstance(rule, OneResourceRule) else FromMenus(rule)

    def table_rule(self, policy: Policy) -> TableRule:
        rule = self.rule(policy)
        if not (isinstance(rule, TableRule) and rule.has_recursion):
            raise InputError(f"{policy!r} has no exact recursion. Use dc.regret.")
        return rule

    def exact_estimate(self, policy: Policy) -> Estimate:
        return self.table_rule(policy).exact_estimates([self.problem])[0]

    def optimal_value(self) -> float:
        problem = self.problem
        return optimal_reward(problem) + problem.origin * problem.usable_budget

    def fluid_bound(self) -> float:
        problem = self.problem
        return problem.horizon * float(
            problem.worth.tail_integral(1 - problem.usable_budget / problem.horizon)
        )

    def arrivals(self, seed: int, path: int, given: Any) -> tuple[Floats, Floats]:
        """A path's quantiles and values. Given values get quantiles that break ties at random."""
        problem = self.problem
        quantiles = uniforms(stream(seed, path, Purpose.ARRIVALS), problem.horizon)
        if given is None:
            return quantiles, problem.values.quantile(quantiles)
        values = problem.process.checked_arrivals(given)
        return ranks(problem.values, values, quantiles), values

    def play(self, policy: Policy, seed: int, path: int, arrivals: Any) -> Played:
        quantiles, values = self.arrivals(seed, path, arrivals)
        drawn = Arrivals(quantiles[None], values[None], given=arrivals is not None)
        rule = self.rule(policy)
        decisions = rule.decide(drawn, [Keys.of(seed, path)], np.ones((1, self.problem.horizon), dtype=bool))
        return Played(quantiles, values, decisions.row(0), rule.frozen_periods)

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        rule = self.rule(policy)
        earned: list[float] = []
        best: list[float] = []
        if isinstance(rule, TableRule) and rule.has_recursion:
            for part in in_parts(indices, PATHS_AT_ONCE):
                earned += paths.rewards(rule, streams(seed, part, Purpose.ARRIVALS))
        for part, drawn in self._draw(rule, seed, indices, VALUES_AT_ONCE):
            best += hindsight.best_total(self.problem, drawn.values).tolist()
            if not rule.has_recursion:
                keys = [Keys.of(seed, path) for path in part]
                accepted = rule.decide(drawn, keys, np.zeros(drawn.values.shape, dtype=bool)).accepted
                earned += (drawn.values * accepted).sum(axis=1).tolist()
        return Outcomes(np.array(earned), np.array(best))

    def variance_reduced_sample(self, policy: Policy, seed: int, indices: range) -> Sampled:
        rule = self.rule(policy)
        losses = LossAgainstOptimal(self.problem, rule.draws_per_cutoff)
        earned: list[float] = []
        best: list[float] = []
        room = VALUES_AT_ONCE * (4 if rule.has_recursion else 1)  # paths in one part share a rule's tables
        for part, drawn in self._draw(rule, seed, indices, room):
            weights = losses.weights(streams(seed, part, Purpose.VARIANCE_REDUCTION))
            decisions = rule.decide(drawn, [Keys.of(seed, path) for path in part], weights > 0)
            losses.add(drawn.values, decisions, weights, rule.frozen_periods)
            earned += (drawn.values * decisions.accepted).sum(axis=1).tolist()
            best += hindsight.best_total(self.problem, drawn.values).tolist()
        return Sampled(np.array(earned), np.array(best), losses.finish())

    def _draw(
        self, rule: OneResourceRule, seed: int, indices: range, room: int
    ) -> Iterator[tuple[range, Arrivals]]:
        problem = self.problem
        for part in in_parts(indices, min(rule.paths_at_once, room // problem.horizon)):
            quantiles = uniform_rows(streams(seed, part, Purpose.ARRIVALS), 0, problem.horizon)
            yield part, Arrivals(quantiles, problem.values.quantile(quantiles))
