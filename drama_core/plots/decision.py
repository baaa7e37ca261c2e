"""One decision, a row a policy."""

import numpy as np
import plotly.graph_objects as go

from drama_core.distributions.distribution import Distribution
from drama_core.plots import style
from drama_core.plots.values import density_traces
from drama_core.teaching.decision import MAX_DRAWS_SHOWN, Decision


def decision_figure(values: Distribution, decisions: list[Decision], title: str) -> go.Figure:
    traces, named = density_traces(values, colour=style.BLUE, yaxis="y2"), set[str]()

    def add(label: str, trace: style.Part) -> None:
        traces.append(
            {
                **trace,
                "name": label,
                "legendgroup": label,
                "showlegend": label not in named,
                "hoverinfo": "name+x",
            }
        )
        named.add(label)

    def mark(
        label: str, x: list[float], y: float, colour: str, symbol: str, size: int, width: float = 2
    ) -> None:
        look = {"symbol": symbol, "size": size, "color": colour, "line": {"width": width, "color": colour}}
        add(label, style.curve(x, [y] * len(x), mode="markers", marker=look))

    for row, decision in enumerate(decisions):
        step, colour = decision.step, style.colour(decision.name)
        if step.budget == 0:
            traces.append(
                style.curve(
                    [values.mean],
                    [row],
                    mode="text",
                    text=["no budget left"],
                    showlegend=False,
                    hoverinfo="skip",
                )
            )
            continue
        if decision.ball is not None:
            reach = values.quantile(decision.ball)
            add(
                "CwG's reach around the gap",
                style.band(reach, [row - 0.2] * 2, [row + 0.2] * 2, style.faded(colour, 0.25)),
            )
            mark(
                "CE's cut-off at CwG's budget",
                [float(values.threshold(decision.ce_cutoff))],
                row,
                style.colour("CE"),
                "circle-open",
                12,
            )
        if len(decision.draws):
            draws = decision.draws[:MAX_DRAWS_SHOWN]
            spread = (
                row + 0.2 * np.linspace(-1, 1, len(draws) + 2)[1:-1]
            )  # so that equal draws can be counted
            add(
                "RAMS's sampled thresholds",
                style.curve(
                    draws, spread, mode="markers", marker={"color": style.faded(colour, 0.6), "size": 6}
                ),
            )
        to_go = np.clip([step.hindsight_low, step.hindsight_high], values.low, values.high)
        ends = {
            "marker": {"color": style.GREY, "size": 8, "symbol": "square"},
            "line": {"color": style.GREY, "width": 5},
        }
        add("Right, given what comes", style.curve(to_go, [row + 0.33] * 2, mode="lines+markers", **ends))
        mark("Threshold used", [step.threshold], row, colour, "line-ns", 26, 5)

    value = decisions[0].step.value
    arrival = {
        **style.stripe("x", value, value, "y"),
        "yref": "paper",
        "layer": "above",
        "line": {"color": style.GREY, "width": 2, "dash": "dash"},
    }
    side = "right" if value > (values.low + values.high) / 2 else "left"
    rows = style.axis(
        domain=[0, 0.8],
        range=[len(decisions) - 0.45, -0.45],
        showgrid=False,
        tickvals=list(range(len(decisions))),
    )
    return style.figure(
        traces,
        170 + 60 * max(len(decisions), 2),
        xaxis=style.axis(title),
        yaxis={**rows, "ticktext": [decision.name for decision in decisions]},
        yaxis2={"domain": [0.82, 0.93], "visible": False},
        shapes=[arrival],
        annotations=[
            style.note(f"this request: {value:,.4g}", value, 1, yref="paper", xanchor=side, yanchor="top"),
            *(
                style.note("<i>gap</i>", (gap.low + gap.high) / 2, 0.3, yref="y2 domain")
                for gap in values.widest_gaps(1)
            ),
        ],
    )
