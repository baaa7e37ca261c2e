"""Figures' shared language: mass has colour, a gap is empty, and lines are labelled directly."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.text import with_unit
from drama_core.plots import style
from drama_core.policies.catalogue import card_for

# The app's style sheet turns these two into its theme's text and background colours.
INK, PAPER = "#30323E", "#FFFFFE"
PAINTED = {"painted": True}  # marks a trace that the app paints on a canvas
MOST_SVG_DOTS = 1500
LYING_BAR: style.Part = {  # a colour bar under the figure
    "orientation": "h",
    "yref": "container",
    "y": 0,
    "yanchor": "bottom",
    "ypad": 2,
    "thickness": 8,
    "tickangle": 0,
    "outlinewidth": 0,
}


def corner(xref: str = "paper", yref: str = "paper") -> style.Part:
    """Places a note by its lower left corner."""
    return {"xref": xref, "yref": yref, "xanchor": "left", "yanchor": "bottom"}


def label(text: str, x: float, y: float, /, colour: str = INK, size: int = 0, **more: Any) -> style.Part:
    """A note that stays readable over data."""
    font = {"size": size or style.FONT_SIZE, "color": colour}
    return style.note(text, x, y, font=font, **{"bgcolor": style.faded(PAPER, 0.85), "borderpad": 1, **more})


def about(policy: str) -> style.Part:
    """What a policy's label says on hover or tap, in lines that fit a phone."""
    card = card_for(policy)
    return {"hovertext": "<br>".join(textwrap.wrap(card.meaning, 40))} if card else {}


def end_labels(
    heights: Mapping[str, float], span: tuple[float, float], room: float = 0.05, **more: Any
) -> list[style.Part]:
    """Each policy's name to the right of its line's end, moved apart where lines end together.

    `heights` and `span` are in the axis's own units, logarithms if it is logarithmic. `room` is a label's
    height as a share of the span. Leave a right margin for them.
    """
    names = sorted((name for name in heights if np.isfinite(heights[name])), key=heights.__getitem__)
    step = room * (span[1] - span[0])
    places = np.array([heights[name] for name in names], dtype=float)
    offsets = step * np.arange(len(names))
    # The mean of pushing up from below and pushing down from above keeps a crowd around its middle.
    upwards = np.maximum.accumulate(places - offsets)
    downwards = np.minimum.accumulate((places - offsets)[::-1])[::-1]
    places = np.clip((upwards + downwards) / 2, span[0], span[1] - step * (len(names) - 1)) + offsets
    place = {"xref": "x domain", "xanchor": "left", "xshift": 3, "bgcolor": None, **more}
    return [
        label(f"<b>{name}</b>", 1, float(y), style.colour(name), **about(name), **place)
        for name, y in zip(names, places, strict=True)
    ]


def hovered(axis: str, unit: str) -> str:
    """An amount in a hover template. `unit` is escaped already."""
    return with_unit(f"%{{{axis}:,.4~r}}", unit)


def dot_size(crowd: int) -> float:
    return float(np.clip(130 / np.sqrt(crowd), 1.5, 11))


def dots(
    x: ArrayLike, y: ArrayLike, colour: str, crowd: int, hollow: bool = False, **more: Any
) -> style.Part:
    """Many dots, of `crowd` in their panel. The app paints these itself, at a size that follows the zoom."""
    return {
        "type": "scatter" if crowd <= MOST_SVG_DOTS else "scattergl",
        "mode": "markers",
        "x": np.asarray(x),
        "y": compact(y),
        "marker": {"color": colour, "size": dot_size(crowd), "symbol": "circle-open" if hollow else "circle"},
        "hoverinfo": "skip",
        "showlegend": False,
        "meta": PAINTED,
        **more,
    }


def _fits_single_precision(values: ArrayLike) -> bool:
    numbers = np.asarray(values, dtype=float)
    numbers = numbers[np.isfinite(numbers)]
    return not len(numbers) or np.abs(numbers).max() < 1000 * np.ptp(numbers)


def compact(values: ArrayLike) -> np.ndarray:
    """Half the bytes to send, unless the values lie too close together for that. Infinities become breaks."""
    numbers = np.asarray(values, dtype=float)
    numbers = np.where(np.isfinite(numbers), numbers, np.nan)
    return numbers.astype(np.float32) if _fits_single_precision(numbers) else numbers


def key(name: str, marker: style.Part) -> style.Part:
    """A legend entry for a kind of dot."""
    return style.curve([np.nan], [np.nan], mode="markers", marker=marker, name=name, showlegend=True)
