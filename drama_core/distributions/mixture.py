"""Mixtures of distributions."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError, shares
from drama_core.distributions import pieces
from drama_core.distributions.distribution import Approximation, Distribution, empty_intervals
from drama_core.distributions.laws import as_distribution
from drama_core.distributions.pieces import ANCHOR_X, POWER, X_HIGH, X_LOW

OVERLAP_SLICES = 512


def mixture(parts: Iterable[Any], weights: ArrayLike | None = None) -> Distribution:
    """Build the distribution that draws each value from one of several, chosen at random.

    The result is exact, except where a curved density overlaps another density. Their sum has no
    closed-form quantile, so that stretch becomes 512 slices with the right masses.

    Parameters
    ----------
    parts : iterable of Distribution or SciPy distributions
    weights : array_like, optional
        The chance of each part, scaled to sum to 1. By default they are equal.

    Returns
    -------
    Distribution

    Examples
    --------
    >>> dc.mixture([dc.uniform(0, 1), dc.discrete([10])], weights=[3, 1]).mean
    2.875
    """
    listed = parts if isinstance(parts, Iterable) else []
    if not (parts := [as_distribution(part, "Each of a mixture's parts") for part in listed]):
        raise InputError("A mixture needs a list of distributions. Give at least one.")
    weighted = [(p, w) for p, w in zip(parts, shares(weights, len(parts)), strict=True) if w > 0]
    knots = np.unique(np.concatenate([p.table[:, [X_LOW, X_HIGH]].ravel() for p, _ in weighted]))
    atoms = np.zeros(len(knots))
    for part, weight in weighted:
        values, mass = part.atoms
        atoms[np.searchsorted(knots, values)] += weight * mass

    rows = []
    for index, knot in enumerate(knots):
        rows.append((knot, knot, atoms[index], knot, 0.0))
        if index + 1 < len(knots):
            rows += _between(weighted, knot, knots[index + 1])
    table = pieces.build(*np.array(rows).T)
    used = [part for part, _ in weighted]
    gaps = [
        gap
        for gap in empty_intervals(table)
        if not any(_inside_cluster(part, (gap.low + gap.high) / 2) for part in used)
    ]
    beta, outer = _thinness(used, knots)
    estimated = any(part.beta_estimated for part in used)
    return Distribution(table, tuple(gaps), beta, outer, estimated, approximation=_approximation(weighted))


def _approximation(weighted: list[tuple[Distribution, float]]) -> Approximation | None:
    stated = [(part.approximation, weight) for part, weight in weighted if part.approximation]
    if not stated:
        return None
    return Approximation(
        f"a mixture with {', '.join(each.law for each, _ in stated)}",
        error=float(sum(each.error * weight for each, weight in stated)),
        tail_mass=max(each.tail_mass for each, _ in stated),
        bounded=all(each.bounded for each, _ in stated),
    )


def _thinness(parts: list[Distribution], knots: Floats) -> tuple[float, float]:
    """β of the inner edges and of the outermost two. An edge is only as thin as the densest part there."""
    lows = knots[:-1]
    highs = knots[1:]
    each = np.array([_edge_betas(part, lows, highs) for part in parts])
    betas = each.min(axis=0)
    empty = np.isinf(betas[:, 0])
    betas = np.where(empty[:, None], 0.0, betas).ravel()
    inner = [betas[1:-1].max(initial=0.0)]
    outer = [*betas[:1], *betas[-1:], 0.0]
    # Small types stand for a density that their table does not show. It counts wherever no other lies.
    for part in parts:
        if part.is_discrete and empty[(lows >= part.low) & (highs <= part.high)].any():
            is_inside = part.low > knots[0] or part.high < knots[-1]
            inner += [part.beta, part.outer_beta if is_inside else 0.0]
            outer.append(part.outer_beta)
    return float(max(inner)), float(max(outer))


def _edge_betas(part: Distribution, lows: Floats, highs: Floats) -> Floats:
    """How fast a part's density vanishes at both ends of each interval; infinite where it has none."""
    rows = part.table[np.minimum(np.searchsorted(part.table[:, X_HIGH], highs), len(part.table) - 1)]
    covered = (rows[:, X_LOW] <= lows) & (highs <= rows[:, X_HIGH])
    anchored = rows[:, [ANCHOR_X]] == np.column_stack([lows, highs])
    betas = np.where(anchored, np.round(1 / rows[:, [POWER]] - 1, 12), 0.0)
    return np.where(covered[:, None], betas, np.inf)


def _between(
    weighted: list[tuple[Distribution, float]], low: float, high: float
) -> list[tuple[float, float, float, float, float]]:
    """The mixture's pieces strictly between two neighbouring knots."""
    covering = []
    for part, _ in weighted:
        row = part.table[min(int(np.searchsorted(part.table[:, X_HIGH], high)), len(part.table) - 1)]
        if row[X_LOW] <= low and high <= row[X_HIGH]:
            covering.append(row)
    if not covering:
        return []

    def masses(edges: Floats) -> Floats:
        each = [w * (p.mass_below(edges[1:]) - p.cdf(edges[:-1])) for p, w in weighted]
        return np.maximum(np.sum(each, axis=0), 0.0)

    if len(covering) == 1 or all(row[POWER] == 1 for row in covering):
        row = covering[0]
        return [(low, high, masses(np.array([low, high]))[0], row[ANCHOR_X], 1 / row[POWER] - 1)]
    count = OVERLAP_SLICES
    if any(part.approximation for part, _ in weighted):
        # Its hundreds of knots have already cut the curved piece, whose slices are shared among them.
        curved = min(row[X_HIGH] - row[X_LOW] for row in covering if row[POWER] != 1)
        count = max(2, math.ceil(count * (high - low) / curved))
    edges = np.linspace(low, high, count + 1)
    slices = [(a, b, m, a, 0.0) for a, b, m in zip(edges, edges[1:], masses(edges), strict=False)]
    # The two end slices keep the power law of an edge that stays thin.
    ends = np.min([_edge_betas(part, edges[:1], edges[-1:])[0] for part, _ in weighted], axis=0)
    slices[0] = (*slices[0][:3], low, ends[0])
    slices[-1] = (*slices[-1][:3], high, ends[1])
    return slices


def _inside_cluster(part: Distribution, x: float) -> bool:
    return part.low < x < part.high and not any(gap.low < x < gap.high for gap in part.gaps)
