"""Runs with several resources: one policy's stock above, and every policy's regret beneath."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core._utils.text import amount, hover, titled
from drama_core.explain.sentences.paths import costly
from drama_core.plots import style
from drama_core.plots.timeline import PERIODS, Timeline
from drama_core.problems.results import Run

DASHES = ("solid", "dash", "dot", "dashdot")

MARKED_DECISIONS = 12


def stock_and_regret_figure(
    resources: Sequence[str], stock: Floats, title: str, runs: Mapping[str, Run], unit: str, height: int
) -> go.Figure:
    """`stock` has a row a period and a column a resource."""
    timeline = Timeline(len(stock), words=PERIODS)
    named = len(resources) <= len(DASHES)
    traces = []
    for index, name in enumerate(resources):
        look = {"color": style.GREY, "dash": DASHES[index if named else 0], "width": 2 if named else 1.2}
        traces.append(
            timeline.curve(stock[:, index], name=f"{hover(name)} left", line=look, showlegend=named)
        )
    return style.figure(
        traces + regret_traces(runs, timeline, "y2", unit, legend=True),
        height,
        xaxis=timeline.axis(anchor="y2"),
        yaxis=style.axis(title, domain=[0.5, 1], rangemode="tozero"),
        yaxis2=style.axis(titled("Regret so far", unit), domain=[0, 0.44], rangemode="tozero"),
    )


def stock_from_menus(run: Run) -> Floats:
    """An `Allocation`'s stock as each period begins."""
    assert run.problem
    used = np.zeros((len(run.steps), len(run.problem.first_stock)))
    for period, (request, action) in enumerate(zip(run.steps["request"], run.steps["action"], strict=True)):
        if action:
            used[period] = request.consumption[action - 1]
    return run.problem.first_stock - np.cumsum(used, axis=0) + used


def regret_traces(
    runs: Mapping[str, Run], timeline: Timeline, yaxis: str, unit: str, legend: bool = False
) -> list[style.Part]:
    """Regret as it accumulates, with the dearest decisions marked."""
    traces = []
    for name, run in runs.items():
        total, dearest = run.steps["compensation"].cumsum(), costly(run).head(MARKED_DECISIONS)
        traces.append(timeline.curve(total, yaxis=yaxis, **{**_follower(name), "showlegend": legend}))
        labels = [
            f"{name}, {timeline.words.request} {step.period:,}: "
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


def _follower(name: str) -> style.Part:
    return {"name": name, "legendgroup": name, "showlegend": False, "line": style.line(name, 2, shape="hv")}
