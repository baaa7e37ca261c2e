"""One policy's territories and orders on the map, beside its stock and prices over time."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.story import Story, capital
from drama_core._utils.text import amount
from drama_core.explain.sentences.paths import costly
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.plots import marks, style
from drama_core.plots.maps import territories
from drama_core.plots.maps.places import Frame, labels, short_name
from drama_core.plots.playback import packed
from drama_core.plots.timeline import Timeline
from drama_core.problems.matching.problem import MatchingRun

MAX_ORDERS = 2000
MAX_RINGS = 40
MOST_PRICES = 100_000  # a path with more is played at evenly spread orders
MOST_LABELLED = 8
HEIGHT = 520
AXIS_ROOM = 62  # enough for its labels, or Plotly would measure them and draw everything again
STILL = {"still": True}  # marks what the browser hides and paints afresh during Play


def shipping_figure(
    problem: Fulfillment, run: MatchingRun, story: Story, narrow: bool = False, clickable: bool = False
) -> go.Figure:
    frame, grid, land = territories.backdrop(problem)
    timeline = Timeline(problem.horizon, words=story)
    words = story.html
    unit = words.unit
    stock = problem.stock_before(run.steps["action"].to_numpy())
    prices = territories.relative_prices(run)
    row = territories.telling_order(problem, run)
    priced = bool(np.isfinite(prices[row]).any())
    labelled = len(problem.warehouses) <= MOST_LABELLED
    traces = [
        *territories.painted(grid, prices[row]),
        *land,
        *_orders(frame, problem, run, words, 4 if narrow else 6),
        _trip(frame, problem, run, row),
        frame.stars(problem.warehouses),
        *_over_time(problem, timeline, stock, prices),
    ]
    notes = [_heading(row, priced, narrow, words), _key(narrow, words)]
    if not narrow:
        notes.append(
            marks.label(
                "shown on the map", row + 1, 1, xref="x2", yref="paper", yanchor="bottom", name="still"
            )
        )
    crowded = frame.crowded_from_above()
    for index, site in enumerate(problem.warehouses):
        name = f"<b>{short_name(site)}</b>"
        notes.append(frame.tag(index, name, above=not crowded[index], size=0 if labelled else 11))
        if labelled and not (narrow or any(crowded)):
            status = _status(stock[row, index], prices[row, index], unit)
            notes.append(frame.tag(index, status, above=False, size=style.FONT_SIZE - 1, name="still"))
    highest = float(np.nan_to_num(prices).max())
    price_range = (-0.04 * (highest or 1), 1.08 * (highest or 1))
    if labelled:
        notes += _line_labels(problem, prices, price_range, narrow)
    if priced and not highest:
        notes.append(marks.label("No stock is scarce", 0.25, 0.5, xref="x2 domain", yref="y3 domain"))
    longest = min(max(len(site.name) for site in problem.warehouses), 14) if labelled else 0
    across = [0.17, 0.74 if labelled else 0.95] if narrow else [frame.share_of_width + 0.085, 1]
    stock_up, price_up = ([0.2, 0.42], [0, 0.17]) if narrow else ([0.5, 1], [0, 0.45])
    strips = {"range": [0, len(problem.warehouses)], "showticklabels": False}
    plain = {"anchor": "x2", "showgrid": False, "fixedrange": True}
    price_title = words.titled("Price")
    moment = {**style.stripe("x2", row + 1, row + 1, "y2"), "yref": "paper", "y1": stock_up[1]}
    return style.figure(
        traces,
        HEIGHT,
        annotations=notes,
        shapes=[moment],
        hovermode=False if clickable else "closest",
        margin={"l": 4, "r": 4 if narrow else 22 + 7 * longest, "t": 48, "b": AXIS_ROOM},
        meta={"timed": ["x2y2", "x2y3"], **({"clicks": "map"} if clickable else {})},
        **(frame.axes(up=(0.45, 1)) if narrow else frame.axes(across=(0, frame.share_of_width))),
        xaxis2=timeline.axis(domain=across, anchor="y3", nticks=4, tickangle=0),
        yaxis2=style.axis(f"{capital(words.stock)} left", domain=stock_up, **strips, **plain),
        yaxis3=style.axis(price_title, domain=price_up, range=price_range, nticks=4, **plain),
    )


def _heading(row: int, priced: bool, narrow: bool, words: Story) -> style.Part:
    text = f"<b>Who would ship where, at {words.request} {row + 1:,}</b>"
    if not priced:
        text = "<b>No prices, so no territories</b>"
    place = marks.corner()
    return marks.label(
        text, 0, 1, size=style.FONT_SIZE + 1, yshift=20 if narrow else 24, name="still", **place
    )


def _key(narrow: bool, words: Story) -> style.Part:
    text = f"● {words.request}   ○ mistake   ··· border by distance alone"
    if not narrow:
        text = f"{text}   + price of using scarce {words.stock}"
    place = marks.corner()
    return marks.label(text, 0, 1, size=style.FONT_SIZE - 1, yshift=2, **place)


def _status(stock: int, price: float, unit: str) -> str:
    if not stock:
        return "out of stock"
    return f"{stock:,} left" + (f", +{amount(price, unit)}" if price > 1e-6 else "")


def _colour(action: int) -> str:
    return style.resource_look(action - 1)[0] if action else style.GREY


def _points(frame: Frame, problem: Fulfillment, steps: pd.DataFrame) -> Floats:
    lat, lon = (problem.demand.table[name].to_numpy()[steps["type"]] for name in ("lat", "lon"))
    return frame.area.project(lat, lon).astype(np.float32)


def _orders(
    frame: Frame, problem: Fulfillment, run: MatchingRun, words: Story, size: int
) -> list[style.Part]:
    names = ["nowhere", *(style.literal(site.name) for site in problem.warehouses)]

    drawn = run.steps.iloc[Timeline(problem.horizon).stops(MAX_ORDERS) - 1]
    dear = costly(run).head(MAX_RINGS)
    types = np.union1d(drawn["type"], dear["type"])
    places = dict(zip(types.tolist(), labels(problem.demand.table.iloc[types]), strict=True))

    def dots(rows: pd.DataFrame, says: list[str], look: style.Part) -> style.Part:
        text = [
            f"{capital(words.request)} {period:,}: {places[kind]}<br>{line}"
            for period, kind, line in zip(rows["period"].tolist(), rows["type"].tolist(), says, strict=True)
        ]
        more = {"text": text, "hoverinfo": "text", "showlegend": False, "meta": STILL}
        return style.curve(*_points(frame, problem, rows), mode="markers", marker=look, **more)

    traces = []
    for action, rows in drawn.groupby("action"):
        symbol = style.resource_look(action - 1)[2] if action else "x-thin-open"
        look = {"color": _colour(action), "symbol": symbol, "size": size, "opacity": 0.8}
        traces.append(dots(rows, [f"from {names[action]}" if action else "lost"] * len(rows), look))
    says = [
        f"from {names[row.action]}; {names[row.hindsight_action]} would have saved "
        f"{words.amount(row.compensation)} overall"
        for row in dear.itertuples()
    ]
    colours = [_colour(action) for action in dear["hindsight_action"]]
    ring = {"symbol": "circle-open", "size": 2 * size + 1, "line": {"width": 1.5}, "color": colours}
    return [*traces, dots(dear, says, ring)]


def _trip(frame: Frame, problem: Fulfillment, run: MatchingRun, row: int) -> style.Part:
    """From the order of the moment to its warehouse."""
    action = int(run.steps["action"].iloc[row])
    order = _points(frame, problem, run.steps.iloc[[row]])[:, 0]
    ends = np.column_stack([order, frame.sites[:, action - 1] if action else order])
    return style.curve(
        *ends,
        mode="lines+markers",
        line={"color": marks.INK, "width": 1.5},
        marker={
            "size": [12, 0],
            "color": _colour(action),
            "opacity": 1,
            "line": {"color": marks.INK, "width": 2},
        },
        hoverinfo="skip",
        showlegend=False,
        meta=STILL,
    )


def _over_time(problem: Fulfillment, timeline: Timeline, stock: Ints, prices: Floats) -> list[style.Part]:
    """A strip a warehouse that empties with its stock, and a line for its price."""
    traces = []
    periods = timeline.stops(300)
    for index, site in enumerate(problem.warehouses):
        colour, dash, _ = style.resource_look(index)
        floor = np.full(len(periods), len(problem.warehouses) - 1 - index, dtype=np.float32)
        level = floor + (0.88 * stock[periods - 1, index] / max(site.units, 1)).astype(np.float32)
        traces.append(style.band(periods, floor, level, style.faded(colour, 0.7), xaxis="x2", yaxis="y2"))
        line = {"color": colour, "dash": dash, "width": 1.5}
        name = style.literal(site.name)
        traces.append(
            timeline.curve(prices[:, index], xaxis="x2", yaxis="y3", line=line, name=name, showlegend=False)
        )
    return traces


def _line_labels(
    problem: Fulfillment, prices: Floats, span: tuple[float, float], narrow: bool
) -> list[style.Part]:
    """Each strip is named, and where there is room, so is each price line, at the height of its peak."""
    names = [f"<b>{short_name(site, 11 if narrow else 14)}</b>" for site in problem.warehouses]
    font = {"size": style.FONT_SIZE - 1}
    place: style.Part = {
        "xref": "x2 domain",
        "xanchor": "left",
        "xshift": 13,
    }  # clear of the player's curtain
    notes = [
        style.note(name, 1, len(names) - index - 0.7, yref="y2", **place)
        | {"font": {**font, "color": _colour(index + 1)}}
        for index, name in enumerate(names)
    ]
    peaks = np.nan_to_num(prices).max(axis=0)
    if narrow or not peaks.any():
        return notes
    order = np.argsort(peaks, kind="stable")
    spread = marks.end_labels({str(index): peaks[index] for index in order}, span, 0.1)
    return notes + [
        notes[index] | {"yref": "y3", "y": label["y"]} for index, label in zip(order, spread, strict=True)
    ]


def map_playback(problem: Fulfillment, run: MatchingRun, story: Story) -> dict[str, Any]:
    """What the browser needs in order to paint the map at any order."""
    frame, grid, _ = territories.backdrop(problem)
    count = len(problem.warehouses)
    rows = Timeline(problem.horizon).stops(MOST_PRICES // count) - 1
    steps = run.steps.iloc[rows]
    x, y = _points(frame, problem, steps)
    ringed = steps.index.isin(costly(run).head(MAX_RINGS).index)
    return {
        "unit": story.unit,
        "noun": story.request,
        "wash": territories.WASH,
        "mostDots": MAX_ORDERS,
        "labelled": count <= MOST_LABELLED and not any(frame.crowded_from_above()),
        "colours": [_colour(action) for action in range(count + 1)],
        "sites": [
            {"x": float(east), "y": float(north), "stock": site.units, "anchor": frame.anchor(index)}
            for index, (site, east, north) in enumerate(zip(problem.warehouses, *frame.sites, strict=True))
        ],
        "arrays": {
            "gridX": packed(grid.x, "f4"),
            "gridY": packed(grid.y, "f4"),
            "distances": packed(grid.distances, "f4"),
            "periods": packed(rows + 1, "i4"),
            "x": packed(x, "f4"),
            "y": packed(y, "f4"),
            "actions": packed(steps["action"], "u1"),
            "rings": packed(np.where(ringed, steps["hindsight_action"], 0), "u1"),
            "prices": packed(territories.relative_prices(run)[rows], "f4"),
            "stock": packed(problem.stock_before(run.steps["action"].to_numpy())[rows], "i4"),
        },
    }
