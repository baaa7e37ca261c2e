"""Bins for counting thresholds. None straddles the edge of a gap, so an empty gap stays empty."""

import numpy as np

from drama_core._utils.arrays import Bools, Floats
from drama_core.distributions.distribution import Distribution

BINS = 36
HEAVY_ATOM = 0.005


def bin_edges(values: Distribution) -> Floats:
    low, high = values.usual_range
    step = (high - low or abs(high) or 1.0) / BINS
    grid = low + step * (np.arange(BINS + 2) - 0.5)
    borders = []
    for gap in values.widest_gaps():
        width = gap.high - gap.low
        if width >= step:
            for edge, inwards in ((gap.low, 1), (gap.high, -1)):
                # A threshold can rest on an atom, which needs a bin wide enough to see.
                is_atom = values.cdf(edge) - values.mass_below(edge) >= HEAVY_ATOM
                borders.append(edge + inwards * (min(step / 2, width / 4) if is_atom else 1e-6 * step))
    inner = grid[1:-1]
    clear = np.abs(inner[:, None] - np.array(borders)).min(axis=1, initial=np.inf) > step / 2
    return np.unique([grid[0], *inner[clear], *borders, grid[-1]])


def inside_a_gap(values: Distribution, thresholds: Floats) -> Bools:
    if not values.gaps:
        return np.zeros(thresholds.shape, dtype=bool)
    lows, highs, _ = np.array(values.gaps).T
    rounding = 1e-9 * (highs - lows)
    lows = lows + rounding
    highs = highs - rounding
    below = np.searchsorted(lows, thresholds) - 1
    return (below >= 0) & (thresholds < highs[below])
