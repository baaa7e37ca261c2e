"""Expected regret against the stock or a setting, and policy by policy."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.story import NEUTRAL, Story
from drama_core._utils.text import titled
from drama_core.explain.sentences.regret import shown
from drama_core.plots import marks, style
from drama_core.plots.regret.curves import curves_figure, policy_lines
from drama_core.plots.regret.floor import floor_lines

SETTING_TITLES = {"radius": "CwG's radius, which is 2 in the paper", "futures": "Futures that RAMS simulates"}


def setting_figure(table: pd.DataFrame, setting: str, unit: str, explained: bool = False) -> go.Figure:
    """Regret against one policy's setting; the other policies are level lines."""
    lines = policy_lines(table, setting, unit, explained=explained)
    return curves_figure(lines, SETTING_TITLES[setting], unit, log_x=True)


def comparison_figure(table: pd.DataFrame, unit: str) -> go.Figure:
    """A bar a policy, from the least regret down. Whiskers are 95% intervals."""
    rows = table.sort_values("regret", kind="stable").to_dict("records")
    places = list(range(len(rows)))
    margins = np.nan_to_num([row["margin"] for row in rows])
    ends = np.nan_to_num([row["regret"] for row in rows]) + margins
    labels = [shown(row, unit) + (" (exact)" if row["method"] == "exact" else "") for row in rows]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [row["regret"] for row in rows],
        "y": places,
        "marker": {"color": [style.colour(row["policy"]) for row in rows]},
        "hovertext": [marks.about(row["policy"]).get("hovertext", row["policy"]) for row in rows],
        "hoverinfo": "text",
    }
    sampled = np.flatnonzero(margins)
    whiskers = style.curve(
        (ends - margins)[sampled],
        sampled,
        mode="markers",
        marker={"opacity": 0},
        error_x={"array": margins[sampled], "color": style.GREY, "thickness": 2, "width": 6},
        hoverinfo="skip",
    )
    notes = [
        style.note(label, max(end, 0), place, xanchor="left", xshift=6)
        for label, end, place in zip(labels, ends, places, strict=True)
    ]
    title = titled("Expected regret", unit) + (", with 95% intervals" if margins.any() else "")
    names = [f"{row['policy']} " for row in rows]
    return style.figure(
        [bars, whiskers],
        120 + 42 * len(rows),
        xaxis=style.axis(title, range=[min(0, (ends - 2 * margins).min()), 1.3 * max(ends.max(), 0) or 1]),
        yaxis=style.axis(tickvals=places, ticktext=names, range=[len(rows) - 0.5, -0.5], showgrid=False),
        annotations=notes,
        bargap=0.35,
        showlegend=False,
    )


def budget_figure(
    table: pd.DataFrame,
    shares: Sequence[float],
    unit: str,
    title: str,
    floor: pd.DataFrame | None = None,
    explained: bool = False,
    words: Story = NEUTRAL,
) -> go.Figure:
    """`shares` are the budgets that sit at a gap, the widest first."""
    lines = [
        *floor_lines(floor, "share", unit, False, explained),
        *policy_lines(table, "share", unit, explained=explained),
    ]
    notes = [
        style.heading(f"the {words.stock_that('runs', 'run')} out at a gap", share, (0, 1))
        for share in shares[:1]
    ]
    at_gaps = [style.stripe("x", share, share, "y") for share in shares]
    return curves_figure(lines, title, unit, notes=notes, shapes=at_gaps)


def amount_figure(
    table: pd.DataFrame,
    unit: str,
    title: str,
    labels: dict[float, str] | None = None,
    current: float | None = None,
) -> go.Figure:
    """Regret against how much is wrong. `labels` are the ticks, and `current` is marked."""
    now = [] if current is None else [style.stripe("x", current, current, "y")]
    figure = curves_figure(policy_lines(table, "amount", unit), title, unit, shapes=now)
    return figure.update_xaxes(tickvals=list(labels), ticktext=list(labels.values())) if labels else figure
