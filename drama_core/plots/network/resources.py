"""A network at one moment of a path: how full each resource is, and a request meeting its price.

Traces whose `meta` is `MOMENT` show that moment. During Play the app hides them and draws the
same marks for other periods from `network_playback`.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats
from drama_core._utils.story import NEUTRAL, Story, capital
from drama_core._utils.text import titled
from drama_core.explain.sentences import network as captions
from drama_core.explain.sentences.paths import costly, net_regret
from drama_core.plots import marks, style
from drama_core.plots.network.layout import (
    ON,
    Diagram,
    Gauge,
    diagram_of,
    needs,
    quantity,
    shortened,
    strokes,
    words,
)
from drama_core.plots.paths.stock import regret_traces
from drama_core.plots.playback import packed
from drama_core.plots.timeline import PERIODS, Timeline
from drama_core.problems.network.problem import Network, NetworkRun

HEIGHT = 520
FILL = 0.5  # opacity, so that a label can be read over it
MOMENT = {"moment": True}
ON_CARD: style.Part = {"xaxis": "x3", "yaxis": "y3"}
CARD_LINES = np.array([[0, 5.0], [0, 4.15], [0, 0.85], [0, 0.0]])
PAYS, PRICE = (
    Gauge(np.array([0, y]), np.array([1, 0]), np.array([0, 0.44]), np.array([0.02, y]), before)
    for y, before in ((3.0, "It pays "), (2.0, "The policy's price is "))
)
LONGEST_PRODUCT = 24


def capacity_figure(
    problem: Network,
    runs: Mapping[str, NetworkRun],
    shown: str,
    height: int = HEIGHT,
    story: Story = NEUTRAL,
    narrow: bool = False,
) -> go.Figure:
    """The network just after the shown policy's most telling decision, beside every policy's regret."""
    run = runs[shown]
    period, why = captions.telling_moment(run)
    unit = story.html.unit
    diagram = diagram_of(problem, narrow, unit)
    outlines = [gauge.corners() for gauge in diagram.gauges]
    traces = [*diagram.backdrop, strokes(outlines, line={"color": style.GREY, "width": 1}, **ON)]
    moment = _network_at(problem, diagram, run, shown, period) + _card(
        problem, run, shown, period, why, story
    )
    traces += [trace | {"meta": MOMENT} for trace in moment]
    corner: style.Part = marks.corner() | {"align": "left"}
    title = f"<b>{shown}</b>{'<br>' if narrow else '  '}{diagram.key}"
    notes = [marks.label(title, 0, 1, style.colour(shown), bgcolor=None, **corner)]
    card_share = 0.2 if len(problem.resources) > 16 else 0.3
    bare = {"visible": False, "fixedrange": True}
    layout: style.Part = {
        "xaxis2": {"domain": [0, 1 if narrow else 0.61], "anchor": "y2", **bare, **diagram.axes["x"]},
        "yaxis2": {"domain": [card_share + 0.02 if narrow else 0, 1], "anchor": "x2", **bare},
        "xaxis3": {"domain": [0 if narrow else 0.66, 1], "anchor": "y3", "range": [0, 1], **bare},
        "yaxis3": {"domain": [0, card_share] if narrow else [0.58, 1], "anchor": "x3", **bare},
        "margin": {"l": 8, "r": 8, "t": 46 if narrow else 28, "b": 8},
    }
    layout["yaxis2"] |= diagram.axes["y"]
    layout["yaxis3"]["range"] = [-0.5, 5.5]
    if not narrow:
        lines, labels, axes = _regret_panel(runs, unit, [0.69, 0.88], [0, 0.47])
        traces += lines
        now = {"line": {"color": style.GREY, "width": 1.5, "dash": "dot"}, "meta": MOMENT}
        traces.append(style.curve([period] * 2, axes["yaxis"]["range"], hoverinfo="skip", **now))
        heading = titled("Regret so far", unit)
        notes += [*labels, marks.label(heading, 0.66, 0.48, bgcolor=None, **corner)]
        layout |= axes | {"meta": {"timed": ["xy"]}}
    return style.figure(traces, height, annotations=notes, showlegend=False, hovermode="closest", **layout)


def losses_figure(runs: Mapping[str, NetworkRun], story: Story, height: int = 260) -> go.Figure:
    """For a phone, where the network leaves no room for it."""
    lines, labels, axes = _regret_panel(runs, story.html.unit, [0, 0.7], [0, 1])
    axes["yaxis"]["title"]["text"] = story.html.titled("Regret so far")
    return style.figure(lines, height, annotations=labels, showlegend=False, **axes)


def _regret_panel(
    runs: Mapping[str, NetworkRun], unit: str, across: list[float], up: list[float]
) -> tuple[list[style.Part], list[style.Part], dict[str, style.Part]]:
    timeline = Timeline(len(next(iter(runs.values())).steps), words=PERIODS)
    ends = {name: net_regret(run) for name, run in runs.items()}
    top = 1.08 * max(ends.values()) or 1.0
    labels = marks.end_labels(ends, (0.04 * top, top), min(0.1, 0.95 / len(runs)), name="unzoomed")
    for label in labels:
        label["font"]["size"] -= 2
    axes = {
        "xaxis": timeline.axis(domain=across, anchor="y", nticks=4, fixedrange=True),
        "yaxis": style.axis(domain=up, anchor="x", range=[-0.02 * top, top], nticks=4, fixedrange=True),
    }
    return regret_traces(runs, timeline, "y", unit), labels, axes


def stock_after(problem: Network, run: NetworkRun) -> Floats:
    """What is left of each resource as each period ends."""
    left = np.vstack([run.capacity[1:], run.final_capacity])
    return np.where(left > problem.rounding, left, 0.0)


def _filled(gauges: list[Gauge], shares: Floats, colour: str, **on: str) -> style.Part:
    areas = [gauge.corners(share) for gauge, share in zip(gauges, np.clip(shares, 0, 1), strict=True)]
    return strokes(areas, fill="toself", fillcolor=style.faded(colour, FILL), line={"width": 0}, **on)


def _network_at(
    problem: Network, diagram: Diagram, run: NetworkRun, name: str, period: int
) -> list[style.Part]:
    left = stock_after(problem, run)[period - 1]
    sold = 1 - np.divide(left, problem.capacity, out=np.zeros(len(left)), where=problem.capacity > 0)
    gauges, colour = diagram.gauges, style.colour(name)
    traces = [_filled(gauges, sold, colour, **ON)]
    kind = int(run.steps["type"].iloc[period - 1])
    if kind >= 0:
        needed = [gauges[index] for index in np.flatnonzero(needs(problem)[kind])]
        lit = [gauge.corners() for gauge in needed]
        if diagram.products is not None:
            lit += [np.array([diagram.products[kind], gauge.start]) for gauge in needed]
        traces.append(strokes(lit, line={"color": marks.INK, "width": 3}, **ON))
        if diagram.products is not None:
            inside = colour if run.steps["action"].iloc[period - 1] else marks.PAPER
            dot = {"size": 16, "color": inside, "line": {"color": marks.INK, "width": 3}}
            place = diagram.products[[kind]].T
            traces.append(style.curve(*place, mode="markers", marker=dot, hoverinfo="skip", **ON))
    labels = [
        style.literal(gauge.before + quantity(each) + gauge.after)
        for gauge, each in zip(gauges, left.tolist(), strict=True)
    ]
    side = "center" if diagram.centred_labels else "right"
    return [*traces, words([gauge.label_at for gauge in gauges], labels, side, diagram.font_size, **ON)]


def _full_bar(run: NetworkRun) -> float:
    """The reward or price that fills the card's width."""
    return 1.05 * max(float(run.steps["value"].max()), 0.0) or 1.0


