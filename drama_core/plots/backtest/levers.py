"""The three levers of a backtest, ranked: a bar for what each saved, and a line for its interval."""

import math

import numpy as np

from drama_core.experiments.backtest.result import Backtest
from drama_core.explain.sentences.backtest import effect, lever_names, will_it_hold
from drama_core.plots import marks, style
from drama_core.plots.backtest.routes import panel_title

BAR = 0.3  # of the distance between two bars


def lever_panel(
    test: Backtest, axes: str, across: tuple[float, float], up: tuple[float, float]
) -> tuple[list[style.Part], list[style.Part], style.Part]:
    """Traces, labels and layout. Each label is above its bar, so that a phone has room for it."""
    panel: style.Part = {"xaxis": f"x{axes}", "yaxis": f"y{axes}", "hoverinfo": "skip"}
    colours = {
        "policy": style.colour(style.literal(test.leading_policy)),
        "split": style.GREY,
        "cover": style.GREY,
    }
    names = lever_names(test)
    traces = []
    labels = [panel_title("<b>Three levers,</b> each on its own", axes)]
    for rank, (_, row) in enumerate(test.levers.iterrows()):
        name = style.literal(names[row["lever"]])
        bar = {"type": "bar", "orientation": "h", "x": [row["saving"]], "y": [-rank], "width": BAR}
        traces.append({**bar, "name": name, "marker": {"color": colours[row["lever"]]}, **panel})
        if not math.isnan(row["saving_low"]):
            ends = {"symbol": "line-ns-open", "size": 9, "color": marks.INK}
            look = {"mode": "lines+markers", "line": {"color": marks.INK, "width": 1.5}, "marker": ends}
            traces.append(style.curve([row["saving_low"], row["saving_high"]], [-rank] * 2, **look, **panel))
        says = effect(row, test)
        caveat = " (its cost is not counted)" if row["lever"] == "cover" else ""
        text = f"<b>{name}</b>{caveat}<br>{says[0].upper()}{says[1:]}; {will_it_hold(row)}"
        place = marks.corner(f"x{axes} domain", f"y{axes}")
        labels.append(marks.label(text, 0, BAR / 2 - rank, align="left", yshift=2, **place))
    extent = np.append(test.levers[["saving", "saving_low", "saving_high"]], 0)
    low, high = np.nanmin(extent), np.nanmax(extent)
    room = 0.03 * (high - low or 30)
    title = f"Saving ({test.unit or 'money'}), with its 95% interval"
    zero = {"zeroline": True, "zerolinecolor": style.GREY, "showgrid": False}
    layout = {
        f"xaxis{axes}": style.axis(
            title,
            domain=across,
            anchor=f"y{axes}",
            range=[low - room, high + room],
            exponentformat="B",
            **zero,
        ),
        f"yaxis{axes}": style.axis(
            domain=up, anchor=f"x{axes}", range=[-2.3, 0.75], visible=False, fixedrange=True
        ),
    }
    return traces, labels, layout
