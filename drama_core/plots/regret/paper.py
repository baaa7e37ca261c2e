"""The paper's panels: our results as markers, and its fitted curves dashed."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core.explain.paper import Panel, Series
from drama_core.explain.sentences.regret import shown
from drama_core.plots import style
from drama_core.plots.regret.curves import (
    REQUESTS,
    Line,
    curves_figure,
    labels,
    margin_for,
    regret_span,
    traces_of,
)
from drama_core.policies.catalogue import CARDS

FITS = "Markers are our results, and dashed curves are the paper's."
SMALL_HEIGHT = 210


def paper_figure(panel: Panel, table: pd.DataFrame, log: bool) -> go.Figure:
    place: style.Part = {"xanchor": "left", "yanchor": "bottom"}
    notes = [style.note(FITS, 0, 1, "x domain", "y domain", **place)] if panel.is_fitted else []
    return curves_figure(_lines(panel, table), REQUESTS, "", log_x=log, notes=notes, hovermode="closest")


def small_figure(panel: Panel, table: pd.DataFrame) -> go.Figure:
    """One of the four in the summary. Its axis is logarithmic, so that the short end can be seen."""
    lines = _lines(panel, table)
    span = regret_span(lines)
    return style.figure(
        traces_of(lines),
        SMALL_HEIGHT,
        xaxis=style.log_axis("Requests (log scale)", table["horizon"]),
        yaxis=style.axis("Regret", range=list(span)),
        annotations=labels(lines, span, room=0.12),
        margin=margin_for(lines, top=4),
        showlegend=False,
        hovermode="closest",
    )


def _lines(panel: Panel, table: pd.DataFrame) -> list[Line]:
    horizons = np.geomspace(100, panel.longest, 80)
    lines = []
    fits = []
    for index, series in enumerate(panel.series):
        line = _our_line(series, index, table[table["series"] == series.label])
        if series.fit is not None and series.fit not in fits:
            fits.append(series.fit)
            dashed = {"color": line.colour, "dash": "dash", "width": 2}
            look = {"line": dashed, "name": "The paper's curve", "hovertemplate": "%{y:.3g}"}
            line.traces.append(style.curve(horizons, series.fit(horizons), **look))
        lines.append(line)
    return lines


def _our_line(series: Series, index: int, rows: pd.DataFrame) -> Line:
    if series.label in style.LOOKS:
        marker = style.marker(series.label, 10)
    else:
        marker = {"color": style.resource_look(index)[0], "size": 10, "symbol": index}
    colour = marker["color"]
    curve = style.curve(
        rows["horizon"],
        rows["regret"],
        name=series.label,
        mode="markers" if series.fit else "lines+markers",
        marker=marker,
        line={"color": colour},
        error_y={"array": rows["margin"].to_numpy(), "visible": bool(rows["margin"].any()), "color": colour},
        text=[shown(row, "") for row in rows.to_dict("records")],
        hovertemplate="%{x:,} requests: %{text}",
        cliponaxis=False,
    )
    end = rows["regret"].iloc[-1] if len(rows) else np.nan
    return Line([curve], f"<b>{series.label}</b>", end, colour, CARDS[series.policy].meaning)
