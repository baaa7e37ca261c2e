"""From one path to many: where thresholds lie, when regret arises, and how it varies."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.text import titled
from drama_core.distributions.distribution import Gap
from drama_core.experiments.ranking import ranked_rows
from drama_core.plots import marks, panels, style
from drama_core.plots.regret.figures import comparison_figure
from drama_core.plots.timeline import Timeline
from drama_core.problems.multisecretary.profiles import Profile
from drama_core.problems.results import Estimate

BINS = 30
FULL_COLOUR = 0.35  # this share of the paths in one bin always gets it


def threshold_figure(
    gaps: Sequence[Gap], profiles: Mapping[str, Profile], timeline: Timeline, unit: str, narrow: bool = False
) -> go.Figure:
    """The density of the threshold over time, with a panel for each policy."""
    traces, shapes, notes = list[style.Part](), list[style.Part](), list[style.Part]()
    layout: style.Part = {}
    lanes = panels.side_by_side(list(profiles), narrow)
    roomy = panels.in_one_row(lanes)
    for lane in lanes:
        profile = profiles[lane.name]
        traces.append(_density(lane.name, profile, timeline, unit) | lane.on)
        shapes += [style.stripe(lane.y, edge, edge, lane.x) for gap in gaps for edge in (gap.low, gap.high)]
        counted = f"over {profile.paths:,} paths" if profile.paths else "over all paths"
        notes.append(lane.title(counted, roomy and len(lanes) < 4))
        layout |= lane.axes(timeline, titled("Threshold", unit), range=[profile.edges[0], profile.edges[-1]])
    for gap in gaps[:1]:
        middle = gap.low + 0.75 * (gap.high - gap.low)
        notes.append(marks.label("<i>gap in the values</i>", 0.5, middle, style.GREY, xref="x domain"))
    margin = {"l": 8, "r": 22, "t": 50 if roomy else 28, "b": 8}
    return style.figure(
        traces,
        480,
        shapes=shapes,
        annotations=notes,
        margin=margin,
        meta=panels.least_height(lanes),
        **layout,
    )


def profiles_figure(profiles: Mapping[str, Profile], unit: str) -> go.Figure:
    """Where thresholds lie, or when regret arises if a policy states no threshold."""
    timeline = Timeline(max(each.horizon or int(each.periods[-1]) for each in profiles.values()))
    if any(np.isnan(each.density).all() for each in profiles.values()):
        return timing_figure(profiles, timeline, unit)
    gaps = [list(each.gaps) for each in profiles.values()]
    shared = gaps[0] if all(each == gaps[0] for each in gaps) else []
    return threshold_figure(shared, profiles, timeline, unit)


def estimates_figure(estimates: Mapping[str, Estimate], unit: str) -> go.Figure:
    """Histograms, or bars if an estimate has no paths to count, or is a difference."""
    if all(
        each.paths and each.samples.min() > -1e-9 * each.samples.max() - 1e-12 for each in estimates.values()
    ):
        return histogram_figure(estimates, unit)
    rows = [{"policy": name, **ranked_rows({name: each})[name]} for name, each in estimates.items()]
    return comparison_figure(pd.DataFrame(rows), unit)


def _density(name: str, profile: Profile, timeline: Timeline, unit: str) -> style.Part:
    # Full colour is a typical period's peak, so that a thinly spread threshold still shows.
    peaks = profile.density.max(axis=1)
    peak = float(np.median(peaks[peaks > 0])) if (peaks > 0).any() else 1.0
    stops = ((0, 0), (0.15, 0.05), (0.35, 0.4), (1, 1))
    return {
        "type": "heatmap",
        "x": timeline.borders(profile.periods),
        "y": profile.edges,
        "z": profile.density.T.astype(np.float32),
        "zmin": 0,
        "zmax": min(peak, FULL_COLOUR),
        "colorscale": [[share, style.faded(style.colour(name), alpha)] for share, alpha in stops],
        "showscale": False,
        "name": name,
        "hoverongaps": False,
        "hovertemplate": f"%{{z:.1%}} of paths have a threshold near {marks.hovered('y', unit)}",
    }


def timing_figure(profiles: Mapping[str, Profile], timeline: Timeline, unit: str) -> go.Figure:
    """A sampled curve lies in its 95% band."""
    traces = []
    for name, profile in profiles.items():
        x, regret, margin = timeline.x(profile.periods), profile.regret_before, profile.margin
        if profile.paths:
            traces.append(
                style.band(x, regret - margin, regret + margin, style.faded(style.colour(name), 0.25))
            )
        traces.append(style.curve(x, regret, name=name, line=style.line(name)))
    ends = {name: float(profile.regret_before[-1]) for name, profile in profiles.items()}
    top = max(float((each.regret_before + np.nan_to_num(each.margin)).max()) for each in profiles.values())
    span = (0.0, 1.08 * top or 1.0)
    return style.figure(
        traces,
        280,
        xaxis=timeline.axis(),
        yaxis=style.axis(titled("Average regret so far", unit), range=span),
        annotations=marks.end_labels(ends, span, 0.08),
        margin={"l": 8, "r": 16 + 8 * max(map(len, profiles)), "t": 12, "b": 8},
        showlegend=False,
        hovermode="x unified",
    )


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
