"""The forecast and the truth in one picture, beside what the difference costs."""

from itertools import pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats, Ints
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.patterns import Pattern
from drama_core.plots import marks, style
from drama_core.plots.panels import Panel, layout_key
from drama_core.plots.paths.lanes import STRIP
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.multisecretary.process import Process

TRUTH = "#6F7FC4"
BINS = 80
WIDTH, ROOM = 0.17, 0.13  # of the figure: the panel, and the next one's axis
CURVES_EXTRA = 0.05  # more width for the panel, beside curves
OWN_AXES = 99


def value_span(truth: Multisecretary, forecast: Multisecretary) -> tuple[float, float]:
    ends = np.array([law.usual_range for each in (truth, forecast) for law in each.process.laws])
    return float(ends.min()), float(ends.max())


def demand_figure(
    truth: Multisecretary, forecast: Multisecretary, seed: int, title: str, request: str = "Request"
) -> go.Figure:
    panel = Panel("", 1, (0, 1), (0, 1), leftmost=True, lowest=True)
    traces, layout = _demand_panel(truth, forecast, seed, panel, _padded(truth, forecast), title, request)
    return style.figure(traces, 260, margin={"l": 8, "r": 8, "t": 50, "b": 8}, **layout)


def pattern_figure(pattern: Pattern, title: str) -> go.Figure:
    """Phases over 100 requests, or twenty spells or so."""
    horizon = 100 if pattern.lengths is None else int(min(20 * pattern.lengths.mean(), 100_000))
    problem = Multisecretary(pattern, horizon, 0)
    return demand_figure(problem, problem, 0, title).update_layout(annotations=[], height=320)


def beside_the_demand(
    figure: go.Figure,
    truth: Multisecretary,
    forecast: Multisecretary,
    seed: int,
    title: str,
    lanes: bool = False,
    request: str = "Request",
) -> go.Figure:
    """`figure`, moved right to make room. Beside `lanes` the panel shares their axis of values."""
    whole = figure.to_dict()
    layout = whole["layout"]
    start = WIDTH + (0.025 if lanes else CURVES_EXTRA + ROOM)
    for name, axis in layout.items():
        if name.startswith("xaxis"):
            axis["domain"] = [min(start + (1 - start) * edge, 1.0) for edge in axis.get("domain", (0, 1))]
    span, up = _padded(truth, forecast), (0, 1)
    if lanes and layout["yaxis"]["domain"][1] - layout["yaxis"]["domain"][0] > 0.7:
        span, up = layout["yaxis"]["range"], layout["yaxis"]["domain"]
        for name, axis in layout.items():
            if name.startswith("yaxis"):
                axis |= {"showticklabels": False, "title": {"text": ""}}
        where: style.Part = {"xref": "x domain", "yref": "paper", "xanchor": "left", "yanchor": "top"}
        layout["annotations"].append(marks.label("lost so far", 0.02, STRIP, style.GREY, **where))
    panel = Panel("", OWN_AXES, (0, WIDTH + (0 if lanes else CURVES_EXTRA)), up, leftmost=True, lowest=True)
    traces, more = _demand_panel(truth, forecast, seed, panel, span, title, request)
    for key in ("shapes", "annotations"):
        more[key] = [*layout.get(key, ()), *more[key]]
    layout["margin"]["t"] = max(layout["margin"]["t"], 50)
    return style.figure([*whole["data"], *traces], **layout | more)


def _padded(truth: Multisecretary, forecast: Multisecretary) -> list[float]:
    low, high = value_span(truth, forecast)
    pad = 0.05 * (high - low) or 1.0
    return [low - pad, high + pad]


def _demand_panel(
    truth: Multisecretary,
    forecast: Multisecretary,
    seed: int,
    panel: Panel,
    span: list[float],
    title: str,
    request: str,
) -> tuple[list[style.Part], dict[str, Any]]:
    real, told = truth.process, forecast is truth
    shapes = [] if told else _outline(forecast.process, panel)
    heading = f'<span style="color:{TRUTH}"><b>■ The truth</b></span><br>'
    heading += "Policies know it" if told else "<b>⬚ The forecast</b>"
    place = marks.corner(f"{panel.x} domain", f"{panel.y} domain")
    longest = max(real.longest, forecast.horizon)
    x = style.axis(
        request, domain=list(panel.across), anchor=panel.y, range=[-0.03 * longest, 1.03 * longest]
    )
    y = style.axis(title, domain=list(panel.up), anchor=panel.x, range=span, showgrid=False, fixedrange=True)
    layout = {
        layout_key(panel.x): x | {"nticks": 3, "showgrid": False, "fixedrange": True},
        layout_key(panel.y): y,
        "shapes": shapes,
        "annotations": [
            marks.label(heading, 0, 1, size=style.FONT_SIZE + 1, align="left", bgcolor=None, **place)
        ],
    }
    return [_mass(real, seed, np.linspace(span[0], span[1], BINS + 1)) | panel.on], layout


def _mass(process: Process, seed: int, edges: Floats) -> style.Part:
    """A column for each stretch of one distribution. Spells are those of the seed's path."""
    spells = np.resize(process.draw(seed, 0)[1], process.longest)
    laws = process.law_at[np.arange(process.longest), spells]
    starts: Ints = np.union1d(np.flatnonzero(np.diff(laws, prepend=-1)), process.lengths[:-1])
    sharp = [
        edge for law in process.laws if not law.is_discrete for cluster in _clusters(law) for edge in cluster
    ]
    step = edges[1] - edges[0]
    clear = np.abs(edges[:, None] - np.array(sharp)).min(axis=1, initial=np.inf) > step / 2
    edges = np.union1d(edges[clear], sharp)
    masses = np.array([np.diff(law.mass_below(edges)) for law in process.laws]) / np.maximum(
        np.diff(edges), step / 2
    )
    # The root keeps thin mass visible beside an atom.
    shades = np.sqrt(masses / masses.max())[laws[starts]] * process.reached[starts, None]
    return style.tint(np.append(starts, process.longest), edges, shades.T.astype(np.float32), TRUTH, 0.75)


def _clusters(values: Distribution) -> list[tuple[float, float]]:
    low, high = values.usual_range
    edges = [low, *sorted(edge for gap in values.widest_gaps(3) for edge in gap[:2]), high]
    return list(pairwise(edges))[::2]


def _outline(process: Process, panel: Panel) -> list[style.Part]:
    look = {
        "type": "rect",
        "xref": panel.x,
        "yref": panel.y,
        "line": {"color": marks.INK, "width": 2, "dash": "4px,3px"},
    }
    return [
        {"x0": 0, "x1": process.longest, "y0": low, "y1": high, **look}
        for low, high in _clusters(process.pattern.average)
    ]
