"""Two endings: regret against the choice at halfway, and how the bound that follows grows."""

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.story import Story, capital
from drama_core._utils.text import amount, titled
from drama_core.experiments.halfway_choice import HORIZONS, Endings, Growth
from drama_core.plots import marks, style
from drama_core.plots.panels import Panel, layout_key
from drama_core.problems.results import Estimate

RICH, POOR, BOUND = "#8C6BD9", style.ORANGE, "#D81B60"
UNDER_THE_KEY = 0.8  # of the height
MARGIN = {"l": 8, "r": 16, "t": 30, "b": 8}


def endings_figure(endings: Endings, taken: int, words: Story, growth: Growth | None = None) -> go.Figure:
    """With `growth`, the bound's two panels stand to the right."""
    unit = words.unit
    panel = Panel("", 1, (0, 0.54 if growth else 1), (0, UNDER_THE_KEY), leftmost=True, lowest=True)
    # A choice far from both endings' best may cost so much that it would flatten the conflict between them.
    whole = 1.1 * max(endings.rich.max(), endings.poor.max()) or 1.0
    top = min(whole, 4 * max(endings.regrets(endings.compromise)) or whole)
    ceiling = 0.95 * top
    traces, notes = [], [_title("Your choice at halfway", panel) | {"y": 1, "yref": "paper"}]
    for word, regrets, highs, colour, dash in (
        ("rich", endings.rich, endings.high_values[0], RICH, "solid"),
        ("poor", endings.poor, endings.high_values[1], POOR, "dash"),
    ):
        name = f"A {word} second half: {highs:,} values above {amount(endings.threshold, unit)}"
        look = {"line": {"color": colour, "width": 3, "dash": dash}, "marker": {"size": 6}, "name": name}
        says = f"Take %{{x}} and lose %{{y:,.3r}} after a {word} ending<extra></extra>"
        traces.append(style.curve(endings.taken, regrets, mode="lines+markers", hovertemplate=says, **look))
        best = endings.taken[regrets == 0]
        place = best[-1] if word == "rich" else best[0]
        arrow: style.Part = {
            "showarrow": True,
            "arrowcolor": colour,
            "ax": -18 if word == "rich" else 18,
            "ay": -42,
        }
        notes.append(marks.label(f"best if {word}", place, 0, colour, **arrow))
    dots = {"color": [RICH, POOR], "size": [20, 11], "line": {"color": marks.INK, "width": 1.5}, "opacity": 1}
    dots["symbol"] = ["triangle-up" if each > ceiling else "circle" for each in endings.regrets(taken)]
    look = {"mode": "markers", "marker": dots, "showlegend": False, "hoverinfo": "skip", "cliponaxis": False}
    traces.append(style.curve([taken] * 2, np.minimum(endings.regrets(taken), ceiling), **look))
    choice = {"type": "line", "x0": taken, "x1": taken, "y0": 0, "y1": top, "layer": "below"}
    notes.append(marks.label(f"<b>you take {taken:,}</b>", taken, top, yanchor="bottom"))
    if (worst := max(endings.regrets(taken))) > ceiling:
        is_on_the_right = taken > endings.taken.mean()
        beside: style.Part = (
            {"xanchor": "right", "xshift": -12} if is_on_the_right else {"xanchor": "left", "xshift": 12}
        )
        notes.append(marks.label(f"{amount(worst, unit)}, off the scale", taken, ceiling, **beside))
    whole_numbers = {
        "dtick": max(1, len(endings.taken) // 8),
        "range": [endings.taken[0] - 0.9, endings.taken[-1] + 0.9],
    }
    layout = _axes(
        panel,
        style.axis("How many of the first half you take", **whole_numbers),
        style.axis(titled("Regret", unit), range=[-0.02 * top, top]),
    )
    if growth:
        more_traces, more_notes, more_axes = _growth_panels(growth, words, (0.65, 1), first=2)
        traces += more_traces
        notes += more_notes
        layout |= more_axes
    return style.figure(
        traces,
        520,
        annotations=notes,
        shapes=[choice | {"line": {"color": marks.INK, "width": 1.5}}],
        margin=MARGIN,
        legend={"x": 0, "y": 1, "yanchor": "top", "itemclick": False},
        **layout,
    )


def growth_figure(growth: Growth, words: Story) -> go.Figure:
    """The bound's two panels alone, for a narrow screen."""
    traces, notes, axes = _growth_panels(growth, words, (0, 1), first=1)
    return style.figure(traces, 440, annotations=notes, margin=MARGIN, showlegend=False, **axes)


def _growth_panels(
    growth: Growth, words: Story, across: tuple[float, float], first: int
) -> tuple[list[style.Part], list[style.Part], style.Part]:
    upper = Panel("", first, across, (0.63, 1), leftmost=True, lowest=True)
    lower = upper._replace(number=first + 1, up=(0, 0.37))
    optimal = {"mode": "lines+markers", "line": {"color": marks.INK}, "name": "Optimal", "showlegend": False}
    traces = [style.curve(HORIZONS, growth.optimal, **optimal, **upper.on), _bound(growth.bounds, 1, upper)]
    notes = [
        _title("The bound on your design", upper),
        _end_label("Best possible", growth.optimal[-1], marks.INK, upper),
        _end_label("halfway bound", growth.bounds[-1].mean, BOUND, upper),
        _title("On values from 0 to 1, by thinness β", lower),
    ]
    for rank, (beta, bounds) in enumerate(growth.bounds_by_beta.items(), 1):
        traces.append(_bound(bounds, rank / len(growth.bounds_by_beta), lower))
        notes.append(_end_label(f"β = {beta:g}{'' if beta else ', sharp'}", bounds[-1].mean, BOUND, lower))
    ticks = {"tickvals": HORIZONS, "ticktext": [f"{each:,}" for each in HORIZONS]}
    requests = style.axis(f"{capital(words.requests)} (log scale)", type="log", **ticks)
    highest = max(each[-1].mean for each in growth.bounds_by_beta.values())
    axes: style.Part = {}
    for panel, top, y_unit in ((upper, max(growth.optimal), words.unit), (lower, highest, "")):
        regret = style.axis(titled("Average regret", y_unit), range=[0, 1.3 * top or 1], nticks=4)
        axes |= _axes(panel, requests, regret)
    return traces, notes, axes


def _bound(bounds: list[Estimate], strength: float, panel: Panel) -> style.Part:
    return style.curve(
        HORIZONS,
        [each.mean for each in bounds],
        mode="lines+markers",
        line={"color": style.faded(BOUND, strength)},
        error_y={"array": np.array([each.margin for each in bounds]), "width": 0},
        showlegend=False,
        hovertemplate="%{y:,.3r}<extra></extra>",
        **panel.on,
    )


def _end_label(text: str, height: float, colour: str, panel: Panel) -> style.Part:
    place: style.Part = {"xref": f"{panel.x} domain", "yref": panel.y, "bgcolor": None}
    return marks.label(text, 1, height, colour, xanchor="right", yanchor="bottom", yshift=2, **place)


def _title(text: str, panel: Panel) -> style.Part:
    return panel.note(f"<b>{text}</b>", 0, 1, "left", yanchor="bottom", bgcolor=None)


def _axes(panel: Panel, x: style.Part, y: style.Part) -> style.Part:
    x = x | {"domain": list(panel.across), "anchor": panel.y, "showline": True, "linecolor": style.GREY}
    y = y | {"domain": list(panel.up), "anchor": panel.x}
    return {
        layout_key(panel.x): x | {"fixedrange": True, "showgrid": False},
        layout_key(panel.y): y | {"fixedrange": True},
    }
