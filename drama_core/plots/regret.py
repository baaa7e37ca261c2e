"""Expected regret against the horizon, the budget or a policy's setting."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core.captions.regret import shown
from drama_core.experiments.scaling import FITTED_POINTS
from drama_core.multisecretary.theory import Rate
from drama_core.plots import style
from drama_core.text import titled

HEIGHT = 420


def regret_curves(table: pd.DataFrame, x: str, unit: str, log: bool = False) -> list[style.Part]:
    """Exact results are plain lines; Monte Carlo has markers inside a 95% band."""
    traces = []
    for name, rows in table.groupby("policy", sort=False):
        exact = (rows["method"] == "exact").all()
        if log:
            rows = rows[rows["regret"] > 0]
        if not exact:
            low = rows["regret"] - rows["margin"]
            low = np.maximum(low, rows["regret"] / 10) if log else low
            fill = style.faded(style.colour(name), 0.2)
            traces.append(style.band(rows[x], low, rows["regret"] + rows["margin"], fill, legendgroup=name))
        look = {
            "name": f"{name} ({'exact' if exact else 'sampled'})",
            "legendgroup": name,
            "mode": "lines" if exact and len(rows) > 1 else "lines+markers",
            "line": style.line(name, 3 if exact else 1.5),
            "marker": style.marker(name),
            "text": [shown(row, unit) for row in rows.to_dict("records")],
            "hovertemplate": "%{text}",
        }
        traces.append(style.curve(rows[x], rows["regret"], **look))
    return traces


def scaling_figure(
    table: pd.DataFrame,
    unit: str = "",
    log: bool = True,
    rates: Mapping[str, Rate] | None = None,
    height: int = HEIGHT,
) -> go.Figure:
    log = log and bool((table["regret"] > 0).any())
    traces, notes = regret_curves(table, "horizon", unit, log), list[style.Part]()
    # One guide for each distinct rate, beside the highest curve that has it.
    guides = {
        str(rates[name]): name
        for name in table.sort_values(["horizon", "regret"])["policy"]
        if rates and name in rates
    }
    for label, name in guides.items():
        rows = table[table["policy"] == name].tail(FITTED_POINTS)
        if rates and len(rows) > 1 and rows["regret"].iloc[-1] > 0:
            x = np.geomspace(rows["horizon"].iloc[0], rows["horizon"].iloc[-1], 20)
            y = rates[name].shape(x) / rates[name].shape(x[-1:]) * rows["regret"].iloc[-1] * 1.12
            look = {"color": style.GREY, "width": 1.5, "dash": "dot"}
            traces.append(
                style.curve(
                    x,
                    y,
                    line=look,
                    hoverinfo="skip",
                    name="Theory (slope only)",
                    legendgroup="theory",
                    showlegend=not notes,
                )
            )
            end_x, end_y = np.log10([x[-1], y[-1]]) if log else (x[-1], y[-1])
            notes.append(style.note(label, end_x, end_y, xanchor="left"))
    titles = "Number of requests, T", titled("Expected regret", unit)
    if log:
        axes = style.log_axis(titles[0], table["horizon"]), style.log_axis(titles[1], table["regret"])
    else:
        axes = style.axis(titles[0]), style.axis(titles[1], rangemode="tozero")
    return style.figure(
        traces,
        height,
        xaxis=axes[0],
        yaxis=axes[1],
        annotations=notes,
        hovermode="x unified",
        showlegend=True,
    )


def budget_figure(table: pd.DataFrame, shares: Sequence[float], unit: str, title: str) -> go.Figure:
    """`shares` are the budgets that sit at a gap."""
    return style.figure(
        regret_curves(table, "share", unit),
        HEIGHT,
        xaxis=style.axis(title),
        yaxis=style.axis(titled("Expected regret", unit), rangemode="tozero"),
        shapes=[style.stripe("x", share, share, "y") for share in shares],
        annotations=[style.note("gap", share, 1, yref="y domain", xanchor="left") for share in shares[:3]],
        hovermode="x unified",
    )
