"""The lesson's recap: a group of bars for each case."""

import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.text import amount, hover, listing
from drama_core.explain import recap
from drama_core.plots import marks, style

HEADING_ROWS = 1.5


def recap_figure(table: pd.DataFrame) -> go.Figure:
    """Each case has its own scale, on which the largest regret is 1."""
    bars, floors, notes = [], [], []
    top = 0.0
    for case in recap.CASES:
        rows = recap.rivals(table, case)
        best = table[(table["case"] == case.title) & (table["verdict"] == "floor")]
        largest = rows["regret"].max()
        bars.append(_bars(rows, top, largest))
        floor = best["regret"].iloc[0] / largest
        dotted = {"color": marks.INK, "width": 2, "dash": "dot"}
        floors.append(style.curve([floor, floor], [top - 0.5, top + len(rows) - 0.5], line=dotted))
        heading = f"<b>{case.title}</b>: {listing(recap.winners(table, case))}"
        heading += " wins" if len(recap.winners(table, case)) == 1 else " tie"
        place: style.Part = {"xanchor": "left", "yanchor": "bottom", "bgcolor": None}
        notes.append(marks.label(heading, 0, top - 0.5, **place))
        top += len(rows) + HEADING_ROWS
    return style.figure(
        [*bars, *floors],
        520,
        annotations=notes,
        showlegend=False,
        hovermode=False,
        barmode="overlay",
        margin={"l": 8, "r": 8, "t": 4, "b": 8},
        xaxis=style.axis(
            "Regret (dotted: the best possible)",
            range=[0, 1.3],
            showticklabels=False,
            showgrid=False,
            fixedrange=True,
        ),
        yaxis=style.axis(
            range=[top - HEADING_ROWS, -0.5 - HEADING_ROWS],
            tickvals=[row for bar in bars for row in bar["y"]],
            ticktext=[name for bar in bars for name in bar["customdata"]],
            showgrid=False,
            fixedrange=True,
        ),
    )


def _bars(rows: pd.DataFrame, top: float, largest: float) -> style.Part:
    return {
        "type": "bar",
        "orientation": "h",
        "x": (rows["regret"] / largest).tolist(),
        "y": [top + row for row in range(len(rows))],
        "width": 0.85,
        "customdata": rows["policy"].tolist(),
        "marker": {"color": [style.colour(name) for name in rows["policy"]]},
        "text": [amount(row.regret, hover(row.unit)) for row in rows.itertuples()],
        "textposition": "outside",
        "textfont": {"color": marks.INK, "size": style.FONT_SIZE - 1},
        "constraintext": "none",
    }
