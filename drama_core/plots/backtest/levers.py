"""The three levers of a backtest, with a bar for each saving. More stock has a break-even cost instead."""

import math

import numpy as np

from drama_core._utils.story import capital
from drama_core.experiments.backtest.result import Backtest
from drama_core.explain.sentences.backtest import break_even, effect, lever_names, will_it_hold
from drama_core.plots import marks, style
from drama_core.plots.backtest.routes import panel_title

BAR = 0.3  # of the distance between two bars


def lever_panel(
    test: Backtest, axes: str, across: tuple[float, float], up: tuple[float, float]
) -> tuple[list[style.Part], list[style.Part], style.Part]:
    """Traces, labels and layout. Each label is above its bar, so that a phone has room for it."""
    panel: style.Part = {"xaxis": f"x{axes}", "yaxis": f"y{axes}", "hoverinfo": "skip"}
    colours = {"policy": style.colour(style.literal(test.leading_policy)), "split": style.GREY}
    names = {lever: style.literal(name) for lever, name in lever_names(test).items()}
    rows = test.levers[test.levers["lever"] != "cover"]
    traces, texts = [], []
    for rank, (_, row) in enumerate(rows.iterrows()):
        name = names[row["lever"]]
        bar = {"type": "bar", "orientation": "h", "x": [row["saving_a_year"]], "y": [-rank], "width": BAR}
        traces.append({**bar, "name": name, "marker": {"color": colours[row["lever"]]}, **panel})
        if not math.isnan(row["saving_low"]):
            ends = {"symbol": "line-ns-open", "size": 9, "color": marks.INK}
            look = {"mode": "lines+markers", "line": {"color": marks.INK, "width": 1.5}, "marker": ends}
            interval = [row[end] / test.years for end in ("saving_low", "saving_high")]
            traces.append(style.curve(interval, [-rank] * 2, **look, **panel))
        texts.append((name, f"{effect(row, test)}; {will_it_hold(row)}"))
    texts.append((names["cover"], break_even(test)))
    place = marks.corner(f"x{axes} domain", f"y{axes}")
    labels = [panel_title("<b>Three changes,</b> each on its own", axes)]
    for rank, (name, says) in enumerate(texts):
        text = f"<b>{name}</b><br>{style.literal(capital(says))}"
        labels.append(marks.label(text, 0, BAR / 2 - rank, align="left", yshift=2, **place))
    extent = np.append(rows[["saving", "saving_low", "saving_high"]], 0) / test.years
    low, high = np.nanmin(extent), np.nanmax(extent)
    room = 0.03 * (high - low or 30)
    title = f"Saving a year ({style.literal(test.unit or 'money')}), with its 95% interval"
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
            domain=up, anchor=f"x{axes}", range=[-2, 0.75], visible=False, fixedrange=True
        ),
    }
    return traces, labels, layout
