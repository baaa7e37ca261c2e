"""Which of a forecast's types and spells stand for which real ones, whatever order they are listed in."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core.distributions import pieces
from drama_core.distributions.distribution import Distribution, Gap
from drama_core.distributions.patterns import Pattern, phases, spells
from drama_core.distributions.pieces import ANCHOR_X, POWER, Q_HIGH, Q_LOW, X_HIGH, X_LOW

NEAR = 0.02  # of the distance from a type to the next
LEVELS = (np.arange(64) + 0.5) / 64


def reach(types: Floats) -> Floats:
    """How far rewards may lie from each of these distinct rows, and still count as that type."""
    from scipy.spatial import KDTree  # 20 MB that only a forecast needs

    if len(types) == 1:
        return NEAR * np.abs(types).max(axis=1)
    apart = KDTree(types).query(types, k=2, p=np.inf)[0][:, 1]
    return np.maximum(NEAR * apart, 1e-6 * np.ptp(types, axis=0).max())


def pairing(real: Floats, expected: Floats) -> Ints:
    """For each row of `real`, a row of `expected` of its own, with the least squared distance in all."""
    from scipy.optimize import linear_sum_assignment  # as large as KDTree

    order = np.lexsort(expected.T)  # so that a tie does not go by the order given
    alike = (real - real.mean(axis=0)) @ (expected[order] - expected.mean(axis=0)).T
    return order[linear_sum_assignment(alike, maximize=True)[1]]


def outlines(laws: Sequence[Distribution], frequencies: Floats) -> Floats:
    """A row a law, for `pairing`: its quantiles, and its frequency to tell equal laws apart."""
    quantiles = np.array([[*law.quantile(LEVELS), law.mean] for law in laws])
    return np.column_stack([1e-4 * frequencies, quantiles / (np.abs(quantiles).max() or 1.0)])


def aligned(expected: Pattern | Distribution, real: Pattern | Distribution) -> Pattern | Distribution:
    """The forecast, with its spells in the real order, and atoms that are all but real ones on those."""
    average = real.average if isinstance(real, Pattern) else real
    if isinstance(expected, Distribution):
        return with_atoms_of(average, expected)
    parts = [with_atoms_of(average, part) for part in expected.parts]
    if expected.lengths is None:
        return expected if parts == list(expected.parts) else phases(parts, expected.shares)
    rows = outlines(parts, expected.shares)
    if isinstance(real, Pattern) and real.lengths is not None and len(real.parts) == len(parts):
        order = pairing(outlines(real.parts, real.shares), rows)
    else:
        order = np.lexsort(rows.T)
    return spells([parts[index] for index in order], expected.lengths[order])


def with_atoms_of(real: Distribution, expected: Distribution) -> Distribution:
    """`expected` with its atoms moved onto the real ones, if all but the rarest are that near to one."""
    atoms, targets = expected.atoms[0], real.atoms[0]
    if not (len(atoms) and len(targets)):
        return expected
    moved = targets[np.searchsorted((targets[1:] + targets[:-1]) / 2, atoms)]
    heavy = expected.atoms[1] > 1e-4 / len(atoms)
    near = np.abs(moved - atoms) < reach(atoms[:, None])
    moved = np.where(near, moved, atoms)
    if not near[heavy].all() or (moved == atoms).all() or (np.diff(moved) <= 0).any():
        return expected

    def move(points: Floats) -> Floats:
        index = np.minimum(np.searchsorted(atoms, points), len(atoms) - 1)
        return np.where(atoms[index] == points, moved[index], points)

    table = expected.table
    lows, highs, anchors = (move(table[:, column]) for column in (X_LOW, X_HIGH, ANCHOR_X))
    if (np.diff(np.column_stack([lows, highs]).ravel()) < 0).any():  # an atom would pass a density's edge
        return expected
    built = pieces.build(lows, highs, table[:, Q_HIGH] - table[:, Q_LOW], anchors, 1 / table[:, POWER] - 1)
    gaps = [Gap._make([*move(np.array(gap[:2])).tolist(), gap.quantile]) for gap in expected.gaps]
    return replace(expected, table=built, gaps=tuple(gaps))
