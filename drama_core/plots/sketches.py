"""Cluster outlines for drawing outside Plotly: the draggable chart and thumbnails."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from drama_core.distributions.clusters import Cluster
from drama_core.plots import style
from drama_core.scenarios.value_sources import Designed

POINTS = 41


def shaper_data(source: Designed) -> dict[str, Any]:
    """Each cluster with its density on a unit interval, so the browser only has to scale it."""
    clusters, total = [], sum(cluster.mass for cluster in source.clusters)
    for cluster in sorted(source.clusters, key=lambda cluster: (cluster.low, cluster.high)):
        height = cluster.height(np.linspace(cluster.low, cluster.high, POINTS))
        outline = (height / (np.trapezoid(height) / (POINTS - 1))).round(4).tolist()
        clusters.append({**vars(cluster), "mass": cluster.mass / total, "outline": outline})
    low, high = clusters[0]["low"], clusters[-1]["high"]
    pad = 0.1 * (high - low) or 1.0
    span = (0.0, 1.0) if low >= 0 and high <= 1 else (low - pad, high + pad)
    return {
        "clusters": clusters,
        "span": span,
        "step": float(10 ** np.floor(np.log10((span[1] - span[0]) / 50))),
    }


def thumbnail(clusters: Sequence[Cluster]) -> str:
    """A small SVG of a design on [0, 1]."""
    shapes = []
    for cluster in clusters:
        x = np.linspace(cluster.low, cluster.high, POINTS)
        top = " ".join(
            f"{120 * at:.1f},{30 - 28 * height:.1f}" for at, height in zip(x, cluster.height(x), strict=True)
        )
        shapes.append(f'<polygon points="{120 * cluster.low},30 {top} {120 * cluster.high},30"/>')
    look = f'viewBox="0 0 120 30" width="120" height="30" fill="{style.BLUE}" opacity="0.6"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {look}>{"".join(shapes)}</svg>'
