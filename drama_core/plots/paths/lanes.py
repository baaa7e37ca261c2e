"""One path, with a lane for each policy: what it took and passed, its threshold and its mistakes."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from drama_core._utils.story import capital
from drama_core.explain.sentences.paths import net_regret
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.plots import marks, panels, style
from drama_core.plots.panels import Panel
from drama_core.plots.paths.lane_notes import LaneNotes, reference_lines
from drama_core.plots.paths.path_view import PathView, value_range
from drama_core.plots.paths.rings import ring_scale, ring_trace, ringed
from drama_core.plots.playback import stock_left
from drama_core.plots.timeline import Timeline
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun

MOST_SVG_STEPS = 1000  # of a threshold; the app paints a longer one itself
SHORT_WORDS = 8  # letters; with more, the titles of two strips would meet
STRIP = 0.13  # of a lane's height, for the regret so far or the stock that is left


def lanes_figure(problem: Multisecretary, runs: Mapping[str, ThresholdRun], view: PathView) -> go.Figure:
    timeline = view.timeline(problem.horizon)
    lanes = panels.side_by_side(list(runs), view.narrow)
    roomy = panels.in_one_row(lanes)
    scale = ring_scale(problem, runs)
    span = value_range(problem, runs, view)
    traces, shapes, notes = _key(runs, view), list[style.Part](), list[style.Part]()
    layout: style.Part = {}
    timed, playing, lane_notes = [], [], []
    for lane in lanes:
        run = runs[lane.name]
        if roomy:
            lane, strip = lane.above_strip(STRIP, lane.number + len(lanes))
            so_far = run.steps["compensation"].to_numpy().cumsum()
            says = f"Regret so far: {marks.hovered('y', view.words.unit)}"
            traces.append(_area(so_far, says, strip, timeline))
            top = 1.08 * max(net_regret(each) for each in runs.values()) or 1.0
            layout |= strip.axes(timeline, view.words.titled("Regret<br>so far"), range=[0, top], nticks=3)
            timed.append(strip.x + strip.y)
        if view.shows_stock:
            lane, strip = lane.above_strip(STRIP if roomy else 1.3 * STRIP, lane.number + 2 * len(lanes))
            left = f"{capital(view.words.stock)} left"
            traces.append(_area(stock_left(run), f"{left}: %{{y:,}}", strip, timeline))
            has_axis = roomy and not view.narrow and len(view.story.stock + view.story.unit) <= SHORT_WORDS
            title = f"{capital(view.words.stock)}<br>left" if has_axis else ""
            ticks = [0, problem.budget] if has_axis else []
            layout |= strip.axes(timeline, title, range=[0, 1.15 * problem.budget or 1], tickvals=ticks)
            if not has_axis and lane.number == 1:
                notes.append(strip.note(f"{left}, of {problem.budget:,}", 1, 0.7, "right", bgcolor=None))
            timed.append(strip.x + strip.y)
        traces += _requests(run, lane, timeline, view)
        traces += to_go_band(problem, runs, timeline, view, lane) if view.to_go == lane.name else []
        playing.append({"panel": lane.x + lane.y, "policy": lane.name, "threshold": len(traces)})
        threshold = threshold_line(run, lane.name, timeline, view, dash="solid", **lane.on)
        crowded = problem.horizon > MOST_SVG_STEPS and not view.magnified
        traces.append(threshold | {"meta": marks.PAINTED} if crowded else threshold)
        traces.append(rings(run, timeline, view, scale, span, lane))
        shapes += reference_lines(problem, run, lane, view)
        tagline = roomy and len(lanes) < 4 and not view.plain
        name, total = lane.title_with_regret(view.words.amount(net_regret(run)), tagline)
        notes += [name | {"text": without_variants(name["text"], runs)} if view.plain else name, total]
        written = LaneNotes(run, lane, timeline, view, span)
        written.mark_the_static_tail()
        written.mark_the_end_of_stock()
        if view.explained:
            written.explain_the_dearest_mistake()
        lane_notes.append(written)
        titled_lane = roomy or lane.number == (len(lanes) + 1) // 2 or not view.narrow
        layout |= lane.axes(timeline, view.title if titled_lane else "", range=span)
        layout[panels.layout_key(lane.x)]["showline"] = not view.shows_stock  # it would lie on the strip
        timed.append(lane.x + lane.y)
    min(lane_notes, key=lambda each: each.ink.sum()).name_the_lines(problem)  # in the emptiest lane
    for written in lane_notes:
        notes += written.notes
        shapes += written.shapes
    keys = {key["name"]: key for written in lane_notes for key in written.keys}
    return style.figure(
        [*traces, *keys.values()],
        view.height,
        shapes=shapes,
        annotations=notes,
        margin={"l": 8, "r": 22, "t": 50 if roomy else 28, "b": 8},
        legend=KEY_PLACE,
        hovermode="closest",
        meta=panels.for_the_player(timeline, timed, lanes, lanes=playing, clicks=view.clicks),
        **layout,
    )


KEY_PLACE = {
    "orientation": "h",
    "xref": "container", "x": 0.5, "xanchor": "center",
    "yref": "container", "y": 0, "yanchor": "bottom",
    "itemclick": False, "itemdoubleclick": False,
    "font": {"size": style.FONT_SIZE}, "bgcolor": "rgba(0,0,0,0)",
}  # fmt: skip


def _key(runs: Mapping[str, ThresholdRun], view: PathView) -> list[style.Part]:
    colour = style.colour(next(iter(runs))) if len(runs) == 1 else marks.INK
    ring = {"symbol": "circle-open", "size": 15, "color": marks.INK, "line": {"width": 2}}
    return [
        marks.key("taken", {"color": colour, "size": 8}),
        marks.key("passed", {"color": style.GREY, "size": 7, "symbol": "circle-open"}),
        marks.key("mistake" if view.narrow else "a mistake (a larger ring costs more)", ring),
    ]


def _requests(run: ThresholdRun, lane: Panel, timeline: Timeline, view: PathView) -> list[style.Part]:
    rows = timeline.drawn()
    x = timeline.x(rows + 1).astype(np.int32)
    y = run.steps[view.request_column].to_numpy()[rows]
    taken = run.steps["action"].to_numpy()[rows] == 1
    return [
        marks.dots(x[~taken], y[~taken], style.GREY, len(rows), hollow=True, **lane.on),
        marks.dots(x[taken], y[taken], style.faded(style.colour(lane.name), 0.6), len(rows), **lane.on),
    ]


def threshold_line(
    run: ThresholdRun, name: str, timeline: Timeline, view: PathView, dash: str | None = None, **more: str
) -> style.Part:
    """A step for each request, centred on it, so that zooming in shows which side the request fell."""
    heights = view.thresholds(run)
    # A threshold that jitters is drawn thin, or it would be a smear.
    turns = np.count_nonzero(np.diff(np.sign(np.diff(heights))))
    line = style.line(name, 1.1 if turns > 1200 else 2.4, shape="hvh") | ({"dash": dash} if dash else {})
    says = f"Threshold: {marks.hovered('y', '' if view.quantiles else view.words.unit)}<extra></extra>"
    return timeline.whole_curve(heights, line=line, name=name, showlegend=False, hovertemplate=says, **more)


def rings(
    run: ThresholdRun,
    timeline: Timeline,
    view: PathView,
    scale: float,
    span: list[float],
    lane: Panel,
    colour: str = marks.INK,
) -> style.Part:
    steps, widths = ringed(run, scale)
    diameters = (
        marks.dot_size(timeline.horizon) + 2 + (20 if view.narrow or lane.width < 0.25 else 30) * widths
    )
    heights = steps[view.request_column].to_numpy()
    trace = ring_trace(
        steps, heights, diameters, timeline, span, lane.pixels(view.narrow), view.words, colour
    )
    return trace | lane.on | {"cliponaxis": False}


def _area(heights: ArrayLike, says: str, strip: Panel, timeline: Timeline) -> style.Part:
    colour = style.colour(strip.name)
    return timeline.curve(
        heights,
        line={"color": colour, "width": 2, "shape": "hv"},
        fill="tozeroy",
        fillcolor=style.faded(colour, 0.2),
        showlegend=False,
        hovertemplate=f"{says}<extra></extra>",
        **strip.on,
    )


def to_go_band(
    problem: Multisecretary, runs: Mapping[str, ThresholdRun], timeline: Timeline, view: PathView, lane: Panel
) -> list[style.Part]:
    """The thresholds that would be right from here on, given the policy's budget and what really comes."""
    if view.to_go is None or view.to_go not in runs:
        return []
    values, steps = problem.values, runs[view.to_go].steps
    low, high = (
        np.clip(steps[f"hindsight_{end}"].to_numpy(), values.low, values.high) for end in ("low", "high")
    )
    if view.quantiles:
        low, high = values.mass_below(low), values.cdf(high)
    keep = np.union1d(timeline.thin(low), timeline.thin(high))
    look = {"name": f"thresholds at which {view.to_go} would lose nothing", "showlegend": True, **lane.on}
    look["line"] = {"width": 1, "color": style.faded(style.GREY, 0.7)}
    return [style.band(timeline.x(keep + 1), low[keep], high[keep], style.faded(style.GREY, 0.25), **look)]
