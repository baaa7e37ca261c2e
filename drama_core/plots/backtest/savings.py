"""A backtest's panels: the levers, the savings adding up, each cycle's, the unshipped units and the map."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core._utils.text import amount
from drama_core.experiments.backtest.result import BASELINE, HINDSIGHT, Backtest
from drama_core.experiments.backtest.savings import differences
from drama_core.explain.sentences.backtest_tables import baseline_cycles
from drama_core.plots import marks, style
from drama_core.plots.backtest.levers import lever_panel
from drama_core.plots.backtest.routes import panel_title, shipped_layers
from drama_core.plots.maps.places import frame_of

DAY = 86_400_000  # a date axis counts in milliseconds
PHONE_HEIGHT = 560
UNSHIPPED = style.PINK
WHISKERS = "A whisker is a total's 95% interval.<br>"
MAP, SO_FAR, EACH_CYCLE, UNITS, LEVERS = "", "2", "3", "4", "5"  # each panel's axes

Places = dict[str, tuple[tuple[float, float], tuple[float, float]]]
"""The panels to draw, each with its place across and up."""


def answer_figure(test: Backtest, narrow: bool = False) -> go.Figure:
    """The three levers, and the policies' savings adding up."""
    if narrow:
        places: Places = {LEVERS: ((0, 1), (0.52, 1)), SO_FAR: ((0, 0.8), (0, 0.34))}
        return _figure(test, places, PHONE_HEIGHT, meta={"leastHeight": PHONE_HEIGHT})
    return _figure(test, {LEVERS: ((0, 0.46), (0, 1)), SO_FAR: ((0.55, 0.92), (0, 1))}, 440)


def cycles_figure(test: Backtest, narrow: bool = False) -> go.Figure:
    """Each cycle's saving and units, and who shipped where. A phone has no room for the map."""
    across = (0, 1) if narrow else (0, 0.48)
    places: Places = {EACH_CYCLE: (across, (0.6, 1)), UNITS: (across, (0, 0.4))}
    return _figure(test, places if narrow else places | {MAP: ((0.54, 1), (0, 1))}, 420)


def backtest_figure(test: Backtest) -> go.Figure:
    """All five panels."""
    left, right = (0, 0.46), (0.55, 0.92)
    places: Places = {
        LEVERS: (left, (0.58, 1)),
        SO_FAR: (right, (0.58, 1)),
        EACH_CYCLE: (left, (0.3, 0.48)),
        UNITS: (left, (0, 0.18)),
        MAP: ((0.54, 1), (0, 0.48)),
    }
    return _figure(test, places, 820)


def _figure(test: Backtest, places: Places, height: int, **more: Any) -> go.Figure:
    cycles = baseline_cycles(test)
    length = pd.Timedelta(days=test.cycle_days)
    edges = pd.date_range(cycles["start"].iloc[0], periods=len(cycles) + 1, freq=length)
    savings = _savings(test, cycles)
    layout = _time_axes(places, edges) | more
    traces: list[style.Part] = []
    notes: list[style.Part] = []
    with style.looks_for(name for name in savings if name != HINDSIGHT):
        if SO_FAR in places:
            totals = {name: np.append(0, each.cumsum()) for name, each in savings.items()}
            intervals = _intervals(test)
            span = _span(totals, intervals)
            layout["yaxis2"]["range"] = list(span)
            layout["xaxis2"]["title"]["text"] = WHISKERS * bool(intervals) + "Hindsight is an upper bound."
            traces += _adding_up(edges, totals, intervals)
            title = f"<b>Saved against Nearest so far</b> ({style.literal(test.unit or 'money')})"
            notes += [panel_title(title, SO_FAR), *_end_labels(totals, span)]
        if LEVERS in places:
            bars, labels, axes = lever_panel(test, LEVERS, *places[LEVERS])
            traces += bars
            notes += labels
            layout |= axes
        if EACH_CYCLE in places:
            traces += [*_each_cycle(edges, savings), *_units(edges, cycles)]
            key = [_coloured(name, style.colour(name)) for name in savings if name != HINDSIGHT]
            notes += [
                panel_title(f"<b>Saved:</b> {', '.join([*key, '□ hindsight'])}", EACH_CYCLE),
                panel_title(f"<b>Units:</b> shipped, {_coloured('unshipped', UNSHIPPED)}, — stock", UNITS),
            ]
    if MAP in places:
        frame = frame_of(test.places, test.warehouses)
        layers, names = shipped_layers(frame, test)
        traces += layers
        title = f"<b>Orders,</b> by {style.literal(test.leading_policy)}'s choice of warehouse"
        (left, _), (_, top) = places[MAP]
        notes += [*names, panel_title(title, xref="paper", yref="paper") | {"x": left, "y": top}]
        layout |= frame.axes(*places[MAP])
    return style.figure(traces, height, annotations=notes, showlegend=False, barmode="overlay", **layout)


def _savings(test: Backtest, cycles: pd.DataFrame) -> dict[str, Floats]:
    baseline = test.costs(BASELINE)
    costs = {HINDSIGHT: cycles["hindsight"].to_numpy()}
    costs |= {name: test.costs(name) for name in test.summary["policy"] if name != BASELINE}
    return {style.literal(name): differences(baseline, cost) for name, cost in costs.items()}


def _intervals(test: Backtest) -> dict[str, tuple[float, float]]:
    rows = test.summary.iloc[1:].dropna(subset="saving_low")
    return {style.literal(row.policy): (row.saving_low, row.saving_high) for row in rows.itertuples()}


