"""From one path to many: where thresholds lie, when regret arises, and how it varies."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core.distributions.distribution import Distribution, Gap
from drama_core.experiments.ranking import ranked_rows
from drama_core.model.results import Estimate
from drama_core.multisecretary.profiles import Profile
from drama_core.plots import style
from drama_core.plots.regret import comparison_figure
from drama_core.plots.timeline import Timeline
from drama_core.support.text import titled

BINS = 30
FULL_COLOUR = 0.35  # this share of the paths in one bin always gets it


def _label(name: str, profile: Profile) -> str:
    return f"{name} ({f'{profile.paths:,} paths' if profile.paths else 'exact'})"


def threshold_figure(
    values: Distribution, profiles: Mapping[str, Profile], timeline: Timeline, unit: str
) -> go.Figure:
    return _threshold_panels(values.widest_gaps(6), profiles, timeline, unit)


def profiles_figure(profiles: Mapping[str, Profile], unit: str) -> go.Figure:
    """Where thresholds lie, or when regret arises if a policy states no threshold."""
    timeline = Timeline(max(each.horizon or int(each.periods[-1]) for each in profiles.values()))
    if any(np.isnan(each.density).all() for each in profiles.values()):
        return timing_figure(profiles, timeline, unit)
    gaps = [list(each.gaps) for each in profiles.values()]
    shared = gaps[0] if all(each == gaps[0] for each in gaps) else []
    return _threshold_panels(shared, profiles, timeline, unit)


def estimates_figure(estimates: Mapping[str, Estimate], unit: str) -> go.Figure:
    """Histograms, or bars if an estimate has no paths to count, or is a difference."""
    if all(
        each.paths and each.samples.min() > -1e-9 * each.samples.max() - 1e-12 for each in estimates.values()
    ):
        return histogram_figure(estimates, unit)
    rows = [{"policy": name, **ranked_rows({name: each})[name]} for name, each in estimates.items()]
    return comparison_figure(pd.DataFrame(rows), unit)


def _threshold_panels(
    gaps: Sequence[Gap], profiles: Mapping[str, Profile], timeline: Timeline, unit: str
) -> go.Figure:
    """The density of the threshold over time: a panel a policy, one under the other."""
    traces: list[style.Part] = []
    shapes: list[style.Part] = []
    notes = []
    layout = {}
    count = len(profiles)
    for row, (name, profile) in enumerate(profiles.items()):
        y = f"y{row + 1 if row else ''}"
        traces.append(_density(name, profile, timeline, y))
        shapes += [style.stripe(y, edge, edge, "x") for gap in gaps for edge in (gap.low, gap.high)]
        corner = {"xref": "x domain", "yref": f"{y} domain", "xanchor": "left", "yanchor": "bottom"}
        notes.append(style.note(f"<b>{_label(name, profile)}</b>", 0, 1, **corner))
        for gap in gaps[:1]:
            notes.append(style.note("gap", 1, (gap.low + gap.high) / 2, "x domain", y, xanchor="left"))
        layout[y.replace("y", "yaxis")] = style.axis(
            titled("Threshold", unit or "value") if row == count // 2 else "",
            domain=[1 - (row + 1) / count, 1 - (row + (0.18 if row else 0.09)) / count],
            range=[profile.edges[0], profile.edges[-1]],
            nticks=4,
            showgrid=False,
        )
    return style.figure(
        traces,
        max(300, 70 + 140 * count),
        xaxis=timeline.axis(anchor=y),
        shapes=shapes,
        annotations=notes,
        margin={"l": 8, "r": 44, "t": 24, "b": 8},
        **layout,
    )


def _density(name: str, profile: Profile, timeline: Timeline, axis: str) -> style.Part:
    periods = profile.periods
    borders = np.concatenate([[periods[0] - 0.5], (periods[1:] + periods[:-1]) / 2, [periods[-1] + 0.5]])
    # Full colour is a typical period's peak, so that a thinly spread threshold still shows.
    peaks = profile.density.max(axis=1)
    peak = float(np.median(peaks[peaks > 0])) if (peaks > 0).any() else 1.0
    stops = ((0, 0), (0.15, 0.05), (0.35, 0.4), (1, 1))
    return {
        "type": "heatmap",
        "x": timeline.x(borders),
        "y": profile.edges,
        "z": profile.density.T.astype(np.float32),
        "yaxis": axis,
        "zmin": 0,
        "zmax": min(peak, FULL_COLOUR),
        "colorscale": [[share, style.faded(style.colour(name), alpha)] for share, alpha in stops],
        "showscale": False,
        "name": name,
        "hoverongaps": False,
        "hovertemplate": "%{z:.1%} of paths have a threshold near %{y:.3g}",
    }


def timing_figure(profiles: Mapping[str, Profile], timeline: Timeline, unit: str) -> go.Figure:
    traces = [
        style.curve(timeline.x(p.periods), p.regret_before, name=name, line=style.line(name))
        for name, p in profiles.items()
    ]
    y_axis = style.axis(titled("Expected regret so far", unit), rangemode="tozero")
    return style.figure(traces, 280, xaxis=timeline.axis(), yaxis=y_axis, hovermode="x unified")


def histogram_figure(estimates: Mapping[str, Estimate], unit: str) -> go.Figure:
    top = max((float(estimate.samples.max()) for estimate in estimates.values()), default=0.0)
    edges, traces = np.linspace(0, top if top > 0 else 1.0, BINS + 1), []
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
