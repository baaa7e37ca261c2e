"""The multisecretary problem (Section 2 of Besbes, Kanoria and Kumar)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError
from drama_core.distributions.likeness import aligned
from drama_core.distributions.patterns import same_values
from drama_core.distributions.pieces import moments_sample
from drama_core.problems.intervals import tail_skewness
from drama_core.problems.multisecretary import hindsight, paths
from drama_core.problems.multisecretary.changing.solver import ChangingSolver, shows_spells
from drama_core.problems.multisecretary.paths import Decisions
from drama_core.problems.multisecretary.rules import TableRule
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.multisecretary.textbook import TextbookSolver
from drama_core.problems.policy import Policy
from drama_core.problems.problem import Problem
from drama_core.problems.results import Estimate, Outcomes, Run, Sampled

MAX_OPTIMAL_CELLS = 3e8  # for variance reduction where demand changes


@dataclass(frozen=True, eq=False, repr=False)
class ThresholdRun(Run):
    """`hindsight_threshold` is the path's B-th largest value; the last `frozen_periods` are static."""

    hindsight_threshold: float = np.inf
    hindsight_cutoff: float = 1.0
    frozen_periods: int = 0


class Multisecretary(Setting, Problem):
    """One resource: requests come one at a time, and at most `budget` of them may be accepted.

    Parameters
    ----------
    values : Distribution, a SciPy law, or the result of `phases` or `spells`
        What requests are worth. With phases or spells, the attribute is their average distribution.
    horizon : int or dict
        The number of requests, or a dict from possible numbers to their weights. The attribute is
        the largest.
    budget : int
        The units in stock. Each accepted request takes one.
    must_fill : bool, default False
        Whether all of the stock must be used. Otherwise a negative value is never accepted. This is
        the two-warehouse problem: what one warehouse cannot ship, the other must.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.phases([dc.uniform(0, 1), dc.uniform(0.5, 1.5)]), 400, budget=200)
    >>> round(dc.regret(problem, dc.CE()).mean, 2)
    0.43
    """

    kind = "Multisecretary"

    @property
    def family(self) -> str:  # type: ignore[override]
        """Which of a policy's rules plans for this demand."""
        return "multisecretary" if self.process.is_steady else "changing"

    def __repr__(self) -> str:
        process = self.process
        lengths = self.horizon if process.is_certain else f"{process.lengths[0]} to {self.horizon}"
        filling = ", must_fill=True" if self.must_fill else ""
        planned = "" if self.forecast is None else f", planned for {self.forecast!r}"
        arguments = f"{self.demand[0]!r}, horizon={lengths}, budget={self.budget}{filling}"
        return f"{type(self).__name__}({arguments}){planned}"

    @property
    def is_textbook(self) -> bool:
        return self.forecast is None and self.process.is_steady

    @property
    def _solver(self) -> TextbookSolver | ChangingSolver:
        return TextbookSolver(self) if self.is_textbook else ChangingSolver(self)

    @property
    def demand(self) -> tuple[Any, Any]:
        """The values and the horizon, as they were given."""
        process = self.process
        values = process.pattern if len(process.laws) > 1 else self.values
        return values, dict(zip(process.lengths.tolist(), process.chances.tolist(), strict=True))

    def _misinformed(self, forecast: "Multisecretary") -> "Multisecretary":
        (values, lengths), (expected, expected_lengths) = self.demand, forecast.demand
        expected = aligned(expected, values)
        if lengths == expected_lengths and same_values(values, expected):
            return Multisecretary(expected, lengths, self.budget, self.must_fill)  # its gaps may be others
        if self.must_fill and lengths != expected_lengths:
            raise InputError(
                "Stock that must be used up needs the true number of requests. Give the forecast the same."
            )
        found = Multisecretary(values, lengths, self.budget, self.must_fill)
        found.forecast = Multisecretary(expected, expected_lengths, self.budget, self.must_fill)
        return found

    @property
    def first_stock(self) -> Ints:
        return np.array([self.budget])

    def periods_left(self, t: Any) -> Any:
        if self.process.is_steady:
            return super().periods_left(t)
        return self.process.expected_left[np.minimum(t, self.horizon - 1)]

    def is_random(self) -> bool:
        return self.budget > 0 and (self.values.low < self.values.high or not self.process.is_certain)

    def demand_skewness(self, sampled: Sampled) -> float:
        values, masses = moments_sample(self.worth.table)
        costly = tail_skewness(-values, masses) if self.must_fill else 0.0
        return max(tail_skewness(values, masses), costly, self.process.skewness())

    def rule(self, policy: Policy) -> Any:
        return self._solver.rule(policy)

    def table_rule(self, policy: Policy) -> TableRule:
        """Return the policy as a table of cut-offs by time and stock, or raise `InputError`."""
        if not self.is_textbook:
            raise InputError(
                "A table of cut-offs needs unchanging demand and a known horizon. Use dc.regret."
            )
        return TextbookSolver(self).table_rule(policy)

    def has_recursion(self, policy: Policy) -> bool:
        return self.rule(policy).has_recursion and shows_spells(self)

    def exact_estimate(self, policy: Policy) -> Estimate:
        return self._solver.exact_estimate(policy)

    def optimal_value(self) -> float:
        return self._solver.optimal_value()

    def fluid_bound(self) -> float:
        return self._solver.fluid_bound()

    def arrivals(self, seed: int, path: int = 0, given: Any = None) -> tuple[Floats, Floats]:
        """Return the quantiles and the values of one path's requests, or of the `given` values."""
        return self._solver.arrivals(seed, path, given)

    def outcomes(self, policy: Policy, seed: int, indices: range) -> Outcomes:
        return self._solver.outcomes(policy, seed, indices)

    def can_reduce_variance(self) -> bool:
        cells = self.horizon * self.usable_budget * self.process.spell_count
        return self.is_textbook or cells <= MAX_OPTIMAL_CELLS

    def variance_reduced_sample(self, policy: Policy, seed: int, indices: range) -> Sampled:
        return self._solver.variance_reduced_sample(policy, seed, indices)

    def averages_out_rewards(self, policy: Policy) -> bool:
        return self.is_textbook and self.rule(policy).draws_per_cutoff is not None

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> ThresholdRun:
        quantiles, values, decisions, frozen, spells = self._solver.play(policy, seed, path, arrivals)
        realised = self if self.is_textbook else self.realised(len(values))
        run = realised.score(policy, quantiles, values, decisions, frozen, as_decided=not self.is_textbook)
        if spells is not None:
            run.steps["spell"] = spells
        return run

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
