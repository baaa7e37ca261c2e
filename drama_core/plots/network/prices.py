"""One policy on a network, a lane a product: what its requests paid, against the policy's price."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.story import NEUTRAL, Story
from drama_core.explain.sentences.paths import costly
from drama_core.plots import marks, panels, style
from drama_core.plots.network.layout import shortened
from drama_core.plots.panels import Panel
from drama_core.plots.paths.lane_notes import mistake
from drama_core.plots.paths.lanes import KEY_PLACE
from drama_core.plots.paths.rings import MOST_RINGS
from drama_core.plots.timeline import PERIODS, Timeline
from drama_core.problems.network.problem import Network, NetworkRun

MOST_DOTS = 600  # in a lane


def prices_figure(
    problem: Network,
    name: str,
    run: NetworkRun,
    products: Sequence[str],
    narrow: bool = False,
    story: Story = NEUTRAL,
) -> go.Figure:
    timeline = Timeline(problem.horizon, words=PERIODS)
    words = story.html
    kinds = [problem.products.index(product) for product in products]
    values = run.steps.loc[run.steps["type"].isin(kinds), "value"].to_numpy()
    top = 1.3 * values.max(initial=0) or 1.0
    span = [values.min(initial=0) - 0.05 * top, top]
    mistakes = costly(run)
    ring = {"symbol": "circle-open", "color": marks.INK, "line": {"width": 2}}
    traces = [
        marks.key("taken", {"color": style.colour(name), "size": 8}),
        marks.key("passed", {"color": style.GREY, "size": 7, "symbol": "circle-open"}),
        marks.key("mistake" if narrow else "a mistake (a larger ring cost more)", ring | {"size": 15}),
    ]
    notes, layout = list[style.Part](), dict[str, style.Part]()
    lanes = panels.side_by_side(products, narrow)
    for lane, kind in zip(lanes, kinds, strict=True):
        asked = run.steps[run.steps["type"] == kind]
        traces += _requests_and_price(asked, name, lane, top, words.unit)
        dear = mistakes[mistakes["type"] == kind].head(MOST_RINGS)
        sizes = 10 + 20 * np.sqrt(np.minimum(dear["compensation"].to_numpy() / top, 1))
        says = [
            f"Period {step.period:,}: {mistake(step.action, step.value, step.compensation, words.unit)}"
            for step in dear.itertuples()
        ]
        look = {"mode": "markers", "marker": ring | {"size": sizes}, "text": says, "hoverinfo": "text"}
        traces.append(style.curve(dear["period"], dear["value"], showlegend=False, **look, **lane.on))
        product = style.literal(shortened(lane.name, 22 if narrow or lane.width > 0.3 else 14))
        title = f"<b>{product}</b>: took {asked['action'].sum():,} of {len(asked):,}"
        notes.append(lane.note(title, 0, 1, "left", yanchor="bottom", bgcolor=None))
        layout |= lane.axes(timeline, words.titled("Pays"), range=span, nticks=4)
    notes += _price_label(run, name, lanes, kinds, top)
    return style.figure(
        traces,
        520,
        annotations=notes,
        legend=KEY_PLACE,
        hovermode="closest",
        margin={"l": 8, "r": 22, "t": 28, "b": 8},
        meta=panels.for_the_player(timeline, [lane.x + lane.y for lane in lanes], lanes),
        **layout,
    )


def _requests_and_price(
    asked: pd.DataFrame, name: str, lane: Panel, top: float, unit: str
) -> list[style.Part]:
    height = marks.hovered("y", unit)
    some = asked.iloc[:: 1 + len(asked) // MOST_DOTS]
    size = min(marks.dot_size(4 * len(some) + 1), 8)
    traces = []
    for action, colour, symbol in ((0, style.GREY, "circle-open"), (1, style.colour(name), "circle")):
        steps = some[some["action"] == action]
        look = {"mode": "markers", "marker": {"color": colour, "symbol": symbol, "size": size}}
        says = f"period %{{x:,}}: pays {height}<extra></extra>"
        traces.append(style.curve(steps["period"], steps["value"], hovertemplate=says, **look))
    prices = marks.compact(asked["threshold"])
    keep = Timeline(max(len(prices), 1)).thin(prices)
    line = {"color": style.faded(style.colour(name), 0.75), "width": 2, "shape": "hvh"}
    periods = asked["period"].to_numpy()[keep]
    traces.append(
        style.curve(periods, prices[keep], line=line, hovertemplate=f"price {height}<extra></extra>")
    )
    return [trace | {"showlegend": False, **lane.on} for trace in traces]


def _price_label(
    run: NetworkRun, name: str, lanes: list[Panel], kinds: list[int], top: float
) -> list[style.Part]:
    """Names the line once, on the side away from the dots."""
    for lane, kind in zip(lanes, kinds, strict=True):
        priced = run.steps[(run.steps["type"] == kind) & run.steps["threshold"].between(0, top)]
        if len(priced):
            step = priced.iloc[0]
            above = step["threshold"] > step["value"] or step["threshold"] < 0.2 * top
            place: style.Part = {
                "xref": lane.x,
                "yref": lane.y,
                "xanchor": "left",
                "yanchor": "bottom" if above else "top",
            }
            text = f"{name}'s price"
            return [marks.label(text, step["period"], step["threshold"], style.colour(name), **place)]
    return []
