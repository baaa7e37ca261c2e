"""One path of a network: capacity, regret, and each product's threshold against its reward."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from drama_core.captions.paths import costly
from drama_core.network.problem import Network, NetworkRun
from drama_core.plots import style
from drama_core.plots.stock import stock_and_regret_figure
from drama_core.plots.timeline import Timeline
from drama_core.support.text import amount, hover

HEIGHT = 420
MAX_REQUESTS_SHOWN = 400


def capacity_figure(
    problem: Network, runs: Mapping[str, NetworkRun], shown: str, height: int = HEIGHT
) -> go.Figure:
    title = f"Capacity left,<br>{shown}"
    return stock_and_regret_figure(problem.resources, runs[shown].capacity, title, runs, "", height)


def thresholds_figure(
    problem: Network, name: str, run: NetworkRun, products: Sequence[str], height: int = HEIGHT
) -> go.Figure:
    """A panel for each product, with a point for each of its requests."""
    timeline, dear = Timeline(problem.horizon, noun="Period"), costly(run)
    traces, notes, layout = list[style.Part](), [], {}
    columns = min(2, max(len(products), 1))
    rows = max(1, -(-len(products) // columns))
    for panel, product in enumerate(products):
        kind, (row, column), suffix = (
            problem.products.index(product),
            divmod(panel, columns),
            panel + 1 if panel else "",
        )
        asked = run.steps[run.steps["type"] == kind]
        bars = asked["threshold"].replace(np.inf, np.nan).to_numpy()
        keep = Timeline(max(len(bars), 1)).thin(bars)
        mistakes, some = (
            dear[dear["type"] == kind].head(30),
            asked.iloc[:: 1 + len(asked) // MAX_REQUESTS_SHOWN],
        )
        rewards = (
            (some["period"], some["value"])
            if problem.distributions
            else ([1, problem.horizon], [problem.rewards[kind]] * 2)
        )
        says = [
            f"Period {s.period:,}: {'accepting' if s.action else 'rejecting'} cost {amount(s.compensation)}"
            for s in mistakes.itertuples()
        ]
        grey = {"line": {"color": style.GREY, "width": 3}, "marker": {"color": style.GREY, "size": 4}}
        cross = {"symbol": "x", "size": 10, "color": style.VERMILION if name != "CE" else style.BLUE}
        for trace in (
            style.curve(
                *rewards, name="Reward", mode="markers" if problem.distributions else "lines", **grey
            ),
            style.curve(
                asked["period"].to_numpy()[keep],
                bars[keep],
                name=f"{name}'s threshold",
                line=style.line(name, 2),
            ),
            style.curve(
                mistakes["period"],
                mistakes["value"],
                name="Costly",
                mode="markers",
                marker=cross,
                text=says,
                hoverinfo="text",
            ),
        ):
            first = len(trace["x"]) > 0 and not any(
                t["name"] == trace["name"] and t["showlegend"] for t in traces
            )
            traces.append(
                {
                    **trace,
                    "xaxis": f"x{suffix}",
                    "yaxis": f"y{suffix}",
                    "legendgroup": trace["name"],
                    "showlegend": first,
                }
            )
        bottom = panel + columns >= len(products)
        across = [
            column / columns + (0.05 if column else 0),
            (column + 1) / columns - (0 if column else 0.04),
        ]
        layout[f"xaxis{suffix}"] = timeline.axis(
            domain=across, anchor=f"y{suffix}", showticklabels=bottom, nticks=4
        )
        if not bottom:
            del layout[f"xaxis{suffix}"]["title"]
        down = [1 - (row + 1) / rows + 0.01, 1 - row / rows - 0.07]
        layout[f"yaxis{suffix}"] = style.axis(domain=down, anchor=f"x{suffix}", rangemode="tozero", nticks=4)
        label = hover(product if len(product) <= 22 else product[:21] + "…")
        notes.append(
            style.note(
                label, 0, 1, f"x{suffix} domain", f"y{suffix} domain", xanchor="left", yanchor="bottom"
            )
        )
    return style.figure(traces, height, annotations=notes, **layout)
