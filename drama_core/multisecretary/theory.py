"""The growth of regret that the paper proves. Its constants are unknown, so only shapes are given.

Each rate is for the worst budget: away from a gap or a thin point, regret can grow more slowly.
"""

from dataclasses import dataclass

import numpy as np

from drama_core.arrays import Floats
from drama_core.distributions.distribution import Distribution
from drama_core.policies import CE, RAMS, CwG, Optimal, Policy, Static


@dataclass(frozen=True)
class Rate:
    """T ** exponent * (ln T) ** log_power."""

    exponent: float
    log_power: float
    source: str

    def shape(self, horizons: Floats) -> Floats:
        return horizons**self.exponent * np.log(horizons) ** self.log_power

    def slope(self, horizons: Floats) -> float:
        """The exponent that a log-log fit to this shape finds over `horizons`."""
        return float(np.polyfit(np.log(horizons), np.log(self.shape(horizons)), 1)[0])

    def __str__(self) -> str:
        if self.exponent:
            return "√T" if self.exponent == 0.5 else f"T^{self.exponent:.2g}"
        return {0: "bounded", 1: "log T", 2: "log² T"}[int(self.log_power)]


def achievable_rate(values: Distribution) -> Rate:
    """What CwG attains, up to logarithmic factors when beta > 0 and before the term in delta."""
    if values.is_discrete and values.delta == 0:
        return Rate(0, 0, "Corollary 2")
    if values.beta > 0:
        return Rate(0.5 - 0.5 / (values.beta + 1), 0, "Theorems 1 and 2")
    return Rate(0, 2, "Theorem 2") if values.gaps else Rate(0, 1, "Corollary 3")


def rate(values: Distribution, policy: Policy) -> Rate | None:
    if values.low == values.high:
        return None
    if isinstance(policy, Static):
        return Rate(0.5, 0, "never adapts")
    if isinstance(policy, CE) and values.gaps:
        return Rate(0.5, 0, "Proposition 1")
    best = achievable_rate(values)
    if isinstance(policy, RAMS) and not policy.unlimited:
        return Rate(best.exponent, best.log_power, "proved only if K grows with T")
    if isinstance(policy, CwG) and values.gaps and policy != CwG():
        return Rate(best.exponent, best.log_power, "proved only for Algorithm 1")
    return best if isinstance(policy, CE | CwG | RAMS | Optimal) else None
