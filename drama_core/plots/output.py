"""Figures for the screen, and as files."""

from collections.abc import Sequence
from functools import cache
from html import escape
from typing import Any

import plotly.graph_objects as go
import plotly.io as pio

from drama_core.plots.marks import PAINTED
from drama_core.plots.style import FONT_SIZE


@cache
def _template(name: str) -> dict[str, Any]:
    return pio.templates[name].to_plotly_json()


def on_screen(figure: go.Figure, large: bool, narrow: bool) -> dict[str, Any]:
    """As the app shows it: in type that suits the screen, and with its dots left to the painter."""
    whole = figure.to_dict()
    layout = whole["layout"]
    if large or narrow:
        layout = _resized(layout, 4 if large and not narrow else -2)
    if narrow:
        layout["dragmode"] = False  # so that a finger scrolls the page
    hidden = {"visible": False, "type": "scatter"}
    data = [trace | hidden if trace.get("meta") == PAINTED else trace for trace in whole["data"]]
    return {"data": data, "layout": {name: part for name, part in layout.items() if name != "template"}}


def as_json(whole: dict[str, Any]) -> str:
    return str(pio.json.to_json_plotly(whole))


def _resized(part: Any, points: int, key: str = "") -> Any:
    if isinstance(part, list | tuple):
        return [_resized(item, points) for item in part]
    if not isinstance(part, dict):
        return part
    if "yshift" in part and "font" in part:  # a line of text above another
        part = part | {"yshift": part["yshift"] * (1 + points / FONT_SIZE)}
    if key == "margin":  # it holds titles and labels, which grow with the type
        return {side: room * (1 + points / FONT_SIZE) for side, room in part.items()}
    resized = {name: _resized(value, points, name) for name, value in part.items()}
    return resized | {"size": part.get("size", FONT_SIZE) + points} if key.endswith("font") else resized


def for_notebook(figure: go.Figure) -> go.Figure:
    """With a theme of its own, and validated, so that the user's changes to it are checked too."""
    # Not `to_dict`, which would encode the arrays that a user may want to read.
    traces = [trace.to_plotly_json() for trace in figure.data]
    layout = figure.layout.to_plotly_json()
    layout["template"] = "plotly_white"
    layout["margin"] = {
        side: max(size, 40 if side in "tr" else 16) for side, size in layout["margin"].items()
    }
    return go.Figure(traces, layout)


def html_parts(figures: Sequence[go.Figure], config: dict[str, Any]) -> list[str]:
    """The first holds Plotly itself, so a page with them all opens with no network."""
    parts: list[str] = []
    for figure in figures:
        whole = figure.to_dict()
        whole["layout"]["template"] = _template("plotly_white")
        parts.append(pio.to_html(whole, config, include_plotlyjs=not parts, full_html=False, validate=False))
    return parts


def standalone_html(*figures: go.Figure, title: str = "", about: str = "") -> str:
    """One page with all the figures, under a title and a line about them. Both are plain text."""
    heading = f'<h1 style="font-size:1.4em">{escape(title)}</h1>' if title else ""
    heading += f"<p>{escape(about)}</p>" if about else ""
    name = escape(title or "DRAMA Explorer")
    head = f'<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>{name}</title>'
    parts = html_parts(figures, {"displaylogo": False})
    return f'{head}<body style="font-family:sans-serif">{heading}{"".join(parts)}</body></html>'
