"""Demand and warehouses on a map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core.demand.demand import Demand
from drama_core.demand.warehouses import Warehouse
from drama_core.demand.zip_table import place_names
from drama_core.plots import style
from drama_core.plots.projection import Map, map_around
from drama_core.support.arrays import Floats
from drama_core.support.text import amount, hover

MAX_POINTS = 4000


def map_of(demand: Demand, warehouses: Sequence[Warehouse]) -> Map:
    if demand.planar:
        return Map((), "")
    lat = np.append(demand.table["lat"], [site.lat for site in warehouses])
    return map_around(lat, np.append(demand.table["lon"], [site.lon for site in warehouses]))


def labels(places: pd.DataFrame) -> list[str]:
    coordinates = places["lat"].round(3).astype(str) + ", " + places["lon"].round(3).astype(str)
    return [hover(name) for name in place_names(places["zip"]).fillna(coordinates)]


def map_figure(
    area: Map,
    traces: list[style.Part],
    warehouses: Sequence[Warehouse],
    colours: Sequence[str],
    height: int,
    **layout: Any,
) -> go.Figure:
    """`traces` between the outlines and the named warehouses."""
    borders = area.borders().astype(np.float32)
    outline = style.curve(
        *borders, line={"color": style.faded(style.GREY, 0.6), "width": 1}, hoverinfo="skip", showlegend=False
    )
    x, y = area.project([site.lat for site in warehouses], [site.lon for site in warehouses])
    names = [hover(site.name) for site in warehouses]
    look = {"symbol": "star", "size": 18, "color": list(colours), "line": {"color": "#FFFFFF", "width": 1.5}}
    sites = style.curve(x, y, mode="markers", marker=look, text=names, hoverinfo="text", showlegend=False)
    tag: style.Part = {
        "yshift": 20,
        "bgcolor": "rgba(30,34,42,0.8)",
        "font": {"size": 12, "color": "#FFFFFF"},
    }
    notes = [style.note(name, east, north, **tag) for name, east, north in zip(names, x, y, strict=True)]
    framed = [sites, *traces, *([outline] if len(area.regions) != 1 else [])]
    x_range, y_range = (_padded(np.concatenate([trace[along] for trace in framed])) for along in "xy")
    axes = {
        "xaxis": {"visible": False, "range": x_range},
        "yaxis": {"visible": False, "range": y_range, "scaleanchor": "x"},
    }
    return style.figure(
        [outline, *traces, sites], height, annotations=notes, hovermode="closest", **axes, **layout
    )


def _padded(coordinates: Floats) -> list[float]:
    low, high = float(np.nanmin(coordinates)), float(np.nanmax(coordinates))
    pad = 0.05 * (high - low) or 1e-3
    return [low - pad, high + 1.5 * pad]


def demand_map(
    demand: Demand, warehouses: Sequence[Warehouse], savings: Floats, unit: str, height: int = 330
) -> go.Figure:
    """The heaviest locations, sized by demand and coloured by the distance that the first warehouse saves."""
    area = map_of(demand, warehouses)
    places = demand.table.assign(saving=savings).nlargest(MAX_POINTS, "weight")
    dots = {
        "size": (3 + 8 * np.sqrt(places["weight"] / places["weight"].max())).to_numpy(np.float32),
        "color": places["saving"].to_numpy(np.float32),
        "colorscale": [[0, style.ORANGE], [0.5, style.GREY], [1, style.BLUE]],
        "cmid": 0,
        "opacity": 0.7,
        "line": {"width": 0},
        "colorbar": {"title": {"text": f"Distance saved ({unit})", "side": "right"}, "thickness": 10},
    }
    text = [
        f"{name}<br>demand {amount(weight)}"
        for name, weight in zip(labels(places), places["weight"], strict=True)
    ]
    points = area.project(places["lat"], places["lon"]).astype(np.float32)
    trace = style.curve(*points, mode="markers", marker=dots, text=text, hoverinfo="text", showlegend=False)
    return map_figure(
        area, [trace], warehouses, [style.BLUE, style.ORANGE], height, margin={"l": 0, "r": 0, "t": 8, "b": 0}
    )
