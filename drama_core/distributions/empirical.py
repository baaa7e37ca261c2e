"""Weighted data as a distribution: finding its gaps."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError, finite_array
from drama_core.distributions.clusters import atom_table
from drama_core.distributions.distribution import Distribution, Gap, empty_intervals
from drama_core.distributions.pieces import Q_HIGH, X_LOW
from drama_core.distributions.thinness import estimate_thinness

THIN_DENSITY = 0.1  # of the average density
MIN_WIDTH = 0.04  # of the range that holds the middle 98% of the mass
MIN_CLUSTER_MASS = 0.02
MIN_CONTRAST = 3.0  # how much denser both neighbours of a gap must be
FEW_TYPES = 12
MAX_CANDIDATES = 60


def empirical(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    gaps: Sequence[tuple[float, float]] | None = None,
) -> Distribution:
    """Build a distribution from data, find its gaps and estimate how thin their edges are.

    Parameters
    ----------
    values : array_like
        The observations.
    weights : array_like, optional
        One for each observation. By default they are equal.
    gaps : sequence of (float, float), optional
        The (from, to) intervals to treat as gaps. By default, a gap is a wide stretch that is far thinner
        than the data on both sides of it. An empty list means that there are none.

    Returns
    -------
    Distribution
        Its `beta` is an estimate, and `beta_range` says how uncertain that is.

    Examples
    --------
    >>> prices = dc.empirical([*range(10, 30), *range(70, 90)])
    >>> [(gap.low, gap.high) for gap in prices.gaps]
    [(29.0, 70.0)]
    """
    data = Distribution(atom_table(values, weights))
    data = data.with_gaps(_detect(data) if gaps is None else _chosen(data, gaps))
    found = estimate_thinness(data)
    return replace(data, beta=found.beta, beta_estimated=True, beta_range=(found.low, found.high))


def _gap(data: Distribution, first: int, last: int) -> Gap:
    """The stretch between two types. Its quantile sits at its widest empty interval."""
    x = data.table[first : last + 1, X_LOW]
    widest = first + int(np.diff(x).argmax())
    return Gap(float(x[0]), float(x[-1]), float(data.table[widest, Q_HIGH]))


def _chosen(data: Distribution, intervals: Sequence[tuple[float, float]]) -> list[Gap]:
    x = data.table[:, X_LOW]
    gaps = []
    reached = 0
    edges = finite_array(intervals, "The gaps", None) if np.size(intervals) else np.empty((0, 2))
    if edges.shape[1:] != (2,):
        raise InputError("The gaps must be a list of (from, to) pairs.")
    for low, high in sorted(edges.tolist()):
        if not data.low <= low < high <= data.high:
            raise InputError(
                f"The gap from {low:g} to {high:g} must run upwards and lie within the data, "
                f"{data.low:g} to {data.high:g}. Move its edges."
            )
        first = int(np.searchsorted(x, low, side="right")) - 1
        last = int(np.searchsorted(x, high))
        if first < reached:
            raise InputError(f"The gap from {low:g} to {high:g} overlaps another. Merge the two.")
        gaps.append(_gap(data, first, last))
        reached = last
    return gaps


def _detect(data: Distribution) -> list[Gap]:
    """Take the thinnest wide stretch, then search on both sides of it."""
    x, mass = data.atoms
    if len(x) <= FEW_TYPES and mass.min() >= MIN_CLUSTER_MASS:
        return list(empty_intervals(data.table))
    cumulative = data.table[:, Q_HIGH]
    span = float(data.quantile(0.99) - data.quantile(0.01))
    lightest = max(MIN_CLUSTER_MASS, min(0.15, 4.5 / len(x)))  # a few strays are no cluster
    gaps = []
    pending = [(0, len(x) - 1, 0.0, 1.0)]
    for _ in range(MAX_CANDIDATES):
        if not pending:
            break
        start, stop, floor, ceiling = pending.pop(0)
        first = max(start, int(np.searchsorted(cumulative, floor + lightest)))
        last = min(stop, int(np.searchsorted(cumulative, ceiling - lightest, "right")))
        if last <= first:
            continue
        # A stretch scores its width less a charge for the mass inside: a maximum-subarray problem.
        window = slice(first, last + 1)
        charge = span / THIN_DENSITY
        opening = x[window] - charge * cumulative[window]
        closing = opening + charge * mass[window]
        end = 1 + int((closing[1:] - np.minimum.accumulate(opening)[:-1]).argmax())
        left = first + int(opening[:end].argmin())
        right = first + end
        if x[right] - x[left] < MIN_WIDTH * span:
            continue
        below, above = floor, ceiling
        if _stands_out(x, cumulative, left, right):
            gaps.append(_gap(data, left, right))
            below = above = gaps[-1].quantile
        pending += [(start, left, floor, above), (right, stop, below, ceiling)]
    return gaps


def _stands_out(x: Floats, cumulative: Floats, left: int, right: int) -> bool:
    """Whether a stretch is far thinner than both neighbours, and wider than chance would leave."""
    before = np.concatenate([[0.0], cumulative])
    start = max(0, min(left - 9, int(np.searchsorted(cumulative, cumulative[left] - 0.05))))
    stop = min(len(x) - 1, max(right + 9, int(np.searchsorted(cumulative, before[right] + 0.05))))

    def density(first: int, last: int) -> float:
        mass = (cumulative[last] - cumulative[first] + before[last] - before[first]) / 2
        return mass / (x[last] - x[first]) if last > first else math.inf

    expected = min(density(start, left), density(right, stop)) * (x[right] - x[left])
    found = before[right] - cumulative[left]
    return bool(expected > MIN_CONTRAST * found and expected * len(x) > math.log(len(x)) + 4)
