"""When a 95% interval can be trusted.

Student's interval needs the mean to be nearly normal, which takes a number of paths that grows with
the square of the skewness. The samples alone cannot show a rare loss that none of them met, so the
skewness of the demand counts too. Samples that are all alike show nothing about the spread.
"""

import math

import numpy as np

from drama_core._utils.arrays import Floats

PATHS_PER_SQUARED_SKEWNESS = 10


def skewness(values: Floats, weights: Floats | None = None) -> float:
    above, below = _third_moments(values, weights)
    return above - below


def tail_skewness(values: Floats, weights: Floats | None = None) -> float:
    """The skewness, except that rare low values cannot cancel rare high ones."""
    above, below = _third_moments(values, weights)
    return above - min(below, 1.0)


def _third_moments(values: Floats, weights: Floats | None) -> tuple[float, float]:
    """Of the deviations above the mean and below it, in standard deviations."""
    deviations = values - np.average(values, weights=weights)
    if not np.ptp(values) or not deviations.any():
        return 0.0, 0.0
    deviations /= np.abs(deviations).max()
    variance = float(np.average(deviations**2, weights=weights))
    if variance <= 1e-200:
        return 0.0, 0.0
    above, below = (
        np.average(np.maximum(side, 0) ** 3, weights=weights) for side in (deviations, -deviations)
    )
    return float(above) / variance**1.5, float(below) / variance**1.5


def caveats(scores: Floats, demand_skewness: float, should_vary: bool) -> tuple[str, ...]:
    """A sentence if the interval of the mean of `scores` is likely to be too narrow."""
    alike = np.ptp(scores) <= 1e-12 * np.abs(scores).max()
    lean = max(0.0 if alike else abs(skewness(scores)), demand_skewness)
    needed = PATHS_PER_SQUARED_SKEWNESS * lean**2
    if len(scores) < needed:
        step = 10 ** math.floor(math.log10(needed))
        return (
            "This interval may be too narrow: rare, large losses weigh heavily here, and so few paths can "
            f"miss them. Use {math.ceil(2 * needed / step) * step:,} paths or more.",
        )
    if alike and should_vary and len(scores) > 1:
        return (
            f"This interval may be too narrow: all {len(scores):,} paths gave the same result, so they "
            "cannot show a loss that is rare. Use more paths to look for one.",
        )
    return ()
