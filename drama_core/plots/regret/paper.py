"""The paper's panels: our results as markers, and its fitted curves dashed."""

from functools import cache

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core.explain.paper import PANELS, Panel, Series, checked, stored, tally
from drama_core.explain.sentences.regret import shown
from drama_core.plots import marks, style
from drama_core.plots.panels import axis_name, layout_key
from drama_core.plots.regret.curves import (
    REQUESTS,
    Line,
    curves_figure,
    labels,
    regret_span,
    traces_of,
)

FITS = "Markers are our results, and dashed curves are the paper's."
RING = {"symbol": "circle-open", "size": 17, "color": "#E0242B", "line": {"width": 2}}
MISS = {"name": "A miss", "mode": "markers", "marker": RING, "hoverinfo": "skip", "cliponaxis": False}


def paper_figure(panel: Panel, table: pd.DataFrame, log: bool) -> go.Figure:
    place: style.Part = {"xanchor": "left", "yanchor": "bottom"}
    notes = [style.note(FITS, 0, 1, "x domain", "y domain", **place)] if panel.is_fitted else []
    return curves_figure(_lines(panel, table), REQUESTS, "", log_x=log, notes=notes, hovermode="closest")


@cache
def summary_figure(narrow: bool) -> go.Figure:
    """All four panels, from the stored results. The axes are logarithmic, so that the short end shows."""
    columns = 1 if narrow else 2
    rows = len(PANELS) // columns
    traces, notes, axes = [], [], {}
    for index, (letter, panel) in enumerate(PANELS.items()):
        row, column = divmod(index, columns)
        x, y = axis_name("x", index + 1), axis_name("y", index + 1)
        table = stored(letter)
        lines = _lines(panel, table)
        span = regret_span(lines)
        traces += [trace | {"xaxis": x, "yaxis": y} for trace in traces_of(lines)]
        notes += labels(lines, span, room=0.25 if narrow else 0.19, xref=f"{x} domain", yref=y)
        heading = f"<b>({letter}) {panel.title}</b><br>{tally(panel, table)}"
        place: style.Part = {"xref": f"{x} domain", "yref": f"{y} domain", "xshift": -30}
        notes.append(marks.label(heading, 0, 1, xanchor="left", yanchor="bottom", align="left", **place))
        across = [0, 0.58] if narrow else [0.53 * column, 0.53 * column + 0.31]
        up = [(rows - row - 1) / rows, (rows - row - 0.36) / rows]
        title = "Requests (log scale)" if row == rows - 1 else ""
        ticks = {"tickvals": [100, 10_000], "ticktext": ["100", "10,000"]} if narrow else {}
        axes[layout_key(x)] = style.log_axis(title, table["horizon"], domain=across, anchor=y) | ticks
        axes[layout_key(y)] = style.axis("Regret", range=list(span), domain=up, anchor=x)
    margin = {"l": 8, "r": 8, "t": 0, "b": 8}
    return style.figure(
        traces, 560, annotations=notes, margin=margin, showlegend=False, hovermode="closest", **axes
    )


def _lines(panel: Panel, table: pd.DataFrame) -> list[Line]:
    horizons = np.geomspace(100, panel.longest, 80)
    lines = []
    fits = []
    misses = checked(panel, table).query("not agrees")
    for index, series in enumerate(panel.series):
        line = _our_line(series, index, table[table["series"] == series.label])
        if series.fit is not None and series.fit not in fits:
            fits.append(series.fit)
            dashed = {"color": line.colour, "dash": "dash", "width": 2}
            look = {"line": dashed, "name": "The paper's curve", "hovertemplate": "%{y:.3g}"}
            line.traces.append(style.curve(horizons, series.fit(horizons), **look))
        if len(own := misses[misses["series"] == series.label]):
            line.traces.append(style.curve(own["horizon"], own["regret"], **MISS))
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
    return Line([curve], f"<b>{series.label}</b>", end, colour, marks.about(series.policy)["hovertext"])
