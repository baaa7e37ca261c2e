"""Cluster outlines for the draggable chart, and in miniature."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core.distributions.clusters import Cluster
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.plots import style
from drama_core.plots.values import COVERED, MAX_STEMS

POINTS = 41


def shaper_data(source: Designed, share: float) -> dict[str, Any]:
    """Each cluster with its density on a unit interval, so the browser only has to scale it.

    `share` is the stock for each request.
    """
    clusters, total = [], sum(cluster.mass for cluster in source.clusters)
    for cluster in sorted(source.clusters, key=lambda cluster: (cluster.low, cluster.high)):
        height = cluster.height(np.linspace(cluster.low, cluster.high, POINTS))
        outline = (height / (np.trapezoid(height) / (POINTS - 1))).round(4).tolist()
        clusters.append({**vars(cluster), "mass": cluster.mass / total, "outline": outline})
    low, high = clusters[0]["low"], clusters[-1]["high"]
    pad = 0.1 * (high - low) or 1.0
    span = (0.0, 1.0) if low >= 0 and high <= 1 else (low - pad, high + pad)
    values = source.distribution()
    types = values.atoms[0] if source.spacing else np.empty(0)
    return {
        "clusters": clusters,
        "types": types.tolist() if len(types) <= MAX_STEMS else [],
        "threshold": float(values.threshold(1 - share)) if 0 < share < 1 else None,
        "covered": COVERED,
        "span": span,
        "step": float(10 ** np.floor(np.log10((span[1] - span[0]) / 50))),
    }


def silhouettes(clusters: Sequence[Cluster]) -> list[Floats]:
    """Each cluster's closed outline: a row of values, and one of heights up to 1."""
    outlines = []
    for cluster in clusters:
        x = np.linspace(cluster.low, cluster.high, POINTS)
        outlines.append(np.array([[x[0], *x, x[-1]], [0, *cluster.height(x), 0]]))
    return outlines


def thumbnail(clusters: Sequence[Cluster]) -> str:
    """A small SVG of a design on [0, 1]."""
    shapes = []
    for outline in silhouettes(clusters):
        points = " ".join(f"{120 * x:.1f},{30 - 28 * height:.1f}" for x, height in outline.T)
        shapes.append(f'<polygon points="{points}"/>')
    look = f'viewBox="0 0 120 30" width="120" height="30" fill="{style.BLUE}" opacity="0.6"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {look}>{"".join(shapes)}</svg>'
