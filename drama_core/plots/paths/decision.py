"""One decision, with a row for each policy."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.text import amount
from drama_core.distributions.distribution import Distribution
from drama_core.explain.decision import MAX_DRAWS_SHOWN, Decision
from drama_core.plots import marks, style
from drama_core.plots.values import density_traces

PLAIN = {"showlegend": False, "hoverinfo": "x"}


def decision_figure(values: Distribution, decisions: list[Decision], title: str) -> go.Figure:
    traces = density_traces(values, colour=style.GREY, yaxis="y2")
    value = decisions[0].step.value
    notes = [_beside(values, f"<b>this request: {amount(value)}</b>", value, 1, yref="paper", yanchor="top")]
    for gap in values.widest_gaps(1):
        notes.append(style.note("<i>gap</i>", (gap.low + gap.high) / 2, 0.3, yref="y2 domain"))
    for row, decision in enumerate(decisions):
        if decision.step.budget == 0:
            notes.append(marks.label("no stock left", values.mean, row, style.GREY))
            continue
        _add_reasoning(values, decision, row, traces, notes)
        _add_thresholds(values, decision, row, traces, notes)
    arrival = {"yref": "paper", "layer": "above", "line": {"color": marks.INK, "width": 2}}
    labels = [f"<b>{each.name}</b><br>{'takes' if each.step.action else 'passes'}" for each in decisions]
    rows: style.Part = {
        "tickvals": list(range(len(decisions))),
        "ticktext": labels,
        "range": [len(decisions) - 0.4, -0.55],
    }
    return style.figure(
        traces,
        200 + 90 * max(len(decisions), 2),
        xaxis=style.axis(title, showline=True, linecolor=style.GREY),
        yaxis=style.axis(domain=[0, 0.82], showgrid=False, fixedrange=True, **rows),
        yaxis2={"domain": [0.84, 0.93], "visible": False},
        shapes=[style.stripe("x", value, value, "y") | arrival],
        annotations=notes,
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
    )


def _beside(
    values: Distribution, text: str, x: float, y: float, colour: str = marks.INK, **more: Any
) -> style.Part:
    """On whichever side of `x` has more room."""
    leftwards = x > np.mean(values.usual_range)
    side: style.Part = {"xanchor": "right" if leftwards else "left", "xshift": -8 if leftwards else 8}
    return marks.label(text, x, y, colour, **side | more)


def _add_reasoning(
    values: Distribution, decision: Decision, row: int, traces: list[style.Part], notes: list[style.Part]
) -> None:
    colour = style.colour(decision.name)
    if decision.ball is not None:
        reach = values.quantile(decision.ball)
        even = float(values.threshold(decision.ce_cutoff))
        traces.append(style.band(reach, [row - 0.15] * 2, [row + 0.15] * 2, style.faded(colour, 0.22)))
        ring = {"symbol": "circle-open", "size": 12, "color": colour, "line": {"width": 2}}
        traces.append(style.curve([even], [row], mode="markers", marker=ring, **PLAIN))
        words = "○ CE's threshold with this stock   ■ near enough to move it to the gap"
        place: style.Part = {"xanchor": "left", "yanchor": "top", "bgcolor": None}
        notes.append(marks.label(words, float(reach[0]), row + 0.15, colour, **place))
    if len(decision.draws):
        draws = decision.draws[:MAX_DRAWS_SHOWN]
        spread = row + 0.16 * np.linspace(-1, 1, len(draws) + 2)[1:-1]  # so that equal draws can be counted
        dots = {"color": style.faded(colour, 0.6), "size": 6}
        traces.append(style.curve(draws, spread, mode="markers", marker=dots, **PLAIN))
        leftwards = draws.min() + draws.max() > 2 * np.mean(values.usual_range)
        edge = float(draws.min() if leftwards else draws.max())
        side: style.Part = {"xanchor": "right" if leftwards else "left", "xshift": -8 if leftwards else 8}
        if np.ptp(draws) < 0.6 * np.ptp(values.usual_range):
            notes.append(marks.label("each dot is one simulated future", edge, row, colour, **side))


def _add_thresholds(
    values: Distribution, decision: Decision, row: int, traces: list[style.Part], notes: list[style.Part]
) -> None:
    step, colour = decision.step, style.colour(decision.name)
    if np.isfinite(step.threshold):
        traces.append(
            style.curve(
                [step.threshold] * 2, [row - 0.3, row + 0.2], line={"color": colour, "width": 5}, **PLAIN
            )
        )
        notes.append(
            _beside(values, f"threshold {amount(step.threshold)}", step.threshold, row - 0.28, colour)
        )
    right = np.clip([step.hindsight_low, step.hindsight_high], *values.usual_range)
    look = {
        "marker": {"color": style.GREY, "size": 8, "symbol": "square"},
        "line": {"color": style.GREY, "width": 5},
    }
    traces.append(style.curve(right, [row + 0.42] * 2, mode="lines+markers", **look, **PLAIN))
    if row == 0:
        edge = right[0] if right.mean() > np.mean(values.usual_range) else right[1]
        notes.append(_beside(values, "hindsight's threshold", float(edge), row + 0.42, style.GREY))
