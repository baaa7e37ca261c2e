"""Figures for a projector, and as files."""

from typing import Any

import plotly.graph_objects as go
import plotly.io as pio

from drama_core.plots.style import FONT_SIZE


def enlarged(figure: go.Figure, height: int) -> go.Figure:
    def grow(part: Any, key: str = "") -> Any:
        if isinstance(part, dict):
            grown = {name: grow(value, name) for name, value in part.items()}
            return {**grown, "size": part.get("size", FONT_SIZE) + 5} if key.endswith("font") else grown
        return [grow(item) for item in part] if isinstance(part, list | tuple) else part

    whole = figure.to_dict()
    whole["layout"].pop("template", None)
    return go.Figure(
        {"data": whole["data"], "layout": {**grow(whole["layout"]), "height": height}}, _validate=False
    )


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


def standalone_html(*figures: go.Figure) -> str:
    """One page that holds Plotly itself, so it opens with no network."""
    parts: list[str] = []
    for figure in figures:
        whole = figure.to_dict()
        whole["layout"]["template"] = pio.templates["plotly_white"].to_plotly_json()
        parts.append(
            pio.to_html(
                whole, {"displaylogo": False}, include_plotlyjs=not parts, full_html=False, validate=False
            )
        )
    head = '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>DRAMA Explorer</title>'
    return f"{head}<body>{''.join(parts)}</body></html>"
