"""Drawn policies: what the live picture is sent, and a figure of one curve or of a whole room's."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.story import Story, capital
from drama_core.explain.games.draw_a_policy import (
    BEST,
    EVEN_PACE,
    HANDLE_NAMES,
    LEADS,
    Challenge,
    Curve,
    instructions,
    with_curve,
)
from drama_core.explain.games.drawing_round import Ranking
from drama_core.explain.games.take_or_pass import YOU, short_names
from drama_core.plots import live, marks, style
from drama_core.policies.catalogue import card_for
from drama_core.policies.threshold_curve import DRAWN

CE_LEADS = np.union1d(np.linspace(LEADS[0], LEADS[-1], 120), LEADS)
FIXED: style.Part = {"fixedrange": True, "showgrid": False}


def _colour(name: str) -> str:
    return {BEST: style.GREY, YOU: style.colour(DRAWN)}.get(name) or style.colour(name)


def _policy(name: str) -> str:
    return {YOU: DRAWN, BEST: "Optimal"}.get(name, name)


def _pace_labels(words: Story) -> list[str]:
    return [f"Short of {words.stock}", "Even pace", f"{capital(words.stock)} to spare"]


def drawing_screen(
    challenge: Challenge, curve: Curve, sentence: str, is_saved: bool = False
) -> dict[str, Any]:
    """All that `modules/draw_policy.js` draws. Two stars in `sentence` start or end bold type."""
    likely, short = challenge.likely, short_names(challenge.policies)
    drawn = with_curve(challenge.settings, curve.thresholds)
    bars = [
        {
            "name": name,
            "colour": _colour(name),
            "regret": regret,
            "short": short.get(name, name),
            "about": card.meaning if (card := card_for(_policy(name))) else "",
            "rule": live.rule_of(drawn, _policy(name), is_saved),
        }
        for name, regret in {YOU: curve.regret, **challenge.rivals}.items()
    ]
    ce = {"leads": CE_LEADS.tolist(), "thresholds": challenge.ce_thresholds(CE_LEADS).tolist()}
    return {
        **live.model(challenge.settings),
        "leads": LEADS,
        "names": HANDLE_NAMES,
        "requests": challenge.settings.words.requests,
        "thresholds": curve.thresholds,
        "step": 10.0 ** round(math.log10((likely["high"] - likely["low"]) / 100)),
        "likely": likely,
        "ce": ce | {"colour": _colour("CE")},
        "title": challenge.settings.words.titled("Threshold"),
        "paceLabels": _pace_labels(challenge.settings.words),
        "sentence": sentence,
        "bars": bars,
    }


def live_drawing(challenge: Challenge, curve: Curve) -> live.LiveFigure:
    """The picture as a figure to save."""
    settings, screen = challenge.settings, drawing_screen(challenge, curve, "", is_saved=True)
    hint = f"{instructions(settings, settings.words)} {settings.words.retold(EVEN_PACE)}"
    title = f"Draw a policy: {settings.name}"
    return live.LiveFigure(screen, title, live.about(settings), hint, live.notice(settings))


def curve_figure(challenge: Challenge, curve: Curve) -> go.Figure:
    """One player's curve over the values, for saving."""
    traces, layout = _curves_panel(challenge, Ranking([curve], 0), DRAWN)
    return style.figure(traces, 480, showlegend=False, **layout)


