"""Where mistakes are dear: one decision's expected cost by time and stock, and its sum along the paths."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError
from drama_core._utils.story import NEUTRAL, Story, capital
from drama_core._utils.text import amount, titled
from drama_core.experiments.decision_costs import (
    Situation,
    drawn_grid,
    lead_of,
    reach,
    require_a_choice,
    total_cost,
    usual_stocks,
)
from drama_core.plots import marks, panels, style
from drama_core.plots.panels import Panel
from drama_core.plots.paths.policy_map import no_choice_shapes
from drama_core.plots.timeline import Timeline
from drama_core.problems.multisecretary.compensation import CostGrid, RegretMap
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.multisecretary.threshold_map import Grid, even_budget

DEAR = "#D81B60"
STRIP = 0.17  # of the height, for the costs so far
CLICKS = "costs"
USUAL = "at any one time, 9 in 10<br>paths are inside the line"


def regret_maps_figure(maps: Mapping[str, RegretMap], unit: str, words: Story) -> go.Figure:
    problem = next(iter(maps.values())).problem
    if len({(each.problem.horizon, each.problem.usable_budget) for each in maps.values()}) > 1:
        raise InputError("These maps differ in their requests or stock. Plot each on its own.")
    require_a_choice(problem)
    return costs_figure(problem, {name: drawn_grid(each) for name, each in maps.items()}, unit, words=words)


def costs_figure(
    problem: Multisecretary,
    maps: Mapping[str, CostGrid],
    unit: str = "",
    chosen: Situation | None = None,
    narrow: bool = False,
    words: Story = NEUTRAL,
) -> go.Figure:
    """A map for each policy, on one colour scale. The `chosen` state is marked, and a click may move it."""
    timeline = Timeline(problem.horizon)
    grid = Grid(timeline.stops(100), np.arange(-reach(problem), reach(problem) + 1.0))
    lanes = panels.side_by_side(list(maps), narrow)
    roomy = panels.in_one_row(lanes)
    ahead = f"{capital(words.stock)} ahead of even pace"
    top = 1.12 * max(total_cost(each) for each in maps.values()) or 1.0
    traces, notes, shapes = list[style.Part](), list[style.Part](), list[style.Part]()
    layout: style.Part = {}
    for lane in lanes:
        costs = maps[lane.name]
        if roomy:
            strip = lane._replace(number=lane.number + len(lanes), up=(0.0, STRIP))
            lane = lane._replace(up=(STRIP + 0.04, 1.0), lowest=False)
            traces += _sum_so_far(costs, strip, timeline)
            notes.append(
                strip.note(
                    f"they add up to <b>{amount(total_cost(costs), unit)}</b>",
                    0.02,
                    0.8,
                    "left",
                    yanchor="middle",
                )
            )
            layout |= strip.axes(timeline, "Costs<br>so far", range=[0, top], nticks=3)
        traces += [_heatmap(problem, costs, grid.leads, lane), _usual_paths(problem, costs, lane)]
        if chosen is not None:
            traces.append(_cross(problem, chosen, lane))
        shapes += no_choice_shapes(problem, grid, timeline, lane)
        notes.append(
            lane.title("" if roomy else f"regret {amount(total_cost(costs), unit)}", roomy and len(lanes) < 4)
        )
        if frozen_periods := costs.periods_left[-1] - 1:
            middle = 1 - frozen_periods / problem.horizon / 2
            notes.append(lane.note("frozen: no map", middle, 0.5, yanchor="middle") | {"textangle": -90})
        has_title = not narrow or lane.number == (len(lanes) + 1) // 2
        span = [grid.leads[0], grid.leads[-1]]
        layout |= lane.axes(timeline, ahead if has_title else "", range=span)
    if roomy:
        notes += [
            lanes[0].note(f"{words.stock} to spare", 0.3, 0.95, yanchor="middle"),
            lanes[0].note(f"short of {words.stock}", 0.3, 0.05, yanchor="middle"),
        ]
        is_stock_scarce = 2 * problem.budget <= problem.horizon  # then most of the grey is at the bottom
        notes.append(
            lanes[-1].note(
                "grey: nothing to decide", 0.99, 0.05 if is_stock_scarce else 0.85, "right", yanchor="middle"
            )
        )
    notes.append(
        lanes[-1].note(
            USUAL.replace("<br>", " ") if narrow else USUAL, 0.01, 1, "left", yanchor="top", align="left"
        )
    )
    for name in [name for name in layout if name.startswith("x")]:
        layout[name]["fixedrange"] = True
        if title := layout[name].get("title", {}).get("text"):
            layout[name]["title"]["text"] = words.retold(title)
    return style.figure(
        traces,
        560,
        annotations=notes,
        shapes=shapes,
        margin={"l": 8, "r": 12, "t": 28, "b": 8},
        coloraxis=_colours(maps, unit, narrow),
        showlegend=False,
        meta={"clicks": CLICKS if chosen else ""},
        **layout,
    )


def _periods(horizon: int, costs: CostGrid) -> Ints:
    return horizon - costs.periods_left + 1


def _heatmap(problem: Multisecretary, costs: CostGrid, leads: Floats, lane: Panel) -> style.Part:
    """Read between whole stocks, since even pace is seldom one. Roots are drawn, so that small costs show."""
    periods = _periods(problem.horizon, costs)
    rows = zip(even_budget(problem, periods), costs.budgets, np.nan_to_num(costs.cost), strict=True)
    heights = np.array([np.interp(pace + leads, budgets, cost) for pace, budgets, cost in rows]).T
    return {
        "type": "heatmap",
        "x": Timeline(problem.horizon).borders(periods),
        "y": leads,
        "z": np.sqrt(heights).astype(np.float32),
        "customdata": heights.astype(np.float32),
        "coloraxis": "coloraxis",
        "hovertemplate": "Ahead of even pace: %{y:.0f}<br>Cost: about %{customdata:.2r}<extra></extra>",
        **lane.on,
    }


def _usual_paths(problem: Multisecretary, costs: CostGrid, lane: Panel) -> style.Part:
    periods = _periods(problem.horizon, costs)
    low, high = usual_stocks(costs) - even_budget(problem, periods)
    x = np.concatenate([periods, [np.nan], periods])
    look = {"showlegend": False, "hoverinfo": "skip"}
    line = {"color": marks.INK, "width": 1.8}
    return style.curve(x, np.concatenate([low, [np.nan], high]), line=line, **look, **lane.on)


def _cross(problem: Multisecretary, chosen: Situation, lane: Panel) -> style.Part:
    marker = {"symbol": "x", "size": 14, "color": marks.INK, "line": {"color": marks.PAPER, "width": 1.5}}
    look = {"mode": "markers", "marker": marker, "showlegend": False, "hoverinfo": "skip"}
    return style.curve([chosen.period], [lead_of(problem, chosen)], **look, **lane.on)


def _sum_so_far(costs: CostGrid, strip: Panel, timeline: Timeline) -> list[style.Part]:
    """A frozen ending's cost is known only in all, so a dotted line leads to the regret."""
    colour = style.colour(strip.name)
    look = {"showlegend": False, "hovertemplate": "Costs so far: %{y:,.3r}<extra></extra>", **strip.on}
    area = {"fill": "tozeroy", "fillcolor": style.faded(colour, 0.2), "line": {"color": colour, "width": 2}}
    periods = _periods(timeline.horizon, costs)
    traces = [style.curve(periods, marks.compact(costs.cost_so_far), **area, **look)]
    if periods[-1] < timeline.horizon:
        ends = [periods[-1], timeline.horizon], [costs.cost_so_far[-1], total_cost(costs)]
        traces.append(style.curve(*ends, line={"color": colour, "dash": "dot"}, **look))
    return traces


def _full_colour(maps: Mapping[str, CostGrid]) -> float:
    """The few dearest states, at the very end, would otherwise leave the rest pale."""
    known: Floats = np.concatenate([each.cost[each.cost > 0] for each in maps.values()])
    return float(f"{np.quantile(known, 0.98):.2g}") if len(known) else 1.0


def _colours(maps: Mapping[str, CostGrid], unit: str, narrow: bool) -> style.Part:
    top = _full_colour(maps)
    ticks = np.array([0, top / 4, top])
    title = titled("Average cost of one decision", unit)
    bar = {
        "title": {"text": title if narrow else "", "side": "top"},
        "tickvals": np.sqrt(ticks),
        "ticktext": ["0" if narrow else f"{title}: 0", f"{top / 4:,.6g}", f"{top:,.6g} or more"],
        "len": 0.7 if narrow else 0.55,
        "x": 0.45 if narrow else 0.5,
    }
    scale = [[share, style.faded(DEAR, alpha)] for share, alpha in ((0, 0), (0.5, 0.35), (1, 1))]
    return {"colorscale": scale, "cmin": 0, "cmax": float(np.sqrt(top)), "colorbar": marks.LYING_BAR | bar}
