"""A room's round, for the projector: everyone's score, and who took each request."""

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core.explain.games.room_results import HINDSIGHT, RoomResults
from drama_core.explain.games.take_or_pass import YOU
from drama_core.plots import marks, style

SWARM_ROWS = 36
FIXED: style.Part = {"fixedrange": True, "showgrid": False}


def reveal_figure(results: RoomResults, title: str, narrow: bool = False) -> go.Figure:
    """The scores are on axes 1. Axes y2, y3 and y4 share x2, which has a column for each request."""
    count = len(results.values)
    rows = min(0.055 * len(results.taken), 0.4)
    top = 0.62 if narrow else 1.0
    rest = 1 - rows
    heights = {"y4": (0, rows), "y3": (rows + 0.06, rows + 0.5 * rest), "y2": (rows + 0.5 * rest + 0.08, 1)}
    up = {axis: [top * edge for edge in edges] for axis, edges in heights.items()}
    size = float(np.clip((200 if narrow else 480) / count, 4, 15))
    span = _score_span(results)
    lines, names = _rival_lines(results, span, room=0.12 if narrow else 0.05)
    headings = {
        "": "<b>Scores</b>: each dot is a player",
        "2": f"<b>{title}</b>: filled if hindsight takes it",
        "3": "<b>Share of the room</b> that took it",
        "4": "<b>Which policies</b> took it",
    }
    return style.figure(
        [*lines, _players(results, span), _worth(results, size), _shares(results), *_takers(results, size)],
        620,
        annotations=[
            *names,
            *_off_the_scale(results, span),
            *(_heading(text, axis) for axis, text in headings.items()),
        ],
        showlegend=False,
        hovermode="closest",
        bargap=0.25,
        xaxis={"domain": [0, 0.62 if narrow else 0.23], "range": [-1, 1], "visible": False, **FIXED},
        yaxis=style.axis("", domain=[0.7 if narrow else 0, 1], range=list(span), fixedrange=True),
        xaxis2=style.axis(
            "Request number",
            domain=[0 if narrow else 0.43, 1],
            range=[0.4, count + 0.6],
            anchor="y4",
            **FIXED,
        ),
        yaxis2=style.axis(domain=up["y2"], anchor="x2", fixedrange=True, nticks=4),
        yaxis3=style.axis(
            domain=up["y3"],
            anchor="x2",
            range=[0, 1.02],
            tickvals=[0, 0.5, 1],
            tickformat=".0%",
            fixedrange=True,
        ),
        yaxis4=style.axis(
            domain=up["y4"],
            anchor="x2",
            range=[len(results.taken) - 0.5, -0.5],
            tickvals=list(range(len(results.taken))),
            ticktext=list(results.taken),
            **FIXED,
        ),
    )


def _colour(name: str) -> str:
    return marks.INK if name == HINDSIGHT else style.colour(name)


def _heading(text: str, axis: str) -> style.Part:
    place: style.Part = {"xref": "x2 domain" if axis else "x domain", "yref": f"y{axis} domain"}
    return marks.label(text, 0, 1, xanchor="left", yanchor="bottom", bgcolor=None, **place)


def _score_span(results: RoomResults) -> tuple[float, float]:
    """A few careless games must not squeeze the rest together, so the axis may stop short of them."""
    high = results.rivals[HINDSIGHT]
    most = min(float(np.quantile(results.scores, 0.2)), *results.rivals.values())
    fence = most - (high - most) if high - most > results.noise else -np.inf
    low = min(results.scores[results.scores >= fence].min(), *results.rivals.values())
    width = high - low if high - low > results.noise else 0.1 * abs(high) or 1.0
    return high - 1.12 * width, high + 0.06 * width


def _floor(span: tuple[float, float]) -> float:
    return span[0] + 0.03 * (span[1] - span[0])


