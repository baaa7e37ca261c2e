"""A backtest's main figure: the savings adding up, each cycle's, the lost units and the map."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core.experiments.backtest.result import BASELINE, Backtest
from drama_core.explain.sentences.backtest import LEADING, baseline_cycles
from drama_core.plots import marks, style
from drama_core.plots.backtest.routes import panel_title, shipped_layers
from drama_core.plots.maps.places import frame_of

HEIGHT = 560
HINDSIGHT = "Hindsight"
DAY = 86_400_000  # a date axis counts in milliseconds
LOST = style.PINK
# Each panel's place, across and up, by its axes' number. The map has the first axes.
WIDE = {
    "": ((0.58, 1), (0.44, 1)),
    "2": ((0, 0.46), (0.44, 1)),
    "3": ((0, 0.46), (0, 0.3)),
    "4": ((0.62, 1), (0, 0.3)),
}
NARROW = {"2": ((0, 0.8), (0.62, 1)), "3": ((0, 0.8), (0.31, 0.51)), "4": ((0, 0.8), (0, 0.2))}


def backtest_figure(test: Backtest, narrow: bool = False) -> go.Figure:
    """A phone has no room for the map."""
    cycles = baseline_cycles(test)
    length = pd.Timedelta(days=test.cycle_days)
    edges = pd.date_range(cycles["start"].iloc[0], periods=len(cycles) + 1, freq=length)
    savings = _savings(test, cycles)
    totals = {name: np.append(0, each.cumsum()) for name, each in savings.items()}
    margins = test.summary.set_index("policy")["saving_margin"]
    span = _span(totals, margins)
    unit = test.unit or "money"
    traces = [
        *_adding_up(edges, totals, margins),
        *_each_cycle(edges, savings),
        *_units(edges, cycles),
    ]
    key = f"{_coloured(LEADING, style.colour(LEADING))} and {_coloured('CE', style.colour('CE'))}"
    notes = [
        panel_title(f"<b>Saved against Nearest so far</b> ({unit}, 95% interval)", "2"),
        panel_title(f"<b>In each cycle:</b> {key}, □ hindsight", "3"),
        panel_title(f"<b>Units:</b> shipped, {_coloured('lost', LOST)}, — stock", "4"),
        *_end_labels(totals, span),
    ]
    layout = _axes(NARROW if narrow else WIDE, edges, span)
    if not narrow:
        frame = frame_of(test.places, test.warehouses)
        layers, names = shipped_layers(frame, test)
        traces += layers
        title = f"<b>Orders,</b> by {LEADING}'s choice of warehouse"
        notes += [*names, panel_title(title, "4", yref="paper")]
        layout |= frame.axes(*WIDE[""])
    return style.figure(traces, HEIGHT, annotations=notes, showlegend=False, barmode="overlay", **layout)


def _savings(test: Backtest, cycles: pd.DataFrame) -> dict[str, Floats]:
    baseline = test.costs(BASELINE)
    costs = {HINDSIGHT: cycles["hindsight"].to_numpy()}
    costs |= {name: test.costs(name) for name in test.summary["policy"] if name != BASELINE}
    return {
        name: np.where(np.isclose(cost, baseline, 1e-9, 0), 0, baseline - cost)
        for name, cost in costs.items()
    }


def _coloured(text: str, colour: str) -> str:
    return f'<b><span style="color:{colour}">{text}</span></b>'


def _span(totals: dict[str, Floats], margins: pd.Series) -> tuple[float, float]:
    ends = [total[-1] + sign * margins.get(name, 0) for name, total in totals.items() for sign in (-1, 1)]
    heights = np.concatenate([*totals.values(), ends])
    room = 0.05 * (np.ptp(heights) or 20)
    return float(heights.min() - room), float(heights.max() + room)


def _dates(moments: pd.DatetimeIndex) -> Any:
    return np.datetime_as_string(moments.to_numpy(), "m")


def _adding_up(edges: pd.DatetimeIndex, totals: dict[str, Floats], margins: pd.Series) -> list[style.Part]:
    panel: style.Part = {"xaxis": "x2", "yaxis": "y2"}
    traces = [
        style.curve(_dates(edges[[0, -1]]), [0, 0], line=style.line(BASELINE), hoverinfo="skip", **panel)
    ]
    for position, (name, total) in enumerate(totals.items()):
        line = {"color": marks.INK, "width": 1.5} if name == HINDSIGHT else style.line(name, 3)
        says = "%{y:,.6~r} by %{x|%-d %b %Y}"
        traces.append(style.curve(_dates(edges), total, line=line, name=name, hovertemplate=says, **panel))
        if name == HINDSIGHT:
            continue
        # Side by side, just past the end, so that neither interval hides the other.
        beside = edges[[-1]] + 0.018 * position * (edges[-1] - edges[0])
        whisker = {"array": [margins[name]], "color": style.colour(name), "width": 3}
        traces.append(
            style.curve(
                _dates(beside),
                total[-1:],
                mode="markers",
                marker=style.marker(name),
                error_y=whisker,
                name=name,
                hovertemplate=f"%{{y:,.6~r}} ± {margins[name]:,.2f} (95% interval)",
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
    looks = [{"color": colour, "line": {"width": 0}} for colour in (style.faded(style.GREY, 0.5), LOST)]
    return [
        _bars(edges, shipped, "Shipped", (0.1, 0.9), "4", marker=looks[0]),
        _bars(edges, cycles["lost"], "Lost", (0.1, 0.9), "4", marker=looks[1], base=shipped),
        style.curve(_dates(edges), stock, line=line, name="Stock", xaxis="x4", yaxis="y4"),
    ]


def _axes(places: dict[str, Any], edges: pd.DatetimeIndex, span: tuple[float, float]) -> style.Part:
    dates = _dates(pd.DatetimeIndex([edges[0], edges[-1] + 0.05 * (edges[-1] - edges[0])])).tolist()
    layout = {}
    for axes in ("2", "3", "4"):
        across, up = places[axes]
        time = {"type": "date", "range": dates, "nticks": 4, "tickangle": 0, "showgrid": False}
        layout[f"xaxis{axes}"] = style.axis(domain=across, anchor=f"y{axes}", **time)
        layout[f"yaxis{axes}"] = style.axis(domain=up, anchor=f"x{axes}", nticks=5, exponentformat="B")
    layout["yaxis2"]["range"] = list(span)
    return layout
