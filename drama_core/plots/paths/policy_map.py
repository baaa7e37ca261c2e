"""Each policy's threshold over time and budget, with the path walking on it."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core._utils.story import Story, capital
from drama_core.explain.sentences.paths import net_regret
from drama_core.plots import marks, panels, style
from drama_core.plots.panels import Panel
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.paths.rings import ring_scale, ring_trace, ringed
from drama_core.plots.timeline import Timeline
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from drama_core.problems.multisecretary.threshold_map import (
    Grid,
    even_budget,
    fall_halfway,
    gap_at_even_pace,
    grid_for,
    lead,
    threshold_map,
)

COLUMNS = 100
LABELS_APART = 0.38  # of the colour bar's length
LENIENT, STRICT = "#7B52C8", "#E08A00"


def policy_map_figure(problem: Multisecretary, runs: Mapping[str, ThresholdRun], view: PathView) -> go.Figure:
    timeline = view.timeline(problem.horizon)
    grid = grid_for(problem, list(runs.values()), timeline.stops(COLUMNS))
    maps = {name: threshold_map(problem, run, grid) for name, run in runs.items()}
    lanes = panels.side_by_side(list(runs), view.narrow)
    roomy = panels.in_one_row(lanes)
    scale = ring_scale(problem, runs)
    span = [grid.leads[0], grid.leads[-1]]
    traces, notes, playing = list[style.Part](), list[style.Part](), []
    layout: style.Part = {}
    for lane in lanes:
        run, heights = runs[lane.name], maps[lane.name]
        if heights is None:
            notes.append(lane.note("It has no map, since its<br>threshold follows past values", 0.5, 0.9))
        else:
            traces.append(_heatmap(heights, grid, timeline, lane, view.words))
            notes += _landform(problem, run, lane)
        walk = lead(problem, run)
        playing.append({"panel": lane.x + lane.y, "policy": lane.name, "trace": len(traces)})
        look = {"line": {"color": marks.INK, "width": 1.8}, "showlegend": False, "hoverinfo": "skip"}
        traces.append(timeline.whole_curve(walk, **look, **lane.on))
        steps, widths = ringed(run, scale)
        pixels = lane.pixels(view.narrow)
        rings = ring_trace(
            steps, walk[steps.index], 5 + 22 * widths, timeline, span, pixels, view.words, marks.INK
        )
        traces.append(rings | lane.on)
        notes += lane.title_with_regret(view.words.amount(net_regret(run)), roomy and len(lanes) < 4)
        title = (
            f"{capital(view.words.stock)} ahead of even pace"
            if roomy or not view.narrow or lane.number == (len(lanes) + 1) // 2
            else ""
        )
        layout |= lane.axes(timeline, title, range=span)
    if roomy:
        notes.append(lanes[0].note(f"{view.words.stock} to spare", 0.35, 0.95))
        notes.append(lanes[0].note(f"short of {view.words.stock}", 0.35, 0.05))
        notes.append(lanes[-1].note("◯ a mistake", 0.35, 0.95 if lanes[1:] else 0.87))
    return style.figure(
        traces,
        view.height,
        annotations=notes,
        shapes=[shape for lane in lanes for shape in no_choice_shapes(problem, grid, timeline, lane)],
        margin={"l": 8, "r": 22, "t": 50 if roomy else 28, "b": 8},
        coloraxis=_colours(problem, [each for each in maps.values() if each is not None], view),
        meta=panels.for_the_player(
            timeline,
            [lane.x + lane.y for lane in lanes],
            lanes,
            lanes=playing,
            keepBackdrop=True,
            clicks=view.clicks,
        ),
        **layout,
    )


def _landform(problem: Multisecretary, run: ThresholdRun, lane: Panel) -> list[style.Part]:
    """Where even pace lies at a gap: whether the threshold crosses it at once, not at all, or by degrees."""
    gap, fall = gap_at_even_pace(problem), fall_halfway(problem, run)
    if gap is None or fall is None:
        return []
    share = fall / (gap.high - gap.low)
    text = "A <b>cliff</b>: it jumps the gap at 0" if share > 0.8 else "A <b>slope</b>: it moves gradually"
    text = text if share > 1e-9 else "A <b>plateau</b>: it stays in the gap"
    above = lead(problem, run)[problem.horizon // 5 : 3 * problem.horizon // 5 + 1].mean() < 0
    return [lane.note(text, 0.45, 0.66 if above else 0.34)]


def _heatmap(heights: Floats, grid: Grid, timeline: Timeline, lane: Panel, words: Story) -> style.Part:
    level = marks.hovered("z", words.unit)
    return {
        "type": "heatmap",
        "x": timeline.borders(grid.periods),
        "y": marks.compact(grid.leads),
        "z": marks.compact(heights),
        "coloraxis": "coloraxis",
        "hoverongaps": False,
        "hovertemplate": f"With %{{y:+.0f}} {words.items} to spare, the threshold is {level}<extra></extra>",
        **lane.on,
    }


def no_choice_shapes(
    problem: Multisecretary, grid: Grid, timeline: Timeline, lane: Panel
) -> list[style.Part]:
    """Greys out where the stock is gone or covers every request left, so that only a gap is empty."""
    periods = np.unique(np.append(grid.periods, [1, problem.horizon]))
    even = even_budget(problem, periods)
    x = timeline.x(periods)
    shapes = []
    for edge, beyond in (
        (0.5 - even, grid.leads[0]),
        (problem.horizon - periods + 0.5 - even, grid.leads[-1]),
    ):
        y = np.clip(edge, grid.leads[0], grid.leads[-1])
        corners = [*zip(x, y, strict=True), (x[-1], beyond), (x[0], beyond)]
        path = "M" + "L".join(f"{a:.8g},{b:.5g}" for a, b in corners) + "Z"
        place = {"type": "path", "path": path, "xref": lane.x, "yref": lane.y, "layer": "above"}
        for colour in (marks.PAPER, style.faded(style.GREY, 0.35)):
            shapes.append(place | {"fillcolor": colour, "line": {"width": 0}})
    return shapes


def _colours(problem: Multisecretary, maps: list[Floats], view: PathView) -> style.Part:
    """Two hues that fade out at the threshold of even pace, or across the gap in which that lies."""
    values = problem.values
    middle = float(values.threshold(1 - problem.usable_budget / problem.horizon))
    gap = gap_at_even_pace(problem)
    seen = np.concatenate([[middle], *(each[np.isfinite(each)] for each in maps)])
    low, high = np.quantile(seen, [0.01, 0.99]).tolist()
    inner = [gap.low, gap.high] if gap else [(2 * middle + low) / 3, (2 * middle + high) / 3]
    middle = sum(inner) / 2 if gap else middle
    pad = 0.02 * (max(high, inner[1]) - min(low, inner[0])) or 0.01 * abs(middle) or 1.0
    low, high = min(low, inner[0], middle) - pad, max(high, inner[1], middle) + pad
    levels = np.maximum.accumulate([low, inner[0], middle, middle, inner[1], high])
    looks = [(LENIENT, 1), (LENIENT, 0.55), (LENIENT, 0), (STRICT, 0), (STRICT, 0.55), (STRICT, 1)]
    scale = [
        [float(np.clip((level - low) / (high - low), 0, 1)), style.faded(*look)]
        for level, look in zip(levels, looks, strict=True)
    ]
    meanings = {low + pad: ": takes more", high - pad: ": takes fewer"}
    if high - low < 3 * pad:  # every threshold is the same
        meanings = {middle: ""}
    elif LABELS_APART < (middle - low) / (high - low) < 1 - LABELS_APART:
        meanings[middle] = ": in the gap" if gap else ""
    ticks = sorted(meanings)
    texts = [
        view.words.amount(tick) + meanings[tick].replace(": ", "<br>" if view.narrow else ": ")
        for tick in ticks
    ]
    # Lying down: upright, its low end would be at the bottom, where the maps have theirs at the top.
    bar = {
        "title": {"text": "Threshold" if view.narrow else "", "side": "top"},
        "tickvals": ticks,
        "ticktext": texts if view.narrow else [f"Threshold {texts[0]}", *texts[1:]],
        "tickfont": {"size": style.FONT_SIZE - 1},
        "len": 0.72 if view.narrow else 0.6,
    }
    return {"colorscale": scale, "cmin": low, "cmax": high, "colorbar": marks.LYING_BAR | bar}