def _off_the_scale(results: RoomResults, span: tuple[float, float]) -> list[style.Part]:
    count = np.sum(results.scores < _floor(span))
    text = f"{count} lower, down<br>to {results.text(results.scores[-1])}"
    place: style.Part = marks.corner("x domain", "y domain") | {"align": "left"}
    return [marks.label(text, 1, 0, style.colour(YOU), **place)] if count else []


def _rival_lines(
    results: RoomResults, span: tuple[float, float], room: float
) -> tuple[list[style.Part], list[style.Part]]:
    # Each has its own dashes, since policies often tie.
    looks = {name: style.line(name, 3) for name in results.policies}
    looks[HINDSIGHT] = {"color": marks.INK, "width": 1.5}
    lines = [
        style.curve([-1, 1], [results.rivals[name]] * 2, line=look, hoverinfo="skip")
        for name, look in looks.items()
    ]
    # Hindsight is named first, even when a policy matches it.
    heights = results.rivals | {HINDSIGHT: results.rivals[HINDSIGHT] + 1e-6 * (span[1] - span[0])}
    labels = marks.end_labels(heights, span, min(room, 1 / len(heights)))
    for label, name in zip(labels, sorted(heights, key=heights.__getitem__), strict=True):
        label["text"] += f" {results.text(results.rivals[name])}"
        label["font"]["color"] = _colour(name)
    return lines, labels


def _swarm(scores: Floats, span: tuple[float, float]) -> Floats:
    """Sideways places that keep close scores apart, from the middle outwards."""
    rows = np.floor(SWARM_ROWS * (scores - span[0]) / (span[1] - span[0]))
    places = np.zeros(len(scores))
    for row in np.unique(rows):
        together = np.flatnonzero(rows == row)
        order = np.arange(len(together))
        places[together] = (order + 1) // 2 * (-1.0) ** order
    return places * min(0.15, 0.9 / max(np.abs(places).max(), 1))


def _players(results: RoomResults, span: tuple[float, float]) -> style.Part:
    size = float(np.clip(110 / np.sqrt(len(results.scores)), 7, 16))
    heights = np.maximum(results.scores, _floor(span))
    symbols = np.where(heights > results.scores, "triangle-down", "circle").tolist()
    edge = {"color": marks.PAPER, "width": 1}
    return style.curve(
        _swarm(heights, span),
        heights,
        customdata=results.scores,
        mode="markers",
        name="players",
        marker={"color": style.colour(YOU), "size": size, "symbol": symbols, "line": edge},
        hovertemplate="a player: %{customdata:,.4~r}<extra></extra>",
    )


def _decisions(name: str, taken: np.ndarray, heights: Floats, size: float, **more: object) -> style.Part:
    marker = {
        "color": _colour(name),
        "size": np.where(taken, size, 0.6 * size),
        "symbol": np.where(taken, "circle", "circle-open").tolist(),
        "opacity": np.where(taken, 1, 0.6),
        "line": {"width": np.where(taken, 0, 1.5)},
    }
    numbers = np.arange(1, len(taken) + 1)
    return style.curve(numbers, heights, mode="markers", marker=marker, xaxis="x2", cliponaxis=False, **more)


def _worth(results: RoomResults, size: float) -> style.Part:
    says = "request %{x}: %{y:.3~r}<extra></extra>"
    return _decisions(
        HINDSIGHT, results.taken[HINDSIGHT], results.values, size, yaxis="y2", hovertemplate=says
    )


def _shares(results: RoomResults) -> style.Part:
    return {
        "type": "bar",
        "name": "shares",
        "x": np.arange(1, len(results.shares) + 1),
        "y": results.shares,
        "marker": {"color": style.colour(YOU)},
        "hovertemplate": "request %{x}: %{y:.0%} took it<extra></extra>",
        "xaxis": "x2",
        "yaxis": "y3",
    }


def _takers(results: RoomResults, size: float) -> list[style.Part]:
    return [
        _decisions(name, taken, np.full(len(taken), row), size, yaxis="y4", hoverinfo="skip")
        for row, (name, taken) in enumerate(results.taken.items())
    ]
