"""Maps of where regret is high, and the paper's panels."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core.captions.regret import shown
from drama_core.plots import style
from drama_core.plots.regret import HEIGHT, regret_curves
from drama_core.support.text import titled
from drama_core.teaching.paper import Panel


def heat_map(table: pd.DataFrame, policy: str, unit: str) -> go.Figure:
    labelled = table.assign(label=[shown(row, unit) for row in table.to_dict("records")])
    regret, labels = (
        labelled.pivot(index="horizon", columns="share", values=column) for column in ("regret", "label")
    )
    cells = {
        "type": "heatmap",
        "x": [f"{share:.3g}" for share in regret.columns],
        "y": [f"{horizon:,}" for horizon in regret.index],
        "z": regret.to_numpy(dtype=float),
        "text": labels.fillna("").to_numpy().tolist(),
        "hovertemplate": "T = %{y}, B/T = %{x}: %{text}<extra></extra>",
        "colorscale": "Viridis",
        "zmin": 0,
        "xgap": 1,
        "ygap": 1,
        "colorbar": {
            "title": {"text": titled(f"Regret of {policy}", unit), "side": "right"},
            "thickness": 12,
        },
    }
    x_axis = style.axis("Stock per request, B/T", type="category", showgrid=False, nticks=10)
    return style.figure(
        [cells],
        HEIGHT,
        xaxis=x_axis,
        yaxis=style.axis("Number of requests, T", type="category", showgrid=False),
    )


def setting_figure(table: pd.DataFrame, column: str, title: str, unit: str) -> go.Figure:
    """Regret against one policy's setting; the other policies are level lines."""
    y_axis = style.axis(titled("Expected regret", unit), rangemode="tozero")
    return style.figure(
        regret_curves(table, column, unit),
        HEIGHT,
        xaxis=style.log_axis(title, table[column]),
        yaxis=y_axis,
        hovermode="x unified",
    )


def regime_figure(table: pd.DataFrame) -> go.Figure:
    """Regret against beta: with no gap on the left, and with one on the right."""
    traces = []
    for gap, rows in table.groupby("gap"):
        traces += [
            {**trace, "xaxis": "x2", "showlegend": False} if gap else trace
            for trace in regret_curves(rows, "beta", "")
        ]
    left, right = (
        style.axis("β, no gap", domain=[0, 0.48]),
        style.axis("β, with a gap", domain=[0.52, 1], anchor="y"),
    )
    return style.figure(
        traces, HEIGHT, xaxis=left, xaxis2=right, yaxis=style.axis("Expected regret", rangemode="tozero")
    )


def paper_figure(panel: Panel, table: pd.DataFrame, log: bool) -> go.Figure:
    traces, x = [], np.geomspace(100, panel.longest, 80)
    for index, each in enumerate(panel.series):
        rows = table[table["series"] == each.label]
        look = (
            style.marker(each.label, 10)
            if each.label in style.LOOKS
            else {"color": style.resource_look(index)[0], "size": 10, "symbol": index}
        )
        errors = {
            "array": rows["margin"].to_numpy(),
            "visible": bool(rows["margin"].any()),
            "color": look["color"],
        }
        more = {
            "mode": "markers" if each.fit else "lines+markers",
            "line": {"color": look["color"]},
            "legendgroup": each.label,
        }
        traces.append(
            style.curve(rows["horizon"], rows["regret"], marker=look, error_y=errors, name=each.label, **more)
        )
        if each.fit is not None and each.fit not in [other.fit for other in panel.series[:index]]:
            dashed = {"color": look["color"], "dash": "dash", "width": 2}
            traces.append(
                style.curve(
                    x, each.fit(x), line=dashed, name="Paper's fit", showlegend=False, legendgroup=each.label
                )
            )
    title = "Number of requests, T"
    x_axis = style.log_axis(title, table["horizon"]) if log else style.axis(title)
    return style.figure(traces, 380, xaxis=x_axis, yaxis=style.axis("Expected regret", rangemode="tozero"))
