"""Pictures of a value distribution."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core._utils.story import NEUTRAL, Story
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.pieces import X_HIGH, X_LOW
from drama_core.plots import marks, style

MAX_STEMS = 130
LOWEST_WITH_TITLE = 200


def density_outline(values: Distribution) -> tuple[Floats, Floats]:
    """The density of the continuous part; many small types become a histogram. Far tails are left out."""
    first, last = values.usual_range
    points = values.atoms[0]
    if len(points) > MAX_STEMS:
        edges = np.linspace(first, last, int(np.clip(np.sqrt(len(points)) * 2, 30, 100)) + 1)
        heights = np.diff([*values.mass_below(edges[:-1]), float(values.cdf(last))]) / np.diff(edges)
        return np.repeat(edges, 2), np.concatenate([[0], np.repeat(heights, 2), [0]])
    x: list[float] = []
    y: list[float] = []
    for low, high in values.table[:, [X_LOW, X_HIGH]].clip(first, last):
        if low < high:
            edges = np.linspace(low, high, max(2, 400 // len(values.table)))
            heights = (values.mass_below(edges[1:]) - values.cdf(edges[:-1])) / np.diff(edges)
            if x and x[-1] == low:  # dropping to zero between touching pieces would leave streaks
                del x[-1], y[-1]
            else:
                x.append(low)
                y.append(0)
            x += [low, *(edges[1:] + edges[:-1]) / 2, high, high]
            y += [heights[0], *heights, heights[-1], 0]
    return np.array(x), np.array(y)


def density_traces(
    values: Distribution, sideways: bool = False, colour: str = style.BLUE, **more: Any
) -> list[style.Part]:
    """The density as an area, and each of a few atoms as a stem."""

    def oriented(along: Any, height: Any, **look: Any) -> style.Part:
        return style.curve(
            *((height, along) if sideways else (along, height)), showlegend=False, **look, **more
        )

    x, y = density_outline(values)
    area = {"fill": "toself", "fillcolor": style.faded(colour, 0.45), "line": {"width": 0}}
    traces = [oriented(x, y, hoverinfo="skip", **area)] if len(x) else []
    points, mass = values.atoms
    if 0 < len(points) <= MAX_STEMS:
        heights = mass * (y.max() / mass.max() if len(y) else 1.0)
        stems = np.column_stack([np.zeros(len(points)), heights, np.full(len(points), np.nan)]).ravel()
        traces.append(
            oriented(np.repeat(points, 3), stems, hoverinfo="skip", line={"color": colour, "width": 2})
        )
        labels = [f"{point:.4g}: {share:.2%} of all" for point, share in zip(points, mass, strict=True)]
        dots = {"color": colour, "size": 8 if len(points) < 30 else 4}
        traces.append(oriented(points, heights, mode="markers", marker=dots, text=labels, hoverinfo="text"))
    return traces


def _value_axis(values: Distribution, title: str) -> style.Part:
    first, last = values.usual_range
    pad = 0.02 * (last - first) or 0.5
    return style.axis(title, range=[first - pad, last + pad], showgrid=False)


def _gap_label(values: Distribution, threshold: float) -> list[style.Part]:
    """In the widest gap, on the roomier side of the threshold; none if it is too narrow for a word."""
    first, last = values.usual_range
    for gap in values.widest_gaps(1):
        low, high = max(gap.low, first), min(gap.high, last)
        if low < threshold < high:
            low, high = (low, threshold) if threshold - low > high - threshold else (threshold, high)
        if high - low > 0.05 * (last - first):
            return [marks.label("gap", (low + high) / 2, 0.4, yref="y domain")]
    return []


def density_figure(
    values: Distribution,
    title: str = "Value",
    cutoff: float | None = None,
    height: int = 260,
    words: Story = NEUTRAL,
) -> go.Figure:
    """`cutoff` is the share of requests that the stock does not cover."""
    notes, shapes = [], []
    threshold = np.nan
    if cutoff is not None and 0 < cutoff < 1:
        threshold = float(np.clip(values.threshold(cutoff), *values.usual_range))
        dashed = {"color": marks.INK, "dash": "dash", "width": 1.5}
        shapes.append(style.stripe("x", threshold, threshold, "y") | {"layer": "above", "line": dashed})
        covered = f"Your {words.stock_that('covers', 'cover')} every {words.request} above this value"
        notes.append(style.heading(covered, threshold, values.usual_range))
    stems_only = values.is_discrete and len(values.table) <= MAX_STEMS
    y_title = f"Share of {words.requests}" if stems_only else "How common"
    y_axis = style.axis(
        y_title if height >= LOWEST_WITH_TITLE else "",
        rangemode="tozero",
        showticklabels=stems_only,
        tickformat="~%",
        showgrid=False,
    )
    return style.figure(
        density_traces(values),
        height,
        xaxis=_value_axis(values, title) | {"showline": True, "linecolor": style.GREY},
        yaxis=y_axis,
        shapes=shapes,
        annotations=_gap_label(values, threshold) + notes,
        margin={"l": 8, "r": 8, "t": 26 if shapes else 8, "b": 8},
    )
