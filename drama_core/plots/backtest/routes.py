"""Who shipped where in a backtest, and the detours that a policy made."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core._utils.text import amount, count, titled
from drama_core.experiments.backtest.result import BASELINE, Backtest
from drama_core.experiments.backtest.settings import Settings
from drama_core.io.fulfillment.distances import distances
from drama_core.plots import marks, style
from drama_core.plots.maps.places import Frame, labels, short_name

MOST_DOTS = 1500
MOST_LABELLED = 8
MOST_BINS = 16


def panel_title(text: str, axes: str = "", **more: Any) -> style.Part:
    place: style.Part = {"xref": f"x{axes} domain", "yref": f"y{axes} domain", **more}
    return marks.label(text, 0, 1, xanchor="left", yanchor="bottom", align="left", bgcolor=None, **place)


def _routes(test: Backtest, policy: str) -> pd.DataFrame:
    """A row for each place and warehouse, the busiest first. `site` is the warehouse's position."""
    flows = test.flows[test.flows["policy"] == policy]
    sites = flows["warehouse"].map({site.name: index for index, site in enumerate(test.warehouses)})
    return flows.assign(site=sites.astype(int)).sort_values("units", ascending=False, kind="stable")


def _names(frame: Frame, test: Backtest) -> list[style.Part]:
    shown = test.warehouses if len(test.warehouses) <= MOST_LABELLED else ()
    return [
        frame.tag(index, short_name(site, 14), size=style.FONT_SIZE - 2) for index, site in enumerate(shown)
    ]


def shipped_layers(frame: Frame, test: Backtest) -> tuple[list[style.Part], list[style.Part]]:
    """Traces and labels: the busiest routes' places, in the colour of the warehouse that shipped."""
    routes = _routes(test, test.leading_policy).head(MOST_DOTS)
    places = test.places.table.iloc[routes["location"]]
    text = [
        f"{place}<br>{count(units, 'unit')} from {style.literal(name)}"
        for place, units, name in zip(labels(places), routes["units"], routes["warehouse"], strict=True)
    ]
    look = {
        "size": (2.5 + 11 * np.sqrt(routes["units"] / routes["units"].max())).to_numpy(np.float32),
        "color": [style.resource_look(site)[0] for site in routes["site"]],
        "opacity": 0.65,
        "line": {"width": 0},
    }
    points = frame.area.project(places["lat"], places["lon"]).astype(np.float32)
    dots = style.curve(*points, mode="markers", marker=look, text=text, hoverinfo="text")
    return [frame.outlines(), dots, frame.stars(test.warehouses)], _names(frame, test)


def detours(test: Backtest, policy: str, settings: Settings) -> pd.DataFrame:
    """The routes that did not start at the nearest warehouse, and how much `further` each was."""
    apart = distances(test.places, test.warehouses, settings.metric, settings.unit)
    routes = _routes(test, policy)
    further = (apart - apart.min(axis=1, keepdims=True))[routes["location"], routes["site"]]
    return routes.assign(further=further)[further > 0]


def detour_figure(test: Backtest, settings: Settings) -> go.Figure:
    """How many units went how much further than from the nearest warehouse."""
    found = {policy: detours(test, policy, settings) for policy in (BASELINE, test.leading_policy)}
    longest = max(routes["further"].to_numpy().max(initial=0) for routes in found.values())
    edges = _round_edges(longest or 1)
    unit = "" if test.places.planar else settings.unit
    traces = [
        {
            "type": "bar",
            "x": (edges[:-1] + edges[1:]) / 2,
            "y": np.histogram(routes["further"], edges, weights=routes["units"])[0],
            "marker": {"color": style.colour(policy)},
            "name": _detours_in_words(policy, routes, unit),
            "hovertemplate": f"{policy}: %{{y:,}} units<extra></extra>",
        }
        for policy, routes in found.items()
    ]
    return style.figure(
        traces,
        280,
        xaxis=style.axis(titled("Extra distance", unit), range=[0, edges[-1]], tickvals=edges[::2]),
        yaxis=style.axis("Units", rangemode="nonnegative"),
    )


def _round_edges(longest: float) -> Floats:
    steps = 10 ** np.floor(np.log10(longest / MOST_BINS)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[np.searchsorted(steps[:-1], longest / MOST_BINS)]
    return step * np.arange(longest // step + 2)


def _detours_in_words(policy: str, routes: pd.DataFrame, unit: str) -> str:
    units = routes["units"].sum()
    if not units:
        return f"<b>{policy}</b>: no detours"
    further = (routes["further"] * routes["units"]).sum() / units
    return f"<b>{policy}</b>: {count(units, 'unit')}, {amount(further, unit)} on average"
