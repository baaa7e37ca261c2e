"""How long the integer optimum of one path through a network may take."""

import math

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core.problems.network.packing import INTEGER_SECONDS
from drama_core.problems.network.setting import Setting

EASY_SECONDS = 0.01
BITS_PER_DOUBLING = 4
FINEST_STEPS = 100  # uses that are divided more finely than this are no harder


def integer_seconds(problem: Setting) -> float:
    """Only an order of magnitude, fitted to random networks of up to 300 products and 20 resources.

    Branching grows with the determinant of the LP's basis. That has a column for each scarce resource,
    and a column is as long as a product's uses, counted in the smallest steps by which they differ.
    """
    horizon, varied = problem.horizon, problem.consumption_high is not None
    usage = problem.consumption
    if problem.consumption_high is not None:
        usage = (usage + problem.consumption_high) / 2
    least = 2e-4 * horizon * usage.shape[1] if varied else 0.0  # each request is a variable of its own
    scarce = problem.capacity < 1.2 * problem.expected_demand(0) @ usage
    if not scarce.any():
        return least
    usage = usage[:, scarce]
    steps = (usage > 0) * FINEST_STEPS / 2 if varied else np.apply_along_axis(_steps, 0, usage)
    if steps.max() <= 1 and steps.sum(axis=1).max() <= 2:  # as with an airline: the LP's solution is whole
        return least
    columns = len(usage) if problem.few_types else horizon
    basis = min(scarce.sum(), columns / 3, horizon / 8)
    bits = basis * math.log2(max(1.0, np.linalg.norm(steps, axis=1).mean()))
    return max(least, min(EASY_SECONDS * 2 ** (bits / BITS_PER_DOUBLING), INTEGER_SECONDS))


def _steps(uses: Floats) -> Floats:
    shares = uses / uses.max()
    return shares / max(np.diff(np.union1d(shares, 0.0)).min(), 1 / FINEST_STEPS)
