"""When a 95% interval can be trusted.

Student's interval needs the mean to be nearly normal, which takes a number of paths that grows with
the square of the skewness. The samples alone cannot show a rare loss that none of them met, so the
skewness of the rewards on offer counts too.
"""

import math

import numpy as np

from drama_core.support.arrays import Floats

PATHS_PER_SQUARED_SKEWNESS = 10


def skewness(values: Floats, weights: Floats | None = None) -> float:
    deviations = values - np.average(values, weights=weights)
    if not np.ptp(values) or not deviations.any():
        return 0.0
    deviations /= np.abs(deviations).max()
    variance = float(np.average(deviations**2, weights=weights))
    return float(np.average(deviations**3, weights=weights)) / variance**1.5 if variance > 1e-200 else 0.0


def caveats(scores: Floats, reward_skewness: float) -> tuple[str, ...]:
    """A sentence if the interval of the mean of `scores` is likely to be too narrow."""
    lean = max(abs(skewness(scores)), reward_skewness)
    needed = PATHS_PER_SQUARED_SKEWNESS * lean**2
    if len(scores) >= needed:
        return ()
    step = 10 ** math.floor(math.log10(needed))
    return (
        "This interval may be too narrow: rare, large losses weigh heavily here, and so few paths can "
        f"miss them. Use {math.ceil(2 * needed / step) * step:,} paths or more.",
    )
