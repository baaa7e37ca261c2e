"""One look for every figure.

Colours are Okabe and Ito's colour-blind-safe set, at a lightness that reads on white and on black,
so a figure need not know the theme. Figures are built from plain dicts: Plotly's validation would
take longer than the simulation, so the tests do it instead.
"""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from drama_core._utils.text import hover
from drama_core.plots.lazy_figure import LazyFigure
from drama_core.policies.card import Look
from drama_core.policies.catalogue import CARDS

Part = dict[str, Any]

BLUE, VERMILION, GREEN, PINK, ORANGE, SKY = "#2585D0", "#D55E00", "#009E73", "#CC79A7", "#D69200", "#45AEE0"
GREY = "#858B94"
LOOKS = {label: card.look for label, card in CARDS.items()}
# For resources. After eight, the colours repeat with another symbol and dash.
RESOURCE_COLOURS = (BLUE, ORANGE, GREEN, PINK, VERMILION, SKY, "#8C6BD9", "#A07850")
FONT_SIZE = 14
# For users' policies. No built-in policy has these colours or symbols.
OWN_COLOURS = ("#E6399B", "#7C4DFF", "#8D6E63", "#5C6BC0", "#7C9A00", "#00838F")
OWN_DASHES = ("solid", "longdash", "dot", "longdashdot", "dash")
OWN_SYMBOLS = ("square-x", "bowtie", "star-square", "hexagon", "star-triangle-up", "diamond-wide", "octagon")

_chosen: ContextVar[dict[str, Look]] = ContextVar("looks")


def literal(text: object) -> str:
    """A user's text for a label. A notebook would typeset what lies between two dollar signs."""
    return hover(text).replace("$", "&#36;")


def _own_look(index: int) -> Look:
    return Look(*(each[index % len(each)] for each in (OWN_COLOURS, OWN_DASHES, OWN_SYMBOLS)))


def _usual_look(policy: str) -> Look | None:
    """By label or by class name, whatever settings follow it."""
    if policy in LOOKS:
        return LOOKS[policy]
    bare = policy.replace("RAMS(futures=inf)", "RAMS ∞").partition("(")[0].replace(" ", "").casefold()
    return next((each for label, each in LOOKS.items() if label.replace(" ", "").casefold() == bare), None)


@contextmanager
def looks_for(policies: Iterable[str]) -> Iterator[None]:
    """Inside, no two of these look alike. A name keeps its look from figure to figure where it can."""
    chosen: dict[str, Look] = {}
    for name in sorted(policies, key=lambda name: name not in LOOKS):
        start = zlib.crc32(name.encode(errors="replace"))
        wishes = [_usual_look(name), *(_own_look(start + step) for step in range(len(chosen) + 1))]
        free = [each for each in wishes if each is not None and each not in chosen.values()] or [
            _own_look(start)
        ]
        colours = {each.colour for each in chosen.values()}
        chosen[name] = min(free, key=lambda each: each.colour in colours)
    token = _chosen.set(chosen)
    try:
        yield
    finally:
        _chosen.reset(token)


def look(policy: str) -> Look:
    return _chosen.get(LOOKS).get(policy) or _usual_look(policy) or _own_look(0)


def colour(policy: str) -> str:
    return look(policy).colour


def line(policy: str, width: float = 2.5, **more: Any) -> Part:
    return {"color": colour(policy), "dash": look(policy).dash, "width": width, **more}


def marker(policy: str, size: Any = 8) -> Part:
    return {"color": colour(policy), "symbol": look(policy).symbol, "size": size}


def resource_look(index: int) -> tuple[str, str, str]:
    """A resource's colour, dash and symbol."""
    lap, place = divmod(index, len(RESOURCE_COLOURS))
    return (
        RESOURCE_COLOURS[place],
        ("solid", "dash", "dot")[lap % 3],
        ("circle", "square", "diamond")[lap % 3],
    )


def faded(hex_colour: str, alpha: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{alpha})"


