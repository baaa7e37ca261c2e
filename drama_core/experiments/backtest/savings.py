"""What a change saved, cycle by cycle, and whether that is likely to hold.

Savings are far from normal: most cycles may save nothing and a few a great deal, and a season makes
neighbouring cycles alike. Student's interval is therefore widened for both, and withheld if too few cycles
show any difference. `benchmarks/backtest_coverage.py` measures how often it misses.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from drama_core._utils.arrays import Floats
from drama_core._utils.differences import NO_CLEAR_DIFFERENCE, clear_sign

FEWEST_CYCLES = 6
FEWEST_UNTIED = 8  # if any cycle is a tie
MOST_CORRELATION = 0.8
TAIL = 0.0125  # half of the usual 2.5%, since a short log understates its own skew and correlation


class Saving(NamedTuple):
    """The fields are columns of a backtest's tables. `Backtest.summary` explains them."""

    saving: float
    verdict: str
    saving_share: float
    saving_low: float
    saving_high: float
    cycles_won: int
    cycles_tied: int
    cycles_lost: int

    @classmethod
    def between(cls, before: Floats, after: Floats) -> "Saving":
        """Compare two costs of each cycle."""
        savings = differences(before, after)
        total = float(savings.sum())
        low, high = interval(savings)
        sign = clear_sign((low + high) / 2, (high - low) / 2)
        return cls(
            total,
            {1: "saves", 0: NO_CLEAR_DIFFERENCE, -1: "costs more"}[sign],
            total / before.sum() if before.any() else 0.0,
            low,
            high,
            int((savings > 0).sum()),
            int((savings == 0).sum()),
            int((savings < 0).sum()),
        )


def differences(first: Floats, second: Floats) -> Floats:
    """`first - second`, or 0 where that is only rounding."""
    return np.where(np.abs(first - second) > 1e-9 * np.abs(first), first - second, 0.0)


def interval(savings: Floats) -> tuple[float, float]:
    """A 95% interval for the total to expect of as many other such cycles, or NaNs if these cannot tell."""
    cycles = len(savings)
    untied = np.count_nonzero(savings)
    if cycles < FEWEST_CYCLES or untied < min(cycles, FEWEST_UNTIED):
        return math.nan, math.nan
    total = float(savings.sum())
    deviations = savings - savings.mean()
    squares = deviations @ deviations
    if not squares:
        return total, total
    # The variance of a first-order autoregression. Its sample correlation is biased by about -1/n.
    correlation = np.clip(deviations[1:] @ deviations[:-1] / squares + 1 / cycles, 0, MOST_CORRELATION)
    error = math.sqrt(squares * cycles / (cycles - 1) * (1 + correlation) / (1 - correlation))
    quantile = float(stdtrit(untied - 1, 1 - TAIL))
    # The Cornish-Fisher term for a skewed t statistic. It lengthens the interval and never shortens it.
    skew = float((deviations**3).sum() / squares**1.5) * (2 * quantile**2 + 1) / 6
    return total - error * (quantile - min(skew, 0)), total + error * (quantile + max(skew, 0))
