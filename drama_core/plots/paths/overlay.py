"""All policies' thresholds over each other, with the spare stock and the regret beneath."""

import math
from collections.abc import Mapping

import plotly.graph_objects as go

from drama_core.explain.sentences.paths import net_regret
from drama_core.plots import marks, panels, style
from drama_core.plots.panels import Panel
from drama_core.plots.paths import lanes
from drama_core.plots.paths.lane_notes import LaneNotes, reference_lines
from drama_core.plots.paths.path_view import PathView, value_range
from drama_core.plots.paths.rings import ring_scale
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.problems.multisecretary.threshold_map import lead


def overlay_figure(problem: Multisecretary, runs: Mapping[str, ThresholdRun], view: PathView) -> go.Figure:
    timeline = view.timeline(problem.horizon)
    name, first = next(iter(runs.items()))
    top = Panel(name, 1, (0, 1), (0.39, 1), leftmost=True, lowest=False)
    middle = top._replace(number=2, up=(0.22, 0.36))
    bottom = top._replace(number=3, up=(0, 0.19), lowest=True)
    rows = timeline.drawn()
    requests = timeline.x(rows + 1), first.steps[view.request_column].to_numpy()[rows]
    traces = [marks.dots(*requests, style.faded(style.GREY, 0.55), len(rows))]
    traces += lanes.to_go_band(problem, runs, timeline, view, top)
    heights = value_range(problem, runs, view)
    scale = ring_scale(problem, runs)
    for name, run in runs.items():
        look = {"name": name, "showlegend": False, "line": style.line(name, 2, shape="hv")}
        traces.append(lanes.threshold_line(run, name, timeline, view))
        traces.append(lanes.rings(run, timeline, view, scale, heights, top, style.colour(name)))
        traces.append(timeline.curve(lead(problem, run), **look, **middle.on))
        traces.append(timeline.curve(run.steps["compensation"].cumsum(), **look, **bottom.on))
    regrets = {name: net_regret(run) for name, run in runs.items()}
    span = (0.0, 1.1 * max(regrets.values()) or 1.0)
    written = LaneNotes(first, top, timeline, view, heights)
    written.letters -= 1.4 * max(map(len, runs))  # the names take the right margin
    for run in runs.values():
        written.add_line(view.thresholds(run))
    written.name_the_lines(problem, threshold_too=False)
    ends = marks.end_labels(regrets, span, 0.26, yref=bottom.y, name="unzoomed")
    return style.figure(
        traces + written.keys,
        view.height,
        shapes=reference_lines(problem, first, top, view),
        annotations=written.notes + ends + _totals(regrets, view),
        margin={
            "l": 8,
            "r": 16 + 8 * max(map(len, runs)),
            "t": 12 + 20 * math.ceil(len(runs) / _totals_in_a_row(view)),
            "b": 8,
        },
        legend=lanes.KEY_PLACE,
        meta=panels.for_the_player(
            timeline, ["xy", "x2y2", "x3y3"], lanes=[{"panel": "xy"}], clicks=view.clicks
        ),
        **top.axes(timeline, view.title, range=heights),
        **middle.axes(
            timeline,
            f"Spare<br>{view.words.stock}",
            zeroline=True,
            zerolinecolor=style.GREY,
            nticks=2 if view.narrow else 4,
        ),
        **bottom.axes(timeline, view.words.titled("Regret<br>so far"), range=span, nticks=3),
    )


def _totals_in_a_row(view: PathView) -> int:
    return 1 if view.narrow else 3


def _totals(regrets: Mapping[str, float], view: PathView) -> list[style.Part]:
    """Each policy's regret above the figure, where the player counts it up from zero."""
    across = _totals_in_a_row(view)
    rows = math.ceil(len(regrets) / across)
    place = marks.corner()
    return [
        marks.label(
            f"{name} lost <b>{view.words.amount(regret)}</b> in all",
            index % across / across,
            1,
            style.colour(name),
            **place,
        )
        | {"name": f"total:{name}", "yshift": 20 * (rows - 1 - index // across), "align": "left"}
        for index, (name, regret) in enumerate(regrets.items())
    ]
