"""A forecast's types, matched with the real ones by their rewards."""

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core.distributions.likeness import reach
from drama_core.problems.matching.setting import Setting


def on_real_types(problem: Setting, rewards: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """The forecast's rewards and chances: first for the problem's types in order, then for its own others.

    A real type that the forecast lacks has chance 0.
    """
    from scipy.spatial import KDTree  # 20 MB that only a forecast needs

    expected, rows = np.unique(rewards, axis=0, return_inverse=True)
    chances = np.bincount(rows.ravel(), chances).astype(float)
    real, groups = np.unique(problem.rewards, axis=0, return_inverse=True)
    groups = groups.ravel()
    allowed = reach(expected)
    apart, nearest = KDTree(real).query(expected, p=np.inf, distance_upper_bound=allowed.max() + 1e-100)
    known = apart <= allowed
    totals = np.bincount(nearest[known], chances[known], len(real))
    # Types with equal rewards are one type to a forecast, so they share its chance as they really do.
    weights = problem.probabilities + 1e-300
    shares = weights / np.bincount(groups, weights)[groups]
    return np.vstack([problem.rewards, expected[~known]]), np.append(totals[groups] * shares, chances[~known])
