"""One decision, with a row for each policy."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.text import amount
from drama_core.distributions.distribution import Distribution
from drama_core.explain.decision import MAX_DRAWS_SHOWN, Decision
from drama_core.plots import marks, style
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.values import density_traces

HINDSIGHT = "hindsight's threshold"
PLAIN = {"showlegend": False, "hoverinfo": "x"}


def decision_figure(values: Distribution, decisions: list[Decision], view: PathView) -> go.Figure:
    words, narrow = view.words, view.narrow
    traces = density_traces(values, colour=style.GREY, yaxis="y2")
    value = decisions[0].step.value
    notes = [
        _beside(
            values,
            f"<b>this {words.request}: {words.amount(value)}</b>",
            value,
            1,
            yref="paper",
            yanchor="top",
        )
    ]
    for gap in values.widest_gaps(1):
        notes.append(style.note("<i>gap</i>", (gap.low + gap.high) / 2, 0.3, yref="y2 domain"))
    for row, decision in enumerate(decisions):
        if decision.step.budget == 0:
            notes.append(marks.label(f"no {words.stock} left", values.mean, row, style.GREY))
            continue
        traces += _reasoning(values, decision, row)
        notes += _key(values, decision, row, narrow)
        _add_thresholds(values, decision, row, traces, notes, words.unit)
    arrival = {"yref": "paper", "layer": "above", "line": {"color": marks.INK, "width": 2}}
    rows: style.Part = {
        "tickvals": list(range(len(decisions))),
        "ticktext": [_row_label(decision, narrow) for decision in decisions],
        "range": [len(decisions) - 0.4, -0.55],
    }
    return style.figure(
        traces,
        200 + 90 * max(len(decisions), 2),
        xaxis=style.axis(view.title, showline=True, linecolor=style.GREY),
        yaxis=style.axis(domain=[0, 0.82], showgrid=False, fixedrange=True, **rows),
        yaxis2={"domain": [0.84, 0.93], "visible": False},
        shapes=[style.stripe("x", value, value, "y") | arrival],
        annotations=notes,
        meta={"leastHeight": 110 + (85 if narrow else 70) * len(decisions)},
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
    )


def _row_label(decision: Decision, narrow: bool) -> str:
    name = decision.name.replace(" (", "<br>(") if narrow else decision.name
    return f"<b>{name}</b><br>{'takes' if decision.step.action else 'passes'}"


def _beside(
    values: Distribution, text: str, x: float, y: float, colour: str = marks.INK, **more: Any
) -> style.Part:
    """On whichever side of `x` has more room."""
    return marks.label(text, x, y, colour, **_towards(x > np.mean(values.usual_range)) | more)


def _towards(left: Any) -> style.Part:
    return {"xanchor": "right" if left else "left", "xshift": -8 if left else 8}


def _reasoning(values: Distribution, decision: Decision, row: int) -> list[style.Part]:
    """CwG's band around CE's threshold, or the thresholds of RAMS's futures."""
    colour = style.colour(decision.name)
    if decision.ball is not None:
        reach = values.quantile(decision.ball)
        even = float(values.threshold(decision.ce_cutoff))
        ring = {"symbol": "circle-open", "size": 12, "color": colour, "line": {"width": 2}}
        return [
            style.band(reach, [row - 0.15] * 2, [row + 0.15] * 2, style.faded(colour, 0.22)),
            style.curve([even], [row], mode="markers", marker=ring, **PLAIN),
        ]
    if not len(decision.draws):
        return []
    draws = decision.draws[:MAX_DRAWS_SHOWN]
    spread = row + 0.16 * np.linspace(-1, 1, len(draws) + 2)[1:-1]  # so that equal draws can be counted
    dots = {"color": style.faded(colour, 0.6), "size": 6}
    return [style.curve(draws, spread, mode="markers", marker=dots, **PLAIN)]


def _key(values: Distribution, decision: Decision, row: int, narrow: bool) -> list[style.Part]:
    """What the marks of `_reasoning` mean, written under them."""
    if decision.ball is not None:
        marked = values.quantile(decision.ball)
        full = "○ CE's threshold in its place   ■ near enough to move it to the gap"
        words = "○ CE's threshold  ■ near enough to move it" if narrow else full
    elif len(decision.draws):
        marked = decision.draws[:MAX_DRAWS_SHOWN]
        words = "● each dot is one simulated future"
    else:
        return []
    # Plotly stretches an axis to fit a note placed by value, so this one is placed by share of the width.
    low, high = values.usual_range
    share = float(np.clip((np.mean(marked) - low) / ((high - low) or 1), 0, 1))
    third = 1 if narrow else min(int(3 * share), 2)
    place: style.Part = {"xref": "x domain", "xanchor": ("left", "center", "right")[third], "yanchor": "top"}
    return [marks.label(words, third / 2, row + 0.16, style.colour(decision.name), borderpad=0, **place)]


def _add_thresholds(
    values: Distribution,
    decision: Decision,
    row: int,
    traces: list[style.Part],
    notes: list[style.Part],
    unit: str,
) -> None:
    step, colour = decision.step, style.colour(decision.name)
    if np.isfinite(step.threshold):
        traces.append(
            style.curve(
                [step.threshold] * 2, [row - 0.3, row + 0.2], line={"color": colour, "width": 5}, **PLAIN
            )
        )
        notes.append(
            _beside(values, f"threshold {amount(step.threshold, unit)}", step.threshold, row - 0.28, colour)
        )
    right = np.clip([step.hindsight_low, step.hindsight_high], *values.usual_range)
    look = {
        "marker": {"color": style.GREY, "size": 8, "symbol": "square"},
        "line": {"color": style.GREY, "width": 5},
    }
    traces.append(style.curve(right, [row + 0.42] * 2, mode="lines+markers", **look, **PLAIN))
    if not any(note["text"] == HINDSIGHT for note in notes):
        leftwards = right.mean() > np.mean(values.usual_range)
        edge = float(right[0 if leftwards else 1])
        notes.append(marks.label(HINDSIGHT, edge, row + 0.42, style.GREY, **_towards(leftwards)))
