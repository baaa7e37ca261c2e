"""Distributions designed from clusters and atoms."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError, finite_array, list_of, number, shares
from drama_core.distributions import pieces
from drama_core.distributions.distribution import Distribution, Gap, empty_intervals

MAX_BETA = 50.0
MAX_VALUE = 1e15
MAX_TYPES = 100_000


@dataclass(frozen=True)
class Cluster:
    """One group of values: an interval with some of the mass, or a single value.

    The density falls like ``distance ** beta`` towards each edge. The two power laws meet at the point that
    divides the interval as ``beta_low : beta_high``. Pass a list of clusters to `clustered`.

    Parameters
    ----------
    low, high : float
        The edges. If they are equal, the cluster is an atom.
    mass : float, default 1
        Its weight relative to the other clusters.
    beta_low, beta_high : float, default 0
        How thin the lower and the upper edge are, from 0 (as dense as the rest) to 50.

    Examples
    --------
    >>> dc.Cluster(0, 1, beta_low=1, beta_high=1).peak
    0.5
    """

    low: float
    high: float
    mass: float = 1.0
    beta_low: float = 0.0
    beta_high: float = 0.0

    def __post_init__(self) -> None:
        low = number(self.low, "A cluster's lower edge", -MAX_VALUE, MAX_VALUE)
        high = number(self.high, "A cluster's upper edge", -MAX_VALUE, MAX_VALUE)
        if low > high:
            raise InputError(f"A cluster runs from {low:g} down to {high:g}. Swap its edges.")
        where = f"the cluster from {low:g} to {high:g}"
        if number(self.mass, f"The mass of {where}", high=MAX_VALUE) <= 0:
            raise InputError(f"The mass of {where} is {self.mass:g}. Make it positive or remove it.")
        for beta in (self.beta_low, self.beta_high):
            number(beta, f"β of {where}", 0, MAX_BETA)

    @property
    def peak(self) -> float:
        """The value at which the density is highest."""
        if self.beta_high == 0:
            return self.high
        return self.low + (self.high - self.low) * self.beta_low / (self.beta_low + self.beta_high)

    def sides(self) -> list[tuple[float, float, float, float, float]]:
        """Return (low, high, mass, anchor, beta) for each side of the peak. The anchor is the outer edge."""
        if self.low == self.high:
            return [(self.low, self.low, self.mass, self.low, 0.0)]
        rising = (self.peak - self.low) / (self.beta_low + 1)
        falling = (self.high - self.peak) / (self.beta_high + 1)
        share = rising / (rising + falling)
        return [
            (self.low, self.peak, self.mass * share, self.low, self.beta_low),
            (self.peak, self.high, self.mass * (1 - share), self.high, self.beta_high),
        ]

    def height(self, x: Floats) -> Floats:
        """Return the density at each `x` inside the cluster, as a share of the density at its peak."""
        height = np.ones_like(x)
        left = x < self.peak
        right = x > self.peak
        height[left] = ((x[left] - self.low) / (self.peak - self.low)) ** self.beta_low
        height[right] = ((self.high - x[right]) / (self.high - self.peak)) ** self.beta_high
        return height


def clustered(clusters: Sequence[Cluster], spacing: float | None = None) -> Distribution:
    """Build a distribution from clusters, with a gap wherever two do not touch.

    Parameters
    ----------
    clusters : sequence of Cluster
        In any order. They may touch but not overlap. Their masses are scaled to sum to 1.
    spacing : float, optional
        Replaces each cluster by single values at most this far apart, with masses in proportion to the
        density. The gaps stay where they were.

    Returns
    -------
    Distribution

    Examples
    --------
    >>> values = dc.clustered([dc.Cluster(0, 1, mass=3), dc.Cluster(2, 3)])
    >>> values.gaps
    (Gap(low=1.0, high=2.0, quantile=0.75),)
    """
    if not (clusters := list_of(clusters, Cluster, "The clusters")):
        raise InputError("There are no clusters. Add at least one Cluster(low, high, mass).")
    ordered = sorted(clusters, key=lambda cluster: (cluster.low, cluster.high))
    for left, right in pairwise(ordered):
        if right.low < left.high or left.low == right.high:
            raise InputError(
                f"The clusters from {left.low:g} to {left.high:g} and from {right.low:g} to "
                f"{right.high:g} overlap. Move an edge so that they at most touch."
            )
    table = pieces.build(*np.array([side for c in ordered for side in c.sides()]).T)
    gaps = empty_intervals(table)
    if spacing is not None:
        table = _small_types(ordered, spacing)
        gaps = tuple(_same_gap(table, gap) for gap in gaps)
    betas = [b if c.low < c.high else 0.0 for c in ordered for b in (c.beta_low, c.beta_high)]
    return Distribution(table, gaps, max(betas[1:-1], default=0.0), max(betas[0], betas[-1]))


def discrete(values: ArrayLike, weights: ArrayLike | None = None) -> Distribution:
    """Build a distribution of a few values, with a gap between each two.

    For data, or for many values that lie close together, use `empirical`.

    Parameters
    ----------
    values : array_like
        Equal values are merged.
    weights : array_like, optional
        One for each value, scaled to sum to 1. By default they are equal.

    Returns
    -------
    Distribution

    Examples
    --------
    >>> dc.discrete([1, 5], weights=[3, 1]).mean
    2.0
    """
    table = atom_table(values, weights)
    return Distribution(table, empty_intervals(table))


def atom_table(values: ArrayLike, weights: ArrayLike | None) -> Floats:
    points = finite_array(values, "The values")
    number(np.abs(points).max(), "The largest value's size", high=MAX_VALUE)
    distinct, position = np.unique(points, return_inverse=True)
    mass = np.bincount(position, shares(weights, len(points)))
    return pieces.build(distinct, distinct, mass, distinct, 0.0)


def _small_types(clusters: Sequence[Cluster], spacing: float) -> Floats:
    if number(spacing, "The spacing of the types") <= 0:
        raise InputError(f"The spacing of the types is {spacing:g}. Make it positive.")
    if sum(c.high - c.low for c in clusters) > spacing * MAX_TYPES:
        raise InputError(f"That spacing makes more than {MAX_TYPES:,} types. Use a wider one.")
    values = []
    weights = []
    for cluster in clusters:
        steps = int(np.ceil((cluster.high - cluster.low) / spacing - 1e-9))
        grid = np.linspace(cluster.low, cluster.high, steps + 1)
        if not cluster.height(grid).any():
            grid = np.array([cluster.peak])
        height = cluster.height(grid)
        values.append(grid)
        weights.append(cluster.mass * height / height.sum())
    return atom_table(np.concatenate(values), np.concatenate(weights))


def _same_gap(table: Floats, gap: Gap) -> Gap:
    """A designed gap, widened to the nearest types that have mass."""
    middle = (gap.low + gap.high) / 2
    above = int(np.clip(np.searchsorted(table[:, pieces.X_LOW], middle), 1, len(table) - 1))
    low, quantile = table[above - 1, [pieces.X_HIGH, pieces.Q_HIGH]].tolist()
    return Gap(low, float(table[above, pieces.X_LOW]), quantile)
