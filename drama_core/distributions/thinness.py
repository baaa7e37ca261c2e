"""What data can tell about β, the thinness of the edges beside its gaps.

At depth u into a cluster, measured in mass, Q moves like u ** p with p = 1 / (β + 1). The width of
a block of m neighbouring values is then Gamma(m) about that curve, wherever the edge itself lies.
The range for β holds every p whose likelihood is near the best.

A density that merely slopes up from a sharp edge looks much like a thin one. The range therefore
lets the curve be tilted by a smooth factor, which says nothing about the edge.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from drama_core._utils.arrays import Floats
from drama_core.distributions.distribution import Distribution

MAX_BETA = 5.0  # a range that reaches this has no upper end
ERROR_RATE = 0.05
MISFIT_RATE = 0.001
MIN_VALUES = 12
BLOCKS = 8
# Powers above 1 are edges denser than the inside. They count as β = 0.
POWERS = np.linspace(0.01, 2.0, 399)
TILTS = np.linspace(-1.0, 1.0, 21)  # the factor's logarithm, from one end of the fit to the other


class Thinness(NamedTuple):
    """A 95% range for β. `beta` is the best fit, or the lower end if that is 0 or there is no upper."""

    beta: float
    low: float
    high: float


UNKNOWN = Thinness(0.0, 0.0, math.inf)


def estimate_thinness(data: Distribution) -> Thinness:
    """β is that of the thinnest edge."""
    if data.delta == 0:
        return Thinness(0.0, 0.0, 0.0)
    if not data.gaps:
        return UNKNOWN
    values, mass = data.atoms
    # The first value of each cluster, and the end of the last.
    starts = [0, *np.searchsorted(np.cumsum(mass) - mass / 2, data.gap_quantiles), len(values)]
    error_rate = ERROR_RATE / (2 * len(data.gaps))
    edges = []
    for gap, first, split, stop in zip(data.gaps, starts, starts[1:], starts[2:], strict=False):
        edges.append(_edge(gap.low - values[first:split][::-1], mass[first:split][::-1], error_rate))
        edges.append(_edge(values[split:stop] - gap.high, mass[split:stop], error_rate))
    thinnest = max(edges, key=lambda edge: edge.low)
    high = max(edge.high for edge in edges)
    settled = thinnest.low > 0 and high < math.inf
    return Thinness(thinnest.beta if settled else thinnest.low, thinnest.low, high)


def _edge(distance: Floats, mass: Floats, error_rate: float) -> Thinness:
    """One cluster, from a gap inwards. Strays in the gap, at negative distances, are not fitted."""
    if len(mass) == 1:
        return Thinness(0.0, 0.0, 0.0)
    depth = (np.cumsum(mass) - mass / 2) / mass.sum()
    # β is about the very edge, so a larger sample looks at a smaller share of its cluster.
    reach = min(0.6, 6 * _effective_count(mass) ** (-1 / 3))
    used = np.flatnonzero((distance >= 0) & (depth <= reach))
    if len(used) < MIN_VALUES:
        return UNKNOWN
    ends = used[np.unique(np.rint(np.linspace(0, 1, BLOCKS + 1) ** 2.5 * (len(used) - 1)).astype(int))]
    counts = np.array([_effective_count(mass[a:b]) for a, b in pairwise(ends)])

    ratios = np.diff(distance[ends]) / np.diff(depth[ends] ** POWERS[:, None])
    middles = (depth[ends[1:]] + depth[ends[:-1]]) / (2 * depth[ends[-1]])
    ratios = ratios * np.exp(TILTS[:, None, None] * middles)
    ratios /= (ratios @ counts / counts.sum())[..., None]
    by_tilt = -2 * np.log(ratios) @ counts
    deviance = by_tilt.min(axis=0)
    freedom = len(counts) - 2
    if deviance.min() > chdtri(freedom, MISFIT_RATE):
        return UNKNOWN
    # Lumpy data scatters more than independent draws would, and its range widens to match.
    scatter = max(1.0, deviance.min() / freedom)
    betas = np.maximum(1 / POWERS - 1, 0.0)
    likely = betas[deviance <= deviance.min() + scatter * chdtri(1, error_rate)]
    low = math.floor(10 * likely.min()) / 10
    high = math.ceil(10 * likely.max()) / 10
    if low >= MAX_BETA:
        return UNKNOWN
    untilted = round(float(betas[by_tilt[len(TILTS) // 2].argmin()]), 1)
    return Thinness(min(max(untilted, low), high), low, high if high < MAX_BETA else math.inf)


def _effective_count(mass: Floats) -> float:
    """The number of equal weights that would be as informative (Kish)."""
    return float(mass.sum() ** 2 / (mass**2).sum())