def ranking_figure(challenge: Challenge, ranking: Ranking, narrow: bool = False) -> go.Figure:
    """Every curve over the values, and beside them their regrets in order."""
    traces, layout = _curves_panel(challenge, ranking, "Number 1")
    words = challenge.settings.words.html
    layout["xaxis"]["domain"] = [0, 1 if narrow else 0.52]
    layout["yaxis"]["domain"] = [0.55 if narrow else 0, 1]
    regrets = np.array([curve.regret for curve in ranking.curves])
    # One careless curve must not squeeze the rest together, so the axis may stop short of it.
    highest = max(challenge.rivals.values())
    top = 1.12 * max(highest, min(regrets[-1], 2 * max(highest, regrets[0]))) or 1.0
    places = np.arange(1, len(regrets) + 1)
    ends = [0.4, len(regrets) + 0.6]
    on = {"xaxis": "x2", "yaxis": "y2"}
    bars = {
        "type": "bar",
        "name": "regrets",
        "x": places,
        "y": np.minimum(regrets, top),
        "text": [words.amount(regret) for regret in regrets],
        "textposition": "inside",
        "insidetextanchor": "start",
        "marker": {"color": [_shade(place, len(regrets)) for place in range(len(regrets))]},
        "hovertemplate": "%{text}<extra></extra>",
        **on,
    }
    lines = [
        style.curve(ends, [regret] * 2, line={"color": _colour(name), "width": 2.5}, hoverinfo="skip", **on)
        for name, regret in challenge.rivals.items()
    ]
    labels = marks.end_labels(
        challenge.rivals, (0, top), 0.11 if narrow else 0.055, xref="x2 domain", yref="y2"
    )
    for label, name in zip(labels, sorted(challenge.rivals, key=challenge.rivals.__getitem__), strict=True):
        label["text"] += f" {words.amount(challenge.rivals[name])}"
        label["font"]["color"] = _colour(name)
    layout["annotations"] += labels
    layout["xaxis2"] = style.axis(
        "Players, best first",
        domain=[0 if narrow else 0.62, 1],
        anchor="y2",
        range=ends,
        tickvals=places[:: math.ceil(len(places) / 10)],
        **FIXED,
    )
    layout["yaxis2"] = style.axis(
        words.titled("Regret"),
        domain=[0, 0.42 if narrow else 1],
        anchor="x2",
        range=[0, top],
        **FIXED,
    )
    margin = {"l": 8, "r": 175, "t": 12, "b": 8}
    return style.figure([*traces, bars, *lines], 560, showlegend=False, margin=margin, **layout)


def _shade(position: int, total: int) -> str:
    return style.faded(_colour(YOU), 1 if position == 0 else round(0.6 - 0.4 * position / total, 2))


def _curves_panel(challenge: Challenge, ranking: Ranking, best: str) -> tuple[list[style.Part], style.Part]:
    likely, words = challenge.likely, challenge.settings.words.html
    ends = [LEADS[0] - 0.2, LEADS[-1] + 0.2]
    edges = np.linspace(likely["low"], likely["high"], len(likely["tints"]) + 1)
    values = style.tint(ends, edges, np.array(likely["tints"])[:, None], style.BLUE, 0.22)
    ce_thresholds = challenge.ce_thresholds(CE_LEADS)
    ce = style.curve(CE_LEADS, ce_thresholds, line=style.line("CE", 2), hoverinfo="skip")
    curves = [
        style.curve(
            LEADS,
            curve.thresholds,
            name="curve",
            line={"color": _shade(position, len(ranking.curves)), "width": 2 if position else 5},
            hovertemplate=f"Number {ranking.place(curve)} loses {words.amount(curve.regret)}<extra></extra>",
        )
        for position, curve in enumerate(ranking.curves)
    ]
    above: style.Part = {"xanchor": "left", "yanchor": "bottom", "yshift": 6}
    below: style.Part = {"xanchor": "right", "yanchor": "top", "yshift": -6}
    layout = {
        "xaxis": style.axis(range=ends, tickvals=[-2.3, 0, 2.3], ticktext=_pace_labels(words), **FIXED),
        "yaxis": style.axis(words.titled("Threshold"), range=[likely["low"], likely["high"]], **FIXED),
        "annotations": [
            marks.label(f"<b>{best}</b>", LEADS[0], ranking.curves[0].thresholds[0], _colour(YOU), **above),
            marks.label("<b>CE</b>", LEADS[-1], float(ce_thresholds[-1]), _colour("CE"), **below),
        ],
        "hovermode": "closest",
    }
    return [values, ce, *reversed(curves)], layout
