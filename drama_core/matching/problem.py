"""Online matching (Section 2 of Besbes, Kanoria and Kumar)."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from drama_core.arrays import Floats, Ints
from drama_core.intervals import skewness
from drama_core.matching import hindsight
from drama_core.matching.rules import RULES, Path
from drama_core.matching.setting import Setting
from drama_core.policies import Policy, Sampling, rule_for
from drama_core.randomness import Purpose, stream, uniforms
from drama_core.results import Problem, Run


@dataclass(frozen=True, eq=False)
class MatchingRun(Run):
    """`prices` is the policy's shadow price of each resource, a row a period."""

    prices: Floats = field(default_factory=lambda: np.empty(0), repr=False)


class Matching(Setting, Problem):
    """A request of type j earns `rewards[j, k]` for one unit of resource k. Action k + 1 serves it so.

    With `must_serve`, neither a policy nor hindsight may refuse a request while any stock is left.
    `arrivals` fixes the types that come, for replay; policies still plan with `probabilities`.
    """

    def arrivals(self, seed: int, path: int = 0, given: Any = None) -> Ints:
        if given is not None:
            return self.checked(given, "The arrivals", self.horizon)
        if self.fixed_arrivals is not None:
            return self.fixed_arrivals
        return np.searchsorted(self.cumulative, uniforms(stream(seed, path, Purpose.ARRIVALS), self.horizon))

    def _decide(self, policy: Policy, arrivals: Ints, seed: int, path: int) -> tuple[Path, Floats]:
        rule, decided = rule_for(policy, RULES, "a matching problem"), Path.start(self, arrivals)
        purpose = Purpose.FUTURES if isinstance(policy, Sampling) else Purpose.COINS
        rule(self, policy, decided, stream(seed, path, purpose))
        return decided, self.gains[decided.arrivals, decided.actions]

    def run(self, policy: Policy, seed: int, path: int, arrivals: Any = None) -> MatchingRun:
        types = self.arrivals(seed, path, arrivals)
        decided, earned = self._decide(policy, types, seed, path)
        review, lost = hindsight.review(self, types, decided.actions), (0, self.horizon - self.decided)
        steps = pd.DataFrame(
            {
                "period": np.arange(1, self.horizon + 1),
                "type": types,
                "action": np.pad(decided.actions, lost),
                "reward": np.pad(earned, lost),
                "compensation": np.pad(review.compensation, lost),
                "hindsight_action": np.pad(review.better_actions, lost),
            }
        )
        prices = np.pad(decided.prices[:, 1:], (lost, (0, 0)))
        prices[self.stock_before(steps["action"].to_numpy()) == 0] = np.nan
        notes = (policy.note,) if isinstance(policy, Sampling) else ()
        return MatchingRun(policy, float(earned.sum()), review.best, steps, notes, prices)

    def stock_before(self, actions: Ints) -> Ints:
        """Each resource's stock as each period begins."""
        used = actions[:, None] == np.arange(1, len(self.stock) + 1)
        return self.stock - np.cumsum(used, axis=0) + used

    def outcome(self, policy: Policy, seed: int, path: int) -> tuple[float, float]:
        types = self.arrivals(seed, path)
        return float(self._decide(policy, types, seed, path)[1].sum()), hindsight.best_total(self, types)

    def skewness(self) -> float:
        if self.fixed_arrivals is not None:
            return 0.0
        # What is at stake: the best reward, or if all must be served, its lead over the worst.
        least = self.rewards.min(axis=1) if self.must_serve else 0.0
        return skewness(np.maximum(self.rewards.max(axis=1) - least, 0.0), self.probabilities)

    def fluid_bound(self) -> float:
        return self.fluid.value() * self.decided