def _card(
    problem: Network, run: NetworkRun, name: str, period: int, why: str, story: Story
) -> list[style.Part]:
    step = run.steps.iloc[period - 1]
    kind = int(step["type"])
    cost = costly(run)["compensation"].get(period - 1)
    lines = [
        f"Period {period:,}{why}",
        f"<b>{style.literal(_requests(problem, story)[kind])}</b>",
        f"<b>{captions.OUTCOMES[captions.outcomes(problem, run)[period - 1]]}</b>",
        captions.MISTAKE + story.html.amount(cost) if cost else "",
    ]
    traces = []
    for gauge, number, colour in (
        (PAYS, step["value"], style.colour(name)),
        (PRICE, step["threshold"], style.GREY),
    ):
        if kind >= 0 and np.isfinite(number):
            traces.append(_filled([gauge], np.array([number / _full_bar(run)]), colour, **ON_CARD))
            traces.append(
                words(gauge.label_at, [gauge.before + story.html.amount(number)], "right", **ON_CARD)
            )
    return [*traces, words(CARD_LINES, lines, "right", **ON_CARD)]


def _requests(problem: Network, story: Story) -> list[str]:
    """By type, so the last is for a period with no request."""
    asked = [f"{capital(story.request)}: {shortened(name, LONGEST_PRODUCT)}" for name in problem.products]
    return [*asked, f"No {story.request}"]


def network_playback(
    problem: Network, name: str, run: NetworkRun, narrow: bool = False, story: Story = NEUTRAL
) -> dict[str, Any]:
    """The diagram's geometry, and what happens at each of the player's stops.

    Stock is sent as its changes: places in a table of stops by resources, and the new amounts.
    """
    diagram = diagram_of(problem, narrow)
    rows = Timeline(problem.horizon).drawn()
    steps = run.steps.iloc[rows]
    left = stock_after(problem, run)[rows]
    changes = np.flatnonzero(np.diff(left, axis=0, prepend=[problem.capacity]))

    def plain(gauge: Gauge) -> dict[str, Any]:
        return {field: np.asarray(value).tolist() for field, value in gauge._asdict().items()}

    return {
        "gauges": [plain(gauge) for gauge in diagram.gauges],
        "products": None if diagram.products is None else diagram.products.tolist(),
        "centredLabels": diagram.centred_labels,
        "labelSize": diagram.font_size,
        "needs": [np.flatnonzero(row).tolist() for row in needs(problem)],
        "capacity": problem.capacity.tolist(),
        "card": {"lines": CARD_LINES.tolist(), "pays": plain(PAYS), "price": plain(PRICE)},
        "unit": story.unit,
        "fullBar": _full_bar(run),
        "look": {"colour": style.colour(name), "grey": style.GREY, "fill": FILL},
        "words": {
            "requests": _requests(problem, story),
            "outcomes": captions.OUTCOMES,
            "mistake": captions.MISTAKE,
        },
        "path": {
            "types": packed(steps["type"], "i4"),
            "values": packed(steps["value"], "f4"),
            "prices": packed(steps["threshold"], "f4"),
            "actions": packed(steps["action"], "u1"),
            "outcomes": packed(captions.outcomes(problem, run)[rows], "u1"),
            "costs": packed(costly(run)["compensation"].reindex(steps.index, fill_value=0), "f4"),
            "changed": packed(changes, "i4"),
            "changedTo": packed(left.ravel()[changes], "f4"),
        },
    }
