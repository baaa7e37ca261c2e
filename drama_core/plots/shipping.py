"""One policy's orders on the map, and its stock and prices over time."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core.captions.paths import costly
from drama_core.demand.fulfillment import Fulfillment
from drama_core.matching.problem import MatchingRun
from drama_core.plots import style
from drama_core.plots.maps import labels, map_figure, map_of
from drama_core.plots.projection import Map
from drama_core.plots.timeline import Timeline
from drama_core.support.text import amount, hover, titled

MAX_ORDERS = 2000
MAX_RINGS = 300
HEIGHT = 400


def orders_map(
    problem: Fulfillment, run: MatchingRun, unit: str, clickable: bool = False, height: int = HEIGHT
) -> go.Figure:
    """Each mark carries its period, so that the player can reveal it in turn."""
    area, steps = map_of(problem.demand, problem.warehouses), run.steps
    names = ["nowhere", *(hover(site.name) for site in problem.warehouses)]

    def marks(rows: pd.DataFrame, says: list[str], name: str, look: style.Part, legend: bool) -> style.Part:
        places = problem.demand.table.iloc[rows["type"]]
        text = [
            f"Order {t:,}: {place}<br>{line}"
            for t, place, line in zip(rows["period"], labels(places), says, strict=True)
        ]
        points = area.project(places["lat"], places["lon"]).astype(np.float32)
        more = {
            "customdata": rows["period"].tolist(),
            "text": text,
            "hoverinfo": "skip" if clickable else "text",
        }
        return style.curve(*points, mode="markers", marker=look, name=name, showlegend=legend, **more)

    traces = []
    for action, rows in steps.iloc[Timeline(len(steps)).stops(MAX_ORDERS) - 1].groupby("action"):
        colour, _, symbol = style.resource_look(action - 1) if action else (style.GREY, "", "x-thin-open")
        says = [f"from {names[action]}" if action else "lost"] * len(rows)
        traces.append(
            marks(
                rows,
                says,
                "Lost",
                {"color": colour, "symbol": symbol, "size": 6, "opacity": 0.75},
                not action,
            )
        )
    dear = costly(run).head(MAX_RINGS)
    says = [
        f"from {names[row.action]}; hindsight: "
        f"{names[row.hindsight_action]}, saving {amount(row.compensation, unit)}"
        for row in dear.itertuples()
    ]
    ring = {
        "symbol": "circle-open",
        "size": 11,
        "line": {"width": 1.5},
        "color": [style.resource_look(a - 1)[0] for a in dear["hindsight_action"]],
    }
    traces.append(marks(dear, says, "Ring: hindsight's warehouse, if another", ring, True))
    if clickable:
        traces.append(_click_grid(problem, area))
    colours = [style.resource_look(index)[0] for index in range(len(problem.warehouses))]
    more = {"hoverdistance": -1, "dragmode": "pan", "clickmode": "event+select"} if clickable else {}
    return map_figure(
        area, traces, problem.warehouses, colours, height, margin={"l": 0, "r": 0, "t": 30, "b": 0}, **more
    )


def _click_grid(problem: Fulfillment, area: Map) -> style.Part:
    """Plotly reports clicks on points only, so the map is covered with invisible ones."""
    table = problem.demand.table
    grids = [np.linspace(table[axis].min(), table[axis].max(), 50) for axis in ("lat", "lon")]
    if len(area.regions) > 1:
        grids = [np.linspace(25, 49, 41), np.linspace(-124.5, -67, 71)]
    lat, lon = (
        np.append(grid.ravel(), table.nlargest(500, "weight")[axis]).round(3)
        for grid, axis in zip(np.meshgrid(*grids), ("lat", "lon"), strict=True)
    )
    hidden = {"marker": {"opacity": 0}}
    return style.curve(
        *area.project(lat, lon).astype(np.float32),
        mode="markers", selected=hidden, unselected=hidden, showlegend=False, **hidden,
        customdata=np.column_stack([lat, lon]).tolist(),
        hovertemplate="Click to add a warehouse at %{customdata[0]:.2f}, %{customdata[1]:.2f}<extra></extra>",
    )  # fmt: skip


def stock_figure(problem: Fulfillment, run: MatchingRun, unit: str, height: int = HEIGHT) -> go.Figure:
    timeline, traces = Timeline(problem.horizon, noun="Order"), []
    stock = problem.stock_before(run.steps["action"].to_numpy())
    for index, site in enumerate(problem.warehouses):
        colour, dash, _ = style.resource_look(index)
        look = {
            "name": hover(site.name),
            "line": {"color": colour, "dash": dash, "width": 2},
            "showlegend": False,
        }
        traces += [
            timeline.curve(stock[:, index], **look),
            timeline.curve(run.prices[:, index], yaxis="y2", **look),
        ]
    return style.figure(
        traces,
        height,
        xaxis=timeline.axis(anchor="y2"),
        yaxis=style.axis("Stock left", domain=[0.54, 1], rangemode="tozero"),
        yaxis2=style.axis(titled("Shadow price", unit), domain=[0, 0.48], rangemode="tozero"),
    )
