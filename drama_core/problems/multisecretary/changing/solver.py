"""The general case: demand that changes, or is not what its policies expect."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError
from drama_core.problems.multisecretary.changing import backward, rules, weighted
from drama_core.problems.multisecretary.changing.exact import expected_reward
from drama_core.problems.multisecretary.changing.hindsight import expected_hindsight
from drama_core.problems.multisecretary.changing.rules import ChangingRule, ChangingTableRule, Decided, Path
from drama_core.problems.multisecretary.exact import checked_regret
from drama_core.problems.multisecretary.hindsight import best_total
from drama_core.problems.multisecretary.paths import Decisions, Played, budget_before
from drama_core.problems.multisecretary.rules import OneResourceRule, TableRule
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.policy import Keys, Policy
from drama_core.problems.problem import in_parts
from drama_core.problems.results import Estimate, Outcomes, Sampled
from drama_core.problems.rule import rule_for

VALUES_AT_ONCE = 500_000


def shows_spells(problem: Setting) -> bool:
    """Whether the forecast's spells, if it has any, are the real ones."""
    return problem.as_forecast().process.spell_count in (1, problem.process.spell_count)


class ChangingSolver:
    """Runs policies that plan for the problem's forecast on its real demand."""

    def __init__(self, problem: Setting) -> None:
        self.problem = problem
        self.forecast = problem.as_forecast()

    def rule(self, policy: Policy) -> ChangingRule:
        rule = rule_for(self.forecast, policy)
        if isinstance(rule, ChangingRule):
            return rule
        if isinstance(rule, TableRule) and rule.has_recursion:
            return rules.FromTable(rule)
        return rules.FromPaths(rule) if isinstance(rule, OneResourceRule) else rules.FromMenus(rule)

    def exact_estimate(self, policy: Policy) -> Estimate:
        rule = self.rule(policy)
        if not (isinstance(rule, ChangingTableRule) and shows_spells(self.problem)):
            raise InputError(f"{policy!r} has no exact recursion here. Use dc.regret.")
        known = getattr(rule, "expected_reward", None) if self.forecast is self.problem else None
        return self._regret_of(known() if known else expected_reward(self.problem.process, rule))

    def _regret_of(self, reward: float) -> Estimate:
        problem = self.problem
        return checked_regret(
            problem,
            problem.worth,
            expected_hindsight(problem.process, problem.budget),
            reward,
            np.ptp(problem.values.usual_range),
        )

    def optimal_value(self) -> float:
        return backward.OptimalThresholds(self.problem.process, self.problem.usable_budget).value

    def fluid_bound(self) -> float:
        budget = self.problem.usable_budget
        return weighted.fluid_bound(self.problem.process, budget) if budget else 0.0

    def arrivals(self, seed: int, path: int, given: Any) -> tuple[Floats, Floats]:
        """A path's ranks in the average distribution, and its values."""
        values = self._requests(seed, path, given)[0]
        return self._mid_ranks(values), values

    def _mid_ranks(self, values: Floats) -> Floats:
        return (self.problem.values.mass_below(values) + self.problem.values.cdf(values)) / 2

    def _requests(self, seed: int, path: int, given: Any = None) -> tuple[Floats, Ints]:
        problem = self.problem
        if given is None:
            return problem.process.draw(seed, path)
        values = problem.process.checked_arrivals(given)
        return values, problem.process.likeliest_spells(values)

    def _path(self, values: Floats, spells: Ints | None, keys: Keys) -> Path:
        """As the policy sees it. If it is not told the spells, it infers them by its forecast."""
        believed = self.forecast.process
        if believed.spell_count == 1:
            spells = np.zeros(len(values), dtype=np.int64)
        elif spells is None or not shows_spells(self.problem):
            spells = believed.likeliest_spells(values)
        return Path.of(values, spells, keys)

    def play(self, policy: Policy, seed: int, path: int, arrivals: Any) -> Played:
        problem = self.problem
        values, spells = self._requests(seed, path, arrivals)
        rule = self.rule(policy)
        seen = self._path(values, spells if arrivals is None else None, Keys.of(seed, path))
        ((accepted, thresholds),) = rule.decide([seen])
        quantiles = self._mid_ranks(values)
        forced = problem.must_fill & (
            budget_before(problem.budget, accepted) >= np.arange(len(values), 0, -1)
        )
        thresholds = np.where(
            forced | (thresholds == -np.inf), np.minimum(problem.values.low, values), thresholds
        )
        cutoffs = np.where(np.isnan(thresholds), np.nan, problem.values.mass_below(np.nan_to_num(thresholds)))
        frozen = int(max(len(values) - getattr(rule, "frozen_from", math.inf), 0))
        decisions = Decisions(accepted, cutoffs, thresholds)
        shown_spells = spells if problem.process.spell_count > 1 else None
        return Played(quantiles, values, decisions, frozen, shown_spells)

    def _parts(
        self, policy: Policy, seed: int, indices: range
    ) -> Iterator[tuple[list[tuple[Floats, Ints]], list[Decided], Outcomes]]:
        problem = self.problem
        rule = self.rule(policy)
        for part in in_parts(indices, VALUES_AT_ONCE // problem.horizon):
            drawn = [problem.process.draw(seed, path) for path in part]
            decided = rule.decide(
                [self._path(*each, Keys.of(seed, path)) for each, path in zip(drawn, part, strict=True)]
            )
            earned = [values[each.accepted].sum() for (values, _), each in zip(drawn, decided, strict=True)]
            best = [best_total(problem, values) for values, _ in drawn]
            yield drawn, decided, Outcomes(np.array(earned), np.array(best))

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        return Outcomes.join([outcomes for *_, outcomes in self._parts(policy, seed, indices)])

    def variance_reduced_sample(self, policy: Policy, seed: int, indices: range) -> Sampled:
        """Optimal's regret, plus |value - its threshold| wherever it would have decided otherwise."""
        problem = self.problem
        optimal = backward.OptimalThresholds(problem.process, problem.usable_budget)
        floor = self._regret_of(optimal.value).mean
        found = []
        for drawn, decided, outcomes in self._parts(policy, seed, indices):
            budgets = [budget_before(problem.usable_budget, each.accepted) for each in decided]
            thresholds = optimal.along([spells for _, spells in drawn], budgets)
            scores = []
            for (values, _), each, best in zip(drawn, decided, thresholds, strict=True):
                differs = np.isfinite(best) & (each.accepted != (values >= best))
                scores.append(floor + np.abs(values[differs] - best[differs]).sum())
            found.append(Sampled(*outcomes, np.array(scores)))
        return Sampled.join(found)