def _coloured(text: str, colour: str) -> str:
    return f'<b><span style="color:{colour}">{text}</span></b>'


def _span(totals: dict[str, Floats], intervals: dict[str, tuple[float, float]]) -> tuple[float, float]:
    heights = np.concatenate([*totals.values(), *intervals.values()])
    room = 0.05 * (np.ptp(heights) or 20)
    return float(heights.min() - room), float(heights.max() + room)


def _dates(moments: pd.DatetimeIndex) -> Any:
    return np.datetime_as_string(moments.to_numpy(), "m")


def _adding_up(
    edges: pd.DatetimeIndex, totals: dict[str, Floats], intervals: dict[str, tuple[float, float]]
) -> list[style.Part]:
    panel: style.Part = {"xaxis": "x2", "yaxis": "y2"}
    traces = [
        style.curve(_dates(edges[[0, -1]]), [0, 0], line=style.line(BASELINE), hoverinfo="skip", **panel)
    ]
    for position, (name, total) in enumerate(totals.items()):
        line = {"color": marks.INK, "width": 1.5} if name == HINDSIGHT else style.line(name, 3)
        says = "%{y:,.6~r} by %{x|%-d %b %Y}"
        traces.append(style.curve(_dates(edges), total, line=line, name=name, hovertemplate=says, **panel))
        if name not in intervals:
            continue
        low, high = intervals[name]
        # Side by side, just past the end, so that neither interval hides the other.
        beside = edges[[-1]] + 0.04 * position / len(totals) * (edges[-1] - edges[0])
        whisker = {"array": [high - total[-1]], "arrayminus": [total[-1] - low], "symmetric": False}
        traces.append(
            style.curve(
                _dates(beside),
                total[-1:],
                mode="markers",
                marker=style.marker(name),
                error_y=whisker | {"color": style.colour(name), "width": 3},
                name=name,
                hovertemplate=f"%{{y:,.3~r}} (95% interval: {amount(low)} to {amount(high)})",
                **panel,
            )
        )
    return traces


def _end_labels(totals: dict[str, Floats], span: tuple[float, float]) -> list[style.Part]:
    heights = {BASELINE: 0.0} | {name: total[-1] for name, total in totals.items()}
    notes = marks.end_labels(heights, span, 0.08, xref="x2 domain", yref="y2")
    return [
        note | {"font": note["font"] | {"color": marks.INK}} if HINDSIGHT in note["text"] else note
        for note in notes
    ]


def _bars(
    edges: pd.DatetimeIndex, heights: Any, name: str, part: tuple[float, float], axes: str, **more: Any
) -> style.Part:
    """A bar a cycle, over that `part` of its length."""
    length = DAY * (edges[1] - edges[0]).days
    return {
        "type": "bar",
        "x": _dates(edges[:-1]),
        "y": np.asarray(heights),
        "offset": part[0] * length,
        "width": (part[1] - part[0]) * length,
        "name": name,
        "customdata": edges[:-1].strftime("%Y-%m-%d").to_numpy(),
        "hovertemplate": "%{y:,.6~r} in the cycle from %{customdata}",
        "xaxis": f"x{axes}",
        "yaxis": f"y{axes}",
        **more,
    }


def _each_cycle(edges: pd.DatetimeIndex, savings: dict[str, Floats]) -> list[style.Part]:
    outline = {"color": "rgba(0,0,0,0)", "line": {"color": marks.INK, "width": 1 if len(edges) < 40 else 0.5}}
    traces = [_bars(edges, savings[HINDSIGHT], HINDSIGHT, (0.1, 0.9), "3", marker=outline)]
    policies = [name for name in reversed(savings) if name != HINDSIGHT]
    cuts = np.linspace(0.1, 0.9, len(policies) + 1).tolist()
    for name, start, end in zip(policies, cuts, cuts[1:], strict=False):
        look = {"color": style.colour(name), "line": {"width": 0}}
        traces.insert(0, _bars(edges, savings[name], name, (start, end), "3", marker=look))
    return traces


def _units(edges: pd.DatetimeIndex, cycles: pd.DataFrame) -> list[style.Part]:
    shipped = (cycles["units"] - cycles["lost"]).to_numpy()
    stock = np.append(cycles["stock"], cycles["stock"].iloc[-1])
    line = {"color": marks.INK, "width": 1.5, "shape": "hv"}
    looks = [{"color": colour, "line": {"width": 0}} for colour in (style.faded(style.GREY, 0.5), UNSHIPPED)]
    return [
        _bars(edges, shipped, "Shipped", (0.1, 0.9), "4", marker=looks[0]),
        _bars(edges, cycles["lost"], "Unshipped", (0.1, 0.9), "4", marker=looks[1], base=shipped),
        style.curve(_dates(edges), stock, line=line, name="Stock", xaxis="x4", yaxis="y4"),
    ]


def _time_axes(places: Places, edges: pd.DatetimeIndex) -> style.Part:
    dates = _dates(pd.DatetimeIndex([edges[0], edges[-1] + 0.05 * (edges[-1] - edges[0])])).tolist()
    time = {"type": "date", "range": dates, "nticks": 4, "tickangle": 0, "showgrid": False}
    layout = {}
    for axes, (across, up) in places.items():
        if axes in (SO_FAR, EACH_CYCLE, UNITS):
            layout[f"xaxis{axes}"] = style.axis(domain=across, anchor=f"y{axes}", **time)
            layout[f"yaxis{axes}"] = style.axis(domain=up, anchor=f"x{axes}", nticks=5, exponentformat="B")
    return layout
