"""A multisecretary problem whose demand changes, or is not what its policies expect."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from drama_core.model.policy import Keys, Policy
from drama_core.model.problem import in_parts
from drama_core.model.results import Estimate, Outcomes, Sampled
from drama_core.model.rule import Work, rule_for
from drama_core.multisecretary.changing import backward, rules
from drama_core.multisecretary.changing.bars import EvenPace
from drama_core.multisecretary.changing.exact import expected_reward
from drama_core.multisecretary.changing.hindsight import expected_hindsight
from drama_core.multisecretary.changing.rules import BarRule, ChangingRule, Decided, Path
from drama_core.multisecretary.exact import checked_regret
from drama_core.multisecretary.paths import Decisions, budget_before
from drama_core.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.multisecretary.process import Process
from drama_core.multisecretary.rules import OneResourceRule, TableRule
from drama_core.support.arrays import Floats, Ints
from drama_core.support.errors import InputError, finite_array
from drama_core.support.lazy import cached_property

VALUES_AT_ONCE = 500_000
MOST_SHARP_CELLS = 3e8


class Changing(Multisecretary):
    """`values` is the average distribution, and `horizon` the longest length."""

    family = "changing"
    process: Process

    def __init__(self, values: Any, horizon: Any, budget: int, must_fill: bool = False) -> None:
        self.process = process = Process(values, horizon, must_fill)
        super().__init__(process.pattern.average, process.longest, budget, must_fill)
        if must_fill and not process.is_certain:
            raise InputError(
                "A budget that must be filled needs a known horizon. Give one, or drop must_fill."
            )

    def __repr__(self) -> str:
        process = self.process
        values = process.pattern if len(process.laws) > 1 else self.values
        lengths = self.horizon if process.is_certain else f"{process.lengths[0]} to {self.horizon}"
        planned = "" if self.forecast is None else f", planned for {self.forecast!r}"
        return f"Multisecretary({values!r}, horizon={lengths}, budget={self.budget}){planned}"

    @property
    def is_textbook(self) -> bool:
        return False

    @property
    def demand(self) -> tuple[Any, Any]:
        process = self.process
        values = process.pattern if len(process.laws) > 1 else self.values
        return values, dict(zip(process.lengths.tolist(), process.chances.tolist(), strict=True))

    @cached_property
    def on_average(self) -> Multisecretary:
        """The textbook problem that a policy sees if it knows only the average."""
        return self.realised(self.horizon)

    def periods_left(self, t: Any) -> Any:
        return self.process.expected_left[np.minimum(t, self.horizon - 1)]

    def rule(self, policy: Policy) -> ChangingRule:  # type: ignore[override]
        rule = rule_for(self.as_forecast(), policy)
        if isinstance(rule, ChangingRule):
            return rule
        if isinstance(rule, TableRule) and rule.has_recursion:
            return rules.FromTable(rule)
        return rules.FromPaths(rule) if isinstance(rule, OneResourceRule) else rules.FromMenus(rule)

    @property
    def _shows_spells(self) -> bool:
        """Whether the forecast's spells, if it has any, are the real ones."""
        believed = self.as_forecast()
        return not isinstance(believed, Changing) or believed.process.spell_count in (
            1,
            self.process.spell_count,
        )

    def has_recursion(self, policy: Policy) -> bool:
        return self.rule(policy).has_recursion and self._shows_spells

    @cached_property
    def _expected_hindsight(self) -> float:
        return expected_hindsight(self.process, self.budget)

    def exact_estimate(self, policy: Policy) -> Estimate:
        rule = self.rule(policy)
        if not (isinstance(rule, BarRule) and self._shows_spells):
            raise InputError(f"{policy!r} has no exact recursion here. Use dc.regret.")
        known = getattr(rule, "expected_reward", None) if self.forecast is None else None
        return self._regret_of(known() if known else expected_reward(self.process, rule))

    def _regret_of(self, reward: float) -> Estimate:
        return checked_regret(
            self, self.worth, self._expected_hindsight, reward, np.ptp(self.values.usual_range)
        )

    def optimal_value(self) -> float:
        return backward.OptimalThresholds(self.process, self.usable_budget).value

    def fluid_bound(self) -> float:
        """The budget at its price, plus every expected surplus over that price."""
        if not self.budget:
            return 0.0
        bars = EvenPace(self.process).bars(np.array([0]), np.array([self.usable_budget]))
        price = max(
            bars.thresholds.item(), min(law.low for law in self.process.worths) if self.must_fill else 0.0
        )
        cutoffs = [float(law.mass_below(price)) for law in self.process.laws]
        surplus = [
            law.tail_integral(q) - price * (1 - q) for law, q in zip(self.process.laws, cutoffs, strict=True)
        ]
        return float(self.usable_budget * price + self.process.expected_counts[0] @ surplus)

    def arrivals(self, seed: int, path: int = 0, given: Any = None) -> tuple[Floats, Floats]:
        """A path's ranks in the average distribution, and its values."""
        values = self._requests(seed, path, given)[0]
        return (self.values.mass_below(values) + self.values.cdf(values)) / 2, values

    def _requests(self, seed: int, path: int, given: Any = None) -> tuple[Floats, Ints]:
        if given is None:
            return self.process.draw(seed, path)
        values = finite_array(given, "The arrivals")
        shortest = int(self.process.lengths[0])
        if not shortest <= len(values) <= self.horizon:
            periods = f"{shortest:,} to {self.horizon:,}" if shortest < self.horizon else f"{shortest:,}"
            raise InputError(f"There are {len(values):,} arrivals for {periods} periods. Give one each.")
        return values, self.process.likeliest_spells(values)

    def _path(self, values: Floats, spells: Ints | None, keys: Keys) -> Path:
        """As the policy sees it. If it is not told the spells, it infers them by its forecast."""
        believed = getattr(self.as_forecast(), "process", None)
        if believed is None or believed.spell_count == 1:
            spells = np.zeros(len(values), dtype=np.int64)
        elif spells is None or not self._shows_spells:
            spells = believed.likeliest_spells(values)
        return Path.of(values, spells, keys)

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> ThresholdRun:
        values, spells = self._requests(seed, path, arrivals)
        rule = self.rule(policy)
        seen = self._path(values, spells if arrivals is None else None, Keys.of(seed, path))
        ((accepted, thresholds),) = rule.decide([seen])
        realised = self.realised(len(values))
        quantiles = (self.values.mass_below(values) + self.values.cdf(values)) / 2
        forced = self.must_fill & (budget_before(self.budget, accepted) >= np.arange(len(values), 0, -1))
        thresholds = np.where(
            forced | (thresholds == -np.inf), np.minimum(self.values.low, values), thresholds
        )
        cutoffs = np.where(np.isnan(thresholds), np.nan, self.values.mass_below(np.nan_to_num(thresholds)))
        frozen = int(max(len(values) - getattr(rule, "frozen_from", math.inf), 0))
        decisions = Decisions(accepted, cutoffs, thresholds)
        run = realised.score(policy, quantiles, values, decisions, frozen, as_decided=True)
        if self.process.spell_count > 1:
            run.steps["spell"] = spells
        return run

    def _parts(
        self, policy: Policy, seed: int, indices: range
    ) -> Iterator[tuple[list[tuple[Floats, Ints]], list[Decided], Outcomes]]:
        rule = self.rule(policy)
        for part in in_parts(indices, VALUES_AT_ONCE // self.horizon):
            drawn = [self.process.draw(seed, path) for path in part]
            decided = rule.decide(
                [self._path(*each, Keys.of(seed, path)) for each, path in zip(drawn, part, strict=True)]
            )
            earned = [values[each.accepted].sum() for (values, _), each in zip(drawn, decided, strict=True)]
            best = [np.maximum(np.sort(values)[::-1][: self.budget], self.floor).sum() for values, _ in drawn]
            yield drawn, decided, Outcomes(np.array(earned), np.array(best))

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        return Outcomes.join([outcomes for *_, outcomes in self._parts(policy, seed, indices)])

    def demand_skewness(self, sampled: Sampled) -> float:
        return max(super().demand_skewness(sampled), self.process.skewness())

    def averages_out_rewards(self, policy: Policy) -> bool:
        return False

    def is_random(self) -> bool:
        return self.budget > 0

    def has_sharp_estimate(self) -> bool:
        return self.horizon * self.usable_budget * self.process.spell_count <= MOST_SHARP_CELLS

    def sharp_outcomes(self, policy: Policy, seed: int, indices: range) -> Sampled:
        """Optimal's regret, plus |value - its threshold| wherever it would have decided otherwise."""
        optimal = backward.OptimalThresholds(self.process, self.usable_budget)
        floor = self._regret_of(optimal.value).mean
        found = []
        for drawn, decided, outcomes in self._parts(policy, seed, indices):
            budgets = [budget_before(self.usable_budget, each.accepted) for each in decided]
            thresholds = optimal.along([spells for _, spells in drawn], budgets)
            scores = []
            for (values, _), each, best in zip(drawn, decided, thresholds, strict=True):
                differs = np.isfinite(best) & (each.accepted != (values >= best))
                scores.append(floor + np.abs(values[differs] - best[differs]).sum())
            found.append(Sampled(*outcomes, np.array(scores)))
        return Sampled.join(found)

    def overhead(self) -> Work:
        spells = self.process.spell_count
        hindsight = 0.02 + 1e-6 * self.horizon**1.5 * spells
        return Work(
            path=1e-4 + 2e-7 * self.horizon * spells, setup=hindsight, megabytes=4 + 2e-4 * self.horizon
        )

    def sharp_work(self) -> Work:
        cells = self.horizon * self.usable_budget * self.process.spell_count
        return Work(
            setup=3e-8 * cells, megabytes=25 + backward.megabytes(self.process, self.usable_budget, 1)
        )
