"""Expected regret against the horizon, the budget or a policy's setting."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core.captions.regret import shown
from drama_core.experiments.scaling import fitted_rows
from drama_core.plots import style
from drama_core.support.text import titled
from drama_core.theory.rates import Guarantee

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
            "name": f"{name} ({'exact' if exact else 'sampled'})" if rows["method"].ne("").all() else name,
            "legendgroup": name,
            "mode": "lines" if exact and len(rows) > 1 else "lines+markers",
            "line": style.line(name, 3 if exact else 1.5),
            "marker": style.marker(name),
            "text": [shown(row, unit) for row in rows.to_dict("records")],
            "hovertemplate": "%{text}",
        }
        traces.append(style.curve(rows[x], rows["regret"], **look))
    return traces


def _theory_slopes(
    table: pd.DataFrame, proved: Mapping[str, Guarantee], log: bool
) -> tuple[list[style.Part], list[style.Part]]:
    """A guide and a label for each distinct claim, beside the highest curve that has it."""
    curves = {}
    for name in table.sort_values(["horizon", "regret"])["policy"].drop_duplicates(keep="last"):
        rows = fitted_rows(table[table["policy"] == name])
        claim = proved.get(name, Guarantee())
        horizons = claim.visible(rows["horizon"].to_numpy(dtype=float))
        if claim.rate is not None and len(horizons) and rows["regret"].iloc[-1] > 0:
            x = np.geomspace(horizons[0], horizons[-1], 20)
            shape = claim.rate.shape(x)
            curves[claim.growth] = x, shape / shape[-1] * rows["regret"].iloc[-1] * 1.12
    guides: list[style.Part] = []
    notes = []
    for label, (x, y) in curves.items():
        look = {"color": style.GREY, "width": 1.5, "dash": "dot"}
        legend = {"name": "Theory (slope only)", "legendgroup": "theory", "showlegend": not guides}
        guides.append(style.curve(x, y, line=look, hoverinfo="skip", **legend))
        end_x, end_y = np.log10([x[-1], y[-1]]) if log else (x[-1], y[-1])
        typeset = re.sub(r"\^([\d.]+)", r"<sup>\1</sup>", label)
        notes.append(style.note(typeset, end_x, end_y, xanchor="left"))
    return guides, notes


def scaling_figure(
    table: pd.DataFrame,
    unit: str = "",
    log: bool = True,
    proved: Mapping[str, Guarantee] | None = None,
    height: int = HEIGHT,
) -> go.Figure:
    log = log and bool((table["regret"] > 0).any())
    guides, notes = _theory_slopes(table, proved or {}, log)
    traces = regret_curves(table, "horizon", unit, log) + guides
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


def comparison_figure(table: pd.DataFrame, unit: str) -> go.Figure:
    """A bar a policy, from the least regret down. Whiskers are 95% intervals."""
    rows = table.sort_values("regret", kind="stable").to_dict("records")
    places = list(range(len(rows)))
    margins = np.nan_to_num([row["margin"] for row in rows])
    ends = np.nan_to_num([row["regret"] for row in rows]) + margins
    labels = [shown(row, unit) + (" (exact)" if row["method"] == "exact" else "") for row in rows]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [row["regret"] for row in rows],
        "y": places,
        "marker": {"color": [style.colour(row["policy"]) for row in rows]},
        "hovertext": [f"{row['policy']}: {label}" for row, label in zip(rows, labels, strict=True)],
        "hoverinfo": "text",
    }
    sampled = np.flatnonzero(margins)
    whiskers = style.curve(
        (ends - margins)[sampled],
        sampled,
        mode="markers",
        marker={"opacity": 0},
        error_x={"array": margins[sampled], "color": style.GREY, "thickness": 2, "width": 6},
        hoverinfo="skip",
    )
    notes = [
        style.note(label, max(end, 0), place, xanchor="left", xshift=6)
        for label, end, place in zip(labels, ends, places, strict=True)
    ]
    title = titled("Expected regret", unit) + (", with 95% intervals" if margins.any() else "")
    names = [f"{row['policy']} " for row in rows]
    return style.figure(
        [bars, whiskers],
        120 + 42 * len(rows),
        xaxis=style.axis(title, range=[min(0, (ends - 2 * margins).min()), 1.3 * max(ends.max(), 0) or 1]),
        yaxis=style.axis(tickvals=places, ticktext=names, range=[len(rows) - 0.5, -0.5], showgrid=False),
        annotations=notes,
        bargap=0.35,
        showlegend=False,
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
