"""From one path to many: fans of thresholds, when regret arises, and how it varies."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from drama_core.distributions.distribution import Distribution
from drama_core.multisecretary.profiles import Profile
from drama_core.plots import style
from drama_core.plots.timeline import Timeline
from drama_core.results import Estimate
from drama_core.text import titled

BINS = 30


def _label(name: str, profile: Profile) -> str:
    return f"{name} ({f'{profile.paths:,} paths' if profile.paths else 'exact'})"


def fan_figure(
    values: Distribution, profiles: Mapping[str, Profile], timeline: Timeline, unit: str
) -> go.Figure:
    """A panel a policy, one under the other."""
    traces, shapes, layout, count = [], [], {}, len(profiles)
    for row, (name, profile) in enumerate(profiles.items()):
        known, y = ~np.isnan(profile.fan[:, 0]), f"y{row + 1 if row else ''}"
        x, (lowest, low, median, high, highest) = timeline.x(profile.periods[known]), profile.fan[known].T
        shared = {"yaxis": y, "legendgroup": name}
        traces += [
            style.band(x, lowest, highest, style.faded(style.colour(name), 0.18), **shared),
            style.band(x, low, high, style.faded(style.colour(name), 0.32), **shared),
            style.curve(x, median, name=_label(name, profile), line=style.line(name, 2), **shared),
        ]
        shapes += [style.stripe(y, gap.low, gap.high, "x", 0.12) for gap in values.widest_gaps(6)]
        title = titled("Threshold", unit or "value") if row == count // 2 else ""
        pad, domain = (
            0.04 * (values.high - values.low) or 0.5,
            [1 - (row + 1) / count + 0.02, 1 - row / count - 0.02],
        )
        layout[y.replace("y", "yaxis")] = style.axis(
            title, domain=domain, range=[values.low - pad, values.high + pad], nticks=4
        )
    return style.figure(
        traces,
        max(300, 70 + 110 * count),
        xaxis=timeline.axis(anchor=y),
        shapes=shapes,
        showlegend=True,
        **layout,
    )


def timing_figure(profiles: Mapping[str, Profile], timeline: Timeline, unit: str) -> go.Figure:
    traces = [
        style.curve(timeline.x(p.periods), p.regret_before, name=name, line=style.line(name))
        for name, p in profiles.items()
    ]
    y_axis = style.axis(titled("Expected regret so far", unit), rangemode="tozero")
    return style.figure(traces, 280, xaxis=timeline.axis(), yaxis=y_axis, hovermode="x unified")


def histogram_figure(estimates: Mapping[str, Estimate], unit: str) -> go.Figure:
    top = max((float(estimate.samples.max()) for estimate in estimates.values()), default=0.0)
    edges, traces = np.linspace(0, top if top > 1e-9 else 1.0, BINS + 1), []
    for name, estimate in estimates.items():
        shares = np.histogram(np.maximum(estimate.samples, 0), edges)[0] / estimate.paths
        area = {"fill": "tozeroy", "fillcolor": style.faded(style.colour(name), 0.12)}
        traces.append(
            style.curve(
                np.repeat(edges, 2),
                [0, *np.repeat(shares, 2), 0],
                name=name,
                line=style.line(name, 2),
                **area,
            )
        )
    axes = {
        "xaxis": style.axis(titled("Regret on a path", unit)),
        "yaxis": style.axis("Share of paths", tickformat=".0%"),
    }
    return style.figure(traces, 280, **axes)
