"""A short path as bars: who was taken, and whom hindsight would take."""

import numpy as np
import plotly.graph_objects as go

from drama_core.distributions.distribution import Distribution
from drama_core.multisecretary.problem import ThresholdRun
from drama_core.plots import style
from drama_core.plots.values import density_traces
from drama_core.support.arrays import Floats
from drama_core.support.text import amount


def _bars(values: Floats, chosen: np.ndarray, name: str, colour: str) -> style.Part:
    return {
        "type": "bar",
        "x": np.flatnonzero(chosen) + 1,
        "y": values[chosen],
        "width": 0.75,
        "name": name,
        "marker": {"color": colour},
    }


def _figure(
    law: Distribution,
    values: Floats,
    accepted: np.ndarray,
    total: int,
    title: str,
    more: list[style.Part],
    height: int,
) -> go.Figure:
    decided = values[: len(accepted)]
    traces = [
        _bars(decided, accepted, "Accepted", style.BLUE),
        _bars(decided, ~accepted, "Rejected", style.faded(style.GREY, 0.45)),
    ]
    low, high = min(law.low, 0), max(law.high, 0)
    pad = 0.09 * (high - low) or 1
    return style.figure(
        [*traces, *more, *density_traces(law, sideways=True, colour=style.GREY, xaxis="x2")],
        height,
        barmode="overlay",
        showlegend=True,
        xaxis=style.axis("Candidate", range=[0.3, total + 0.7], domain=[0, 0.88], showgrid=False),
        xaxis2={"domain": [0.9, 1], "anchor": "y", "visible": False},
        yaxis=style.axis(title, range=[low - pad * (low < 0), high + pad]),
        annotations=[
            style.note("likely values", 0.95, 0.5, "paper", "y domain", textangle=90, xanchor="center")
        ],
    )


def game_figure(
    law: Distribution, seen: Floats, choices: tuple[bool, ...], total: int, title: str, height: int = 340
) -> go.Figure:
    """Only what has been seen is in the figure, so the browser never holds the future."""
    now = _bars(seen, np.arange(len(seen)) == len(choices), "Now", style.ORANGE)
    return _figure(law, seen, np.array(choices, dtype=bool), total, title, [now], height)


def review_figure(
    law: Distribution, run: ThresholdRun, title: str, level: float | None = None, height: int = 340
) -> go.Figure:
    steps, lift = run.steps, 0.04 * (max(law.high, 0) - min(law.low, 0))
    best = steps[steps["quantile"] >= run.hindsight_cutoff]
    stars = {"symbol": "star", "size": 11, "color": style.ORANGE}
    more = [
        style.curve(
            best["period"],
            best["value"].clip(lower=0) + lift,
            mode="markers",
            marker=stars,
            name="Hindsight takes",
            hoverinfo="skip",
        )
    ]
    if level is None:
        dear = steps[steps["compensation"] > 0]
        says = [f"This decision cost {amount(cost)}" for cost in dear["compensation"]]
        cross = {
            "symbol": "x",
            "size": 11,
            "color": style.VERMILION,
            "line": {"color": "#FFFFFF", "width": 1},
        }
        more.append(
            style.curve(
                dear["period"],
                dear["value"] / 2,
                mode="markers",
                marker=cross,
                name="Cost you",
                text=says,
                hoverinfo="text",
            )
        )
    else:
        look = {"color": style.VERMILION, "dash": "dash", "width": 2.5}
        more.append(
            style.curve([0, len(steps) + 1], [level] * 2, line=look, name="Your threshold", hoverinfo="skip")
        )
    return _figure(
        law, steps["value"].to_numpy(), steps["action"].to_numpy() == 1, len(steps), title, more, height
    )
