"""Capacity that requests can really fill.

If every request uses a multiple of some amount, so does any set of them. A linear program does not
know that, and would put a price on the remainder.
"""

import math

import numpy as np

from drama_core._utils.arrays import Floats

FINEST = 1e-6  # of the largest use; a finer granule is taken for none


def fillable(capacity: Floats, usage: Floats) -> Floats:
    """Each capacity, rounded down to a multiple of the granule of its column of `usage`."""
    granules = np.array([_granule(np.unique(uses).tolist()) for uses in usage.T])
    whole = np.floor(capacity / np.where(granules > 0, granules, 1.0) + 1e-9) * granules
    return np.where((granules > 0) & (capacity - whole > 1e-9 * granules), whole, capacity)


def _granule(uses: list[float]) -> float:
    """The largest amount of which all `uses`, in rising order, are multiples. Euclid's algorithm."""
    granule = 0.0
    for use in uses:
        remainder = use
        while remainder > FINEST * uses[-1]:
            granule, remainder = remainder, abs(math.remainder(granule, remainder))
    if granule and all(abs(math.remainder(use, granule)) <= 1e-12 * use for use in uses):
        return granule
    return 0.0
