"""Capacity that requests can really fill.

If every request uses a multiple of some amount, so does any set of them. A linear program does not
know that, and would put a price on the remainder.
"""

import math

import numpy as np

from drama_core._utils.arrays import Floats

FINEST = 1e-6  # of the largest use; a smaller common divisor counts as none


def fillable(capacity: Floats, usage: Floats) -> Floats:
    """Round each capacity down to a multiple of the common divisor of its column of `usage`."""
    divisors = np.array([_common_divisor(np.unique(np.abs(uses)).tolist()) for uses in usage.T])
    usable = np.floor(capacity / np.where(divisors > 0, divisors, 1.0) + 1e-9) * divisors
    return np.where((divisors > 0) & (capacity - usable > 1e-9 * divisors), usable, capacity)


def _common_divisor(uses: list[float]) -> float:
    """The largest amount of which all `uses`, in rising order, are multiples, or 0. Euclid's algorithm."""
    divisor = 0.0
    for use in uses:
        remainder = use
        while remainder > FINEST * uses[-1]:
            divisor, remainder = remainder, abs(math.remainder(divisor, remainder))
    if divisor and all(abs(math.remainder(use, divisor)) <= 1e-12 * use for use in uses):
        return divisor
    return 0.0
