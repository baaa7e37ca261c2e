"""How long the integer optimum of one path through a network may take."""

import math
from functools import lru_cache

import numpy as np

from drama_core.arrays import Floats
from drama_core.network.packing import INTEGER_SECONDS
from drama_core.scenarios.products import Products

EASY_SECONDS = 0.01
BITS_PER_DOUBLING = 4
FINEST_STEPS = 100  # uses that are divided more finely than this are no harder


@lru_cache(maxsize=8)
def integer_seconds(source: Products, horizon: int, share: float) -> float:
    """Only an order of magnitude, fitted to random networks of up to 300 products and 20 resources.

    Branching grows with the determinant of the LP's basis. That has a column for each scarce resource,
    and a column is as long as a product's uses, counted in the smallest steps by which they differ.
    """
    usage = np.array(source.consumption)
    demand = np.mean(source.probabilities, axis=0) @ usage
    scarce = np.array(source.capacity) * share / source.periods < 1.2 * demand
    if not scarce.any():
        return 0.0
    usage = usage[:, scarce]
    steps = (
        (usage > 0) * FINEST_STEPS / 2 if source.varied_consumption else np.apply_along_axis(_steps, 0, usage)
    )
    if steps.max() <= 1 and steps.sum(axis=1).max() <= 2:  # as with an airline: the LP's solution is whole
        return 0.0
    columns = horizon if source.varied_consumption or source.spread != "fixed" else len(usage)
    basis = min(scarce.sum(), columns / 3, horizon / 8)
    bits = basis * math.log2(max(1.0, np.linalg.norm(steps, axis=1).mean()))
    return min(EASY_SECONDS * 2 ** (bits / BITS_PER_DOUBLING), INTEGER_SECONDS)


def _steps(uses: Floats) -> Floats:
    shares = uses / uses.max()
    return shares / max(np.diff(np.union1d(shares, 0.0)).min(), 1 / FINEST_STEPS)
