"""The floor on regret, drawn under a figure's curves."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.plots import style
from drama_core.support.text import plus_minus

NAME = "Floor: no online policy loses less"


def with_floor_curve(figure: go.Figure, floor: pd.DataFrame, against: str, unit: str) -> go.Figure:
    if floor.empty:
        return figure
    parts = figure.to_dict()
    if parts["layout"]["yaxis"].get("type") == "log":
        floor = floor[floor["regret"] > 0]
    curve = style.curve(
        floor["horizon" if against == "horizon" else "share"],
        floor["regret"],
        name=NAME,
        legendrank=2000,  # drawn first, listed last
        mode="lines" if len(floor) > 1 else "lines+markers",
        line={"color": style.GREY, "width": 2},
        fill="tozeroy",
        fillcolor=style.faded(style.GREY, 0.25),
        text=[plus_minus(row.regret, row.margin, unit) for row in floor.itertuples()],
        hovertemplate="%{text}",
    )
    # Plotly reverses the legend of a figure with a filled curve, unless told the order.
    layout = parts["layout"] | {"legend": parts["layout"]["legend"] | {"traceorder": "normal"}}
    return go.Figure({"data": [curve, *parts["data"]], "layout": layout}, _validate=False)
