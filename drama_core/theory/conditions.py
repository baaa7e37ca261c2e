"""The facts about one resource's values that the theorems turn on.

The paper's values are never negative. Here a negative value is passed over, unless the budget must
be filled, so a gap below zero is no gap to any policy.
"""

import math
from dataclasses import dataclass

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.lazy import cached_property
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.pieces import Q_HIGH, X_HIGH, X_LOW

# Distances between quantiles, in standard deviations of the share of requests above one.
AT_A_GAP = 0.25
NEARBY = 2.0


def outside_the_theorems(values: Distribution) -> str:
    """Why no rate is stated for an approximated law, although its table would have one. Or nothing."""
    stated = values.approximation
    if stated is None:
        return ""
    if not stated.bounded:
        return "The theorems need bounded values, and these are unbounded."
    return "" if stated.beta_known else "The theorems need β, which is not known for this law."


@dataclass(frozen=True, eq=False)
class Conditions:
    """`share` is B/T. Without it and a horizon, the question is about all budgets in the long run."""

    values: Distribution
    must_fill: bool = False
    horizon: float = math.inf
    share: float | None = None

    @cached_property
    def worth(self) -> Distribution:
        return self.values if self.must_fill else self.values.floored(0.0)

    @property
    def span(self) -> float:
        return self.worth.high - self.worth.low

    @cached_property
    def jumps(self) -> tuple[Floats, Floats]:
        """The quantile and width of every empty interval, whether or not it is called a gap."""
        table = self.worth.table
        widths = table[1:, X_LOW] - table[:-1, X_HIGH]
        return table[:-1, Q_HIGH][widths > 0], widths[widths > 0]

    @property
    def widest_jump(self) -> float:
        return float(self.jumps[1].max(initial=0.0))

    @property
    def has_atoms(self) -> bool:
        return len(self.worth.atoms[0]) > 0

    @property
    def budget_at_a_gap(self) -> bool:
        """Whether the budget just covers the values above a jump that stands out from those nearby."""
        if self.share is None:
            return False
        quantiles, widths = self.jumps
        rounding = 0.5 / self.horizon
        distance = np.abs(1 - self.share - quantiles) - rounding
        chance = self._chance(quantiles)
        here = widths[distance <= AT_A_GAP * chance].sum()
        return bool(here > widths[distance <= NEARBY * chance].sum() / 2)

    @property
    def gap_hidden_until(self) -> float:
        """The horizon up to which the values that chance reaches beside the budget's gap outspread it."""
        quantiles, widths = self.jumps
        near = (
            np.abs(1 - (self.share or 0.0) - quantiles)
            <= AT_A_GAP * self._chance(quantiles) + 0.5 / self.horizon
        )
        gap = np.argmax(widths * near)
        horizons = np.geomspace(1, 1e12, 121)
        reach = np.sqrt(quantiles[gap] * (1 - quantiles[gap]) / horizons)
        spread = self.worth.quantile(quantiles[gap] + reach) - self.worth.quantile(quantiles[gap] - reach)
        return float(horizons[spread > 2 * widths[gap]].max(initial=0.0))

    @property
    def nothing_to_decide(self) -> str:
        """Why there is no growth of regret to describe, or nothing."""
        if self.span == 0:
            return "Every request is worth the same, or nothing, so there is none to prefer."
        return self.stock_decides or outside_the_theorems(self.values)

    @property
    def stock_decides(self) -> str:
        """Why the stock leaves nothing to ration, or nothing. A poor policy may lose even so."""
        if self.share is None:
            return ""
        if self.share == 0:
            return "There is no stock, so regret is 0."
        if self.share >= 1:
            return "The stock covers every request, so there is nothing to ration."
        negative = 0.0 if self.must_fill else float(self.values.mass_below(0.0))
        spare = self.share - (1 - negative) - 0.5 / self.horizon
        if spare > AT_A_GAP * self._chance(np.array(negative)):
            return "The stock more than covers the positive values, so there is little to ration."
        return ""

    def _chance(self, quantiles: Floats) -> Floats:
        return np.sqrt(quantiles * (1 - quantiles) / self.horizon)
