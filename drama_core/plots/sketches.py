"""Cluster outlines in miniature."""

from collections.abc import Sequence

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core.distributions.clusters import Cluster

POINTS = 41


def silhouettes(clusters: Sequence[Cluster]) -> list[Floats]:
    """Each cluster's closed outline: a row of values, and one of heights up to 1."""
    outlines = []
    for cluster in clusters:
        x = np.linspace(cluster.low, cluster.high, POINTS)
        outlines.append(np.array([[x[0], *x, x[-1]], [0, *cluster.height(x), 0]]))
    return outlines