def axis(title: str = "", **more: Any) -> Part:
    return {
        "title": {"text": title, "font": {"size": FONT_SIZE}, "standoff": 13},
        "tickfont": {"size": FONT_SIZE - 1},
        "automargin": True,
        "zeroline": False,
        "gridcolor": faded(GREY, 0.18),
        "exponentformat": "none",
        "separatethousands": True,
        **more,
    }


def log_axis(title: str, values: ArrayLike, **more: Any) -> Part:
    """A logarithmic axis with ticks written out in full."""
    positive = np.asarray(values, dtype=float)
    positive = positive[positive > 0] if (positive > 0).any() else np.ones(1)
    low, high = np.log10([positive.min(), positive.max()])
    digits = (1,) if high - low > 2.5 else (1, 2, 5) if high - low > 0.6 else (1, 1.2, 1.5, 2, 3, 4, 5, 6, 8)
    ticks = [digit * 10.0**power for power in range(int(low) - 2, int(high) + 2) for digit in digits]
    return axis(title, type="log", tickvals=ticks, ticktext=[f"{tick:,.10g}" for tick in ticks], **more)


def curve(x: ArrayLike, y: ArrayLike, /, **more: Any) -> Part:
    return {"type": "scatter", "mode": "lines", "x": np.asarray(x), "y": np.asarray(y), **more}


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, fill: str, **more: Any) -> Part:
    outline = np.concatenate([x, np.asarray(x)[::-1]]), np.concatenate([high, np.asarray(low)[::-1]])
    area = {
        "fill": "toself",
        "fillcolor": fill,
        "line": {"width": 0},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    return curve(*outline, **{**area, **more})


def tint(x: ArrayLike, y: ArrayLike, shades: ArrayLike, colour: str, alpha: float) -> Part:
    """Cells between these edges, from clear at a shade of 0 to `alpha` at 1."""
    scale = {"zmin": 0, "zmax": 1, "colorscale": [[0, faded(colour, 0)], [1, faded(colour, alpha)]]}
    return {"type": "heatmap", "x": x, "y": y, "z": shades, "showscale": False, "hoverinfo": "skip", **scale}


def stripe(along: str, low: float, high: float, across: str) -> Part:
    """Shades `low` to `high` on one axis, over the whole of another. Equal ends draw a line."""
    a, b = along[0], across[0]
    return {
        "type": "rect" if high != low else "line",
        f"{a}ref": along, f"{a}0": low, f"{a}1": high,
        f"{b}ref": f"{across} domain", f"{b}0": 0, f"{b}1": 1,
        "fillcolor": faded(GREY, 0.16),
        "line": {"width": 0 if high != low else 1.5, "color": faded(GREY, 0.7), "dash": "dot"},
        "layer": "below",
    }  # fmt: skip


def note(text: str, x: float, y: float, /, xref: str = "x", yref: str = "y", **more: Any) -> Part:
    place = {"x": x, "y": y, "xref": xref, "yref": yref}
    return {"text": text, **place, "showarrow": False, "font": {"size": FONT_SIZE - 1}, **more}


def heading(text: str, x: float, span: tuple[float, float]) -> Part:
    """A note above the plot at `x`, which leans away from the nearer end of the axis."""
    third = int(np.clip(3 * (x - span[0]) / ((span[1] - span[0]) or 1), 0, 2))
    return note(text, x, 1, yref="y domain", yanchor="bottom", xanchor=("left", "center", "right")[third])


def figure(traces: Sequence[Part], height: int, **layout: Any) -> go.Figure:
    legend = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": {"size": FONT_SIZE}}
    base = {
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 30, "b": 8},
        "font": {"size": FONT_SIZE},
        "legend": {**legend, "bgcolor": "rgba(0,0,0,0)", "tracegroupgap": 0},
        "hoverlabel": {"namelength": -1},
    }
    return LazyFigure({"data": list(traces), "layout": {**base, **layout}})
