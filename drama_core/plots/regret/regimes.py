"""Maps of where regret is high: over the requests and the stock, and over the shape of the values."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.story import NEUTRAL, Story, capital
from drama_core._utils.text import titled
from drama_core.distributions.presets import bimodal_clusters
from drama_core.explain.sentences.regret import shown
from drama_core.plots import marks, style
from drama_core.plots.panels import axis_name, layout_key
from drama_core.plots.regret import curves

THINNESS = "Edge thinness, β"


def heat_map(table: pd.DataFrame, policy: str, unit: str, words: Story = NEUTRAL) -> go.Figure:
    labelled = table.assign(label=[shown(row, unit) for row in table.to_dict("records")])
    regret, labels = (
        labelled.pivot(index="horizon", columns="share", values=column) for column in ("regret", "label")
    )
    colour = style.colour(policy)
    cells = {
        "type": "heatmap",
        "x": [f"{100 * share:.3g}%" for share in regret.columns],
        "y": [f"{horizon:,}" for horizon in regret.index],
        "z": regret.to_numpy(dtype=float),
        "text": labels.fillna("").to_numpy().tolist(),
        "hovertemplate": f"%{{y}} {words.requests}, {words.stock} for %{{x}}: loses %{{text}}<extra></extra>",
        "colorscale": [[0, style.faded(colour, 0.03)], [1, style.faded(colour, 1)]],
        "zmin": 0,
        "xgap": 1,
        "ygap": 1,
        "colorbar": {
            "title": {"text": titled(f"Regret of {policy}", unit), "side": "right"},
            "thickness": 12,
            "outlinewidth": 0,
        },
    }
    return style.figure(
        [cells],
        curves.HEIGHT,
        xaxis=style.axis(
            f"{capital(words.stock)}, as a share of the {words.requests}",
            type="category",
            showgrid=False,
            nticks=10,
        ),
        yaxis=style.axis(f"Number of {words.requests}", type="category", showgrid=False),
        margin={"l": 8, "r": 8, "t": 12, "b": 8},
    )


def regime_figure(table: pd.DataFrame, unit: str, sketched: bool = False, narrow: bool = False) -> go.Figure:
    """Regret against beta, in a panel without a gap and one with.

    With `sketched` the rows are of the paper's two clusters, whose shapes are drawn above them.
    """
    groups = dict(list(table.groupby("gap")))
    lines = {gap: curves.policy_lines(rows, "beta", unit) for gap, rows in groups.items()}
    every_line = [line for group in lines.values() for line in group]
    low, top = curves.regret_span(every_line)
    span = (low, 1.25 * top if sketched else top)
    domains = ([0.55, 1], [0, 0.45]) if narrow else ([0, 0.39], [0.61, 1])
    traces, notes, axes = [], [], {}
    for number, (gap, rows) in enumerate(groups.items(), start=1):
        x, y = axis_name("x", number), axis_name("y", number)
        betas = np.unique(rows["beta"])
        sketches = [_sketch(beta, gap, top) for beta in betas] if sketched else []
        traces += [trace | {"xaxis": x, "yaxis": y} for trace in curves.traces_of(lines[gap]) + sketches]
        room = curves.LABEL_ROOM * (1.6 if narrow else 1)
        notes += curves.labels(lines[gap], span, room=room, xref=f"{x} domain", yref=y)
        heading = "<b>With a gap</b>" if gap else "<b>No gap</b>"
        notes.append(marks.label(heading, 0.5, 1, xref=f"{x} domain", yref=f"{y} domain", yanchor="bottom"))
        domain = domains[number - 1] if len(groups) > 1 else [0, 1]
        first, last = number == 1, number == len(groups)
        axes[layout_key(x)] = style.axis(
            THINNESS if last or not narrow else "",
            domain=[0, 1] if narrow else domain,
            anchor=y,
            tickvals=betas,
            showgrid=False,
        )
        axes[layout_key(y)] = style.axis(
            titled("Regret", unit) if narrow else curves.regret_title(unit) if first else "",
            domain=domain if narrow else [0, 1],
            anchor=x,
            range=list(span),
            showticklabels=first or narrow,
        )
    margin = curves.margin_for(every_line, top=28)
    return style.figure(
        traces, curves.HEIGHT, annotations=notes, margin=margin, showlegend=False, hovermode="x", **axes
    )


def _sketch(beta: float, gap: float, top: float) -> style.Part:
    """The values' density in miniature, centred on `beta` and above the regret `top`."""
    outlines = []
    for cluster in bimodal_clusters(beta, gap):
        x = np.linspace(cluster.low, cluster.high, 41)
        outlines.append([[x[0], *x, x[-1], np.nan], [0, *cluster.height(x), 0, np.nan]])
    x, height = np.concatenate(outlines, axis=1)
    area = {"fill": "toself", "fillcolor": style.faded(style.BLUE, 0.6), "line": {"width": 0}}
    return style.curve(beta + 0.6 * (x - 0.5), top * (1.08 + 0.12 * height), hoverinfo="skip", **area)
