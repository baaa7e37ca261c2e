"""Thresholds along one sample path, with the budget and the regret beneath."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from drama_core.captions.paths import costly
from drama_core.model.results import Run
from drama_core.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.plots import style
from drama_core.plots.timeline import Timeline
from drama_core.plots.values import density_traces, quantile_outline
from drama_core.support.text import amount, titled

MARKED_DECISIONS = 12
SHOWN_VALUES = 300
SHOWN_ACCEPTED = 1000


@dataclass(frozen=True)
class PathView:
    """`to_go` names the policy whose hindsight-to-go interval is drawn."""

    quantiles: bool = False
    magnified: bool = False
    to_go: str | None = None
    budget_panel: bool = True
    unit: str = ""
    height: int = 490


def path_figure(problem: Multisecretary, runs: Mapping[str, ThresholdRun], view: PathView) -> go.Figure:
    timeline = Timeline(problem.horizon, view.magnified)
    traces = _backdrop(problem, runs, view, timeline)
    pace = problem.budget * (1 - np.arange(problem.horizon) / problem.horizon)
    for name, run in runs.items():
        steps = run.steps
        bars = np.where(steps["budget"] > 0, steps["cutoff" if view.quantiles else "threshold"], np.nan)
        # RAMS's threshold is noisy, so it is drawn thin, lest it bury the others.
        look = style.line(name, 1.2 if name == "RAMS" and problem.horizon > SHOWN_VALUES else 2.2, shape="hv")
        if np.isnan(bars).all() and problem.budget:
            traces.append(_accepted(name, run, view, timeline))
        else:
            layer = 0 if name == "RAMS" else 1
            traces.append(timeline.curve(bars, name=name, legendgroup=name, line=look, zorder=layer))
        if view.budget_panel:
            traces.append(timeline.curve(steps["budget"] - pace, yaxis="y2", **_follower(name)))
    traces += regret_traces(runs, timeline, "y3", view.unit)

    top = 0.47 if view.budget_panel else 0.33
    layout = {
        "xaxis": timeline.axis(domain=[0, 0.9], anchor="y3"),
        "xaxis2": style.axis(domain=[0.91, 1], anchor="y", visible=False, fixedrange=True),
        "yaxis": style.axis(
            titled("Threshold", "quantile" if view.quantiles else view.unit or "value"), domain=[top, 1]
        ),
        "yaxis3": style.axis(
            titled("Regret", view.unit), domain=[0, 0.21 if view.budget_panel else 0.27], rangemode="tozero"
        ),
    }
    if view.budget_panel:
        layout["yaxis2"] = style.axis(
            "Budget<br>vs. pace", domain=[0.25, 0.43], zeroline=True, zerolinecolor=style.GREY
        )
    shapes, notes = _marks(problem, runs, view, timeline)
    return style.figure(traces, view.height, shapes=shapes, annotations=notes, **layout)


def regret_traces(
    runs: Mapping[str, Run], timeline: Timeline, yaxis: str, unit: str, legend: bool = False
) -> list[style.Part]:
    """Regret as it accumulates, with the dearest decisions marked."""
    traces = []
    for name, run in runs.items():
        total, dearest = run.steps["compensation"].cumsum(), costly(run).head(MARKED_DECISIONS)
        traces.append(timeline.curve(total, yaxis=yaxis, **{**_follower(name), "showlegend": legend}))
        labels = [
            f"{name}, {timeline.noun.lower()} {step.period:,}: "
            f"this decision cost {amount(step.compensation, unit)}"
            for step in dearest.itertuples()
        ]
        dots = {
            "mode": "markers",
            "marker": style.marker(name, 7),
            "text": labels,
            "customdata": dearest["period"].tolist(),
            "hoverinfo": "text",
        }
        place = timeline.x(dearest["period"]), total[dearest.index]
        traces.append(style.curve(*place, yaxis=yaxis, **{**_follower(name), **dots}))
    return traces


def _accepted(name: str, run: Run, view: PathView, timeline: Timeline) -> style.Part:
    """A policy that states no threshold is shown by the requests that it took."""
    taken = run.steps[run.steps["action"] > 0]
    taken = taken.iloc[:: 1 + len(taken) // SHOWN_ACCEPTED]
    return style.curve(
        timeline.x(taken["period"]),
        taken["quantile" if view.quantiles else "value"],
        mode="markers",
        marker=style.marker(name, 6),
        name=f"{name} (accepted)",
        legendgroup=name,
    )


def _follower(name: str) -> style.Part:
    return {"name": name, "legendgroup": name, "showlegend": False, "line": style.line(name, 2, shape="hv")}


def _backdrop(
    problem: Multisecretary, runs: Mapping[str, ThresholdRun], view: PathView, timeline: Timeline
) -> list[style.Part]:
    """What the bars are read against: the distribution, the arrivals and hindsight."""
    first, values = next(iter(runs.values())), problem.values
    if view.quantiles:
        q, x = quantile_outline(values)
        traces = [
            style.curve(x, q, xaxis="x2", line={"color": style.GREY}, showlegend=False, hoverinfo="skip")
        ]
    else:
        traces = density_traces(values, sideways=True, colour=style.GREY, xaxis="x2")
    one_path = all(run.steps["value"].equals(first.steps["value"]) for run in runs.values())
    if one_path and problem.horizon <= SHOWN_VALUES:
        arrivals = timeline.x(first.steps["period"]), first.steps["quantile" if view.quantiles else "value"]
        dots = {"color": style.faded(style.GREY, 0.55), "size": 5}
        traces.append(style.curve(*arrivals, mode="markers", marker=dots, name="Requests", legendrank=1003))
    if view.to_go is not None and view.to_go in runs:
        steps = runs[view.to_go].steps
        low, high = (
            np.clip(steps[f"hindsight_{end}"].to_numpy(), values.low, values.high) for end in ("low", "high")
        )
        if view.quantiles:
            low, high = values.mass_below(low), values.cdf(high)
        keep = np.union1d(timeline.thin(low), timeline.thin(high))
        look = {
            "name": f"Hindsight-to-go of {view.to_go}",
            "showlegend": True,
            "legendrank": 1002,
            "line": {"width": 1, "color": style.faded(style.colour(view.to_go), 0.45)},
        }
        traces.append(
            style.band(
                timeline.x(keep + 1),
                low[keep],
                high[keep],
                style.faded(style.colour(view.to_go), 0.2),
                **look,
            )
        )
    if one_path and problem.budget:
        level = first.hindsight_cutoff if view.quantiles else first.hindsight_threshold
        look = {"line": {"color": style.GREY, "width": 4}, "name": "Hindsight", "legendrank": 1001}
        traces.append(style.curve(timeline.x([1, problem.horizon]), [level, level], **look))
    return traces


def _marks(
    problem: Multisecretary, runs: Mapping[str, ThresholdRun], view: PathView, timeline: Timeline
) -> tuple[list[style.Part], list[style.Part]]:
    gaps = problem.values.widest_gaps()
    spans = [(gap.quantile, gap.quantile) if view.quantiles else (gap.low, gap.high) for gap in gaps]
    shapes = [style.stripe("y", low, high, "x") for low, high in spans]
    notes = [
        style.note("gap", 0.5, (low + high) / 2, "x2 domain", yanchor="bottom" if low == high else "middle")
        for low, high in spans[:1]
    ]
    notes.append(
        style.note(
            "values" if view.quantiles else "density",
            1,
            0,
            "paper",
            "y domain",
            xanchor="right",
            yanchor="top",
        )
    )
    if "CwG" in runs and (frozen := runs["CwG"].frozen_periods):
        start, end = timeline.x([problem.horizon - frozen + 1, problem.horizon]).tolist()
        shapes.append(
            {**style.stripe("x", start, end, "y"), "fillcolor": style.faded(style.colour("CwG"), 0.1)}
        )
        notes.append(
            style.note("CwG's static tail", 1, 1, "x domain", "y domain", xanchor="right", yanchor="top")
        )
    return shapes, notes
