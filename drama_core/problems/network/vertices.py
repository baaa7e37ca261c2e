"""A small network's LP as a minimum over the vertices of its dual.

With request counts n, V(b) = min over mu of b.mu + sum_j n_j (r_j - c_j.mu)+. The minimum lies where
d of the planes c_j.mu = r_j and mu_i = 0 meet, and those points depend on neither b nor n.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats

MAX_SYSTEMS = 20_000
MAX_VERTICES = 1500


class Vertices(NamedTuple):
    prices: Floats  # vertex x resource
    surplus: Floats  # type x vertex


def dual_vertices(rewards: Floats, consumption: Floats) -> Vertices | None:
    """None where there are too many for this to beat a warm solver."""
    types, resources = consumption.shape
    if math.comb(types + resources, resources) > MAX_SYSTEMS or resources > 12:
        return None
    planes = np.vstack([consumption, np.eye(resources)])
    levels = np.append(rewards, np.zeros(resources))
    lengths = np.maximum(np.linalg.norm(planes, axis=1), 1e-300)
    planes, levels = planes / lengths[:, None], levels / lengths
    systems = np.array(list(itertools.combinations(range(len(planes)), resources)))
    systems = systems[np.linalg.matrix_rank(planes[systems]) == resources]
    points = np.linalg.solve(planes[systems], levels[systems][..., None])[..., 0]
    unit = (np.abs(rewards).max() or 1.0) / np.where(consumption.any(axis=0), consumption.max(axis=0), 1.0)
    points = np.maximum(points[(points >= -1e-10 * unit).all(axis=1)], 0.0)
    points = points[np.unique(np.round(points / unit, 11), axis=0, return_index=True)[1]]
    if len(points) > MAX_VERTICES:
        return None
    return Vertices(points, np.maximum(rewards[:, None] - consumption @ points.T, 0.0))
