"""A game under way: the requests seen so far, and where the rest are likely to fall."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core._utils.text import amount
from drama_core.distributions.distribution import Distribution
from drama_core.explain.games.take_or_pass import YOU
from drama_core.explain.sentences.demand import gap_label
from drama_core.plots import marks, style
from drama_core.plots.values import density_traces

BANDS = 200


def game_figure(
    law: Distribution,
    seen: Floats,
    choices: Sequence[bool],
    total: int,
    title: str,
    height: int = 520,
    narrow: bool = False,
) -> go.Figure:
    """`seen` may end with a request that is not yet decided.

    It is given nothing of the future, so the browser never holds any.
    """
    low, high = law.quantile([0.002, 0.998]).tolist()
    low, high = float(seen.min(initial=low)), float(seen.max(initial=high))
    pad = 0.06 * (high - low) or 0.5 * abs(high) or 1.0
    span = [low - pad, high + pad]
    size = 9 if narrow else 15
    taken = np.array(choices, dtype=bool)
    numbers = np.arange(1, len(taken) + 1)
    decided = seen[: len(taken)]
    hollow = {"color": style.GREY, "size": size - 2, "symbol": "circle-open", "line": {"width": 2}}
    traces = [
        *_still_to_come(law, span, len(seen), total),
        _dots("taken", numbers[taken], decided[taken], {"color": style.colour(YOU), "size": size}),
        _dots("passed", numbers[~taken], decided[~taken], hollow),
        *density_traces(law, sideways=True, xaxis="x2"),
    ]
    heading: style.Part = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "bottom"}
    notes = [marks.label("Darker values are more likely", 1, 1, style.BLUE, bgcolor=None, **heading)]
    waiting = len(seen) > len(taken)
    if waiting:
        value = float(seen[-1])
        now = _dots("now", np.array([len(seen)]), seen[-1:], {"color": marks.INK, "size": size + 8})
        traces.append(now | {"showlegend": False})
        side = 1 if len(seen) <= total / 2 else -1
        beside: style.Part = {"xanchor": "left" if side > 0 else "right", "xshift": side * (size + 2)}
        text = f"<b>{amount(value)}</b>: take or pass?"
        notes.append(marks.label(text, len(seen), value, size=style.FONT_SIZE + 3, **beside))
    for gap in law.widest_gaps(1):
        if gap.high - gap.low > 0.1 * (span[1] - span[0]):
            text = f"<i>{gap_label(law, gap)}</i>"
            notes.insert(0, marks.label(text, 0.5, (gap.low + gap.high) / 2, style.GREY, xref="x domain"))
    frame = {"showgrid": False, "fixedrange": True, "showline": True, "linecolor": style.GREY}
    return style.figure(
        traces,
        height,
        annotations=notes,
        showlegend=True,
        hovermode="closest",
        xaxis=style.axis("Request number", range=[0.2, total + 0.5], domain=[0, 0.9], **frame),
        xaxis2={"domain": [0.91, 1], "anchor": "y", "visible": False, "fixedrange": True},
        yaxis=style.axis(title, range=span, **frame),
    )


def _dots(name: str, numbers: np.ndarray, values: Floats, marker: style.Part) -> style.Part:
    says = "request %{x}: %{y:.3~r}<extra></extra>"
    return style.curve(
        numbers, values, mode="markers", name=name, marker=marker, hovertemplate=says, cliponaxis=False
    )


def _still_to_come(law: Distribution, span: list[float], seen: int, total: int) -> list[style.Part]:
    """Tints the rest of the game by how likely each value is."""
    if seen >= total:
        return []
    edges = np.linspace(span[0], span[1], BANDS + 1)
    chances = np.diff(law.cdf(edges))
    shades = np.sqrt(np.maximum(chances, 0) / (chances.max() or 1))[:, None]
    return [style.tint([seen + 0.5, total + 0.5], edges, shades, style.BLUE, 0.22)]
