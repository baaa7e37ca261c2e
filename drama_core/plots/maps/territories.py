"""Where each warehouse would ship: the points at which its distance plus its price is least."""

from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.plots import marks, style
from drama_core.plots.maps.places import Frame, frame_of
from drama_core.problems.matching.problem import MatchingRun

MOST_NODES = 8000
MOST_DISTANCES = 60_000
TIE_BREAK = 1e-3  # within a band of the rates the nearer warehouse wins, by enough for the browser's floats
WASH = 0.2  # a territory's opacity


@dataclass(frozen=True)
class Grid:
    """`distances[k, row, column]` is the cost from warehouse k to the map's point (x[column], y[row])."""

    x: Floats
    y: Floats
    distances: Floats

    def leads(self, prices: Floats) -> Floats:
        """By how much each warehouse beats its best rival; positive in its territory. NaN is no stock."""
        costs = self.distances + np.nan_to_num(prices, nan=np.inf)[:, None, None]
        ceiling = 2 * costs[np.isfinite(costs)].max(initial=1.0)
        costs = np.minimum(costs, ceiling)
        best, second = np.sort([*costs, np.full_like(costs[0], ceiling)], axis=0)[:2]
        return np.where(costs == best, second, best) - costs


class Backdrop(NamedTuple):
    """What all paths of a problem share."""

    frame: Frame
    grid: Grid
    traces: list[style.Part]  # to lie over the territories


_backdrops = WeakKeyDictionary[Fulfillment, Backdrop]()


def backdrop(problem: Fulfillment) -> Backdrop:
    if (found := _backdrops.get(problem)) is None:
        frame = frame_of(problem.demand, problem.warehouses)
        grid = grid_over(frame, problem)
        traces = [unpriced_borders(grid), *cover_abroad(frame, problem.demand), frame.outlines()]
        found = _backdrops[problem] = Backdrop(frame, grid, traces)
    return found


def grid_over(frame: Frame, problem: Fulfillment) -> Grid:
    box = frame.box
    nodes = min(MOST_NODES, MOST_DISTANCES / len(problem.warehouses))
    step = np.sqrt(box.width * box.height / nodes)
    left, right, bottom, top = _painted_part(frame)
    x = np.linspace(left, right, round(box.width / step))
    y = np.linspace(bottom, top, round(box.height / step))
    lat, lon = frame.area.locate(*(along.ravel() for along in np.meshgrid(x, y)))
    points = Demand(pd.DataFrame({"lat": lat, "lon": lon}), planar=problem.demand.planar)
    costs = problem.measure.costs(points, problem.warehouses)
    if problem.measure.rates is not None:
        apart = problem.measure._replace(rates=None).costs(points, problem.warehouses)
        costs += TIE_BREAK * costs.max() * apart / apart.max()
    return Grid(x, y, costs.T.reshape(-1, len(y), len(x)))


def _painted_part(frame: Frame) -> tuple[float, ...]:
    if frame.area.regions:
        # Short of the panel's edge, where paint would show beside the cover.
        inset = 0.006 * frame.box.width
        return tuple(np.add(frame.box, [inset, -inset, inset, -inset]))
    points = np.concatenate([frame.borders, frame.sites], axis=1)
    return (points[0].min(), points[0].max(), points[1].min(), points[1].max())


def relative_prices(run: MatchingRun) -> Floats:
    """Prices above the lowest, a row an order. NaN where there is no stock, or the policy gives no price."""
    return run.prices - np.fmin.reduce(run.prices, axis=1, keepdims=True)


def telling_order(problem: Fulfillment, run: MatchingRun) -> int:
    """The row of the costliest order from halfway until another warehouse runs out.

    If only one has stock by then, the search starts halfway to the time when that came about.
    """
    stocked = (problem.stock_before(run.steps["action"].to_numpy()) > 0).sum(axis=1)
    contested = int((stocked > 1).sum())
    start = problem.decided // 2
    if 0 < contested <= start:
        start = contested // 2
    costs = run.steps["compensation"].to_numpy()[start:][stocked[start:] == stocked[start]]
    return start + int(np.argmax(costs >= costs.max() - 1e-9 * problem.lost_cost))


def painted(grid: Grid, prices: Floats) -> list[style.Part]:
    traces = []
    for index, lead in enumerate(grid.leads(prices)):
        if not (lead > 0).any():
            continue
        colour = style.resource_look(index)[0]
        look = {"fillcolor": style.faded(colour, WASH), "hoverinfo": "skip", "showlegend": False}
        look["meta"] = {"still": True, "territory": index}
        if (lead > 0).all():  # there is no contour to fill
            corners = grid.x[[0, -1, -1, 0]], grid.y[[0, 0, -1, -1]]
            traces.append(style.curve(*corners, fill="toself", line={"width": 0}, **look))
            continue
        traces.append(
            {
                "type": "contour",
                "x": grid.x,
                "y": grid.y,
                "z": lead.astype(np.float32),
                "contours": {"type": "constraint", "operation": "<", "value": 0},  # Plotly fills the rest
                "line": {"color": colour, "width": 1.5, "smoothing": 0},
                "showscale": False,
                **look,
            }
        )
    return traces


def unpriced_borders(grid: Grid) -> style.Part:
    """Dots where the grid's lines cross from one nearest warehouse to another."""
    nearest = grid.distances.argmin(axis=0)
    crossings = []
    for up, across in ((0, 1), (1, 0)):
        rows, columns = np.nonzero(np.diff(nearest, axis=across))
        ends = (rows, columns), (rows + up, columns + across)
        here, there = (nearest[end] for end in ends)
        before, after = (grid.distances[there, *end] - grid.distances[here, *end] for end in ends)
        share = before / (before - after)
        x = grid.x[columns] + across * share * (grid.x[1] - grid.x[0])
        y = grid.y[rows] + up * share * (grid.y[1] - grid.y[0])
        crossings.append([x, y])
    points = np.concatenate(crossings, axis=1).astype(np.float32)
    dots = {"color": marks.INK, "size": 2, "opacity": 0.6}
    return style.curve(*points, mode="markers", marker=dots, hoverinfo="skip", showlegend=False)


def cover_abroad(frame: Frame, demand: Demand) -> list[style.Part]:
    """Ends the territories at the coast, where the orders are known to be in the United States."""
    all_zip_codes = frame.area.outlines == "states" and demand.table["zip"].notna().all()
    if not (all_zip_codes or len(frame.area.regions) > 1):
        return []
    look = {"fill": "toself", "fillcolor": marks.PAPER, "line": {"width": 0, "simplify": False}}
    polygon = frame.area.abroad(frame.box).astype(np.float32)
    return [style.curve(*polygon, hoverinfo="skip", showlegend=False, **look)]
