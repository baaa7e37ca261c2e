"""A cycle as the fulfillment problem that every policy knows how to play."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import MAX_HORIZON
from drama_core.experiments.backtest.shipping import Cycle
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.io.fulfillment.warehouse import Warehouse, settled_order
from drama_core.problems.policy import Keys, Policy


def play(
    policy: Policy, cycle: Cycle, places: Demand, warehouses: Sequence[Warehouse], costs: Floats
) -> Ints:
    """Each unit's warehouse, counted from 1 in their settled order, which `cycle` and `costs` have too.

    The policy sees the warehouses as they are listed, and the forecast made at the cycle's start.
    """
    arrivals = cycle.shipped
    if not len(arrivals):
        return arrivals
    outlook = cycle.forecast.at_start()
    chances = np.bincount(outlook.past, minlength=len(costs)) / len(outlook.past)
    volume = outlook.volumes(cycle.futures).mean()
    horizon = int(np.clip(round(volume), 1, MAX_HORIZON))
    lost_cost = 2 * float(costs[chances > 0].max())
    listed = np.argsort(settled_order(warehouses))
    stocks = zip(warehouses, cycle.stock[listed].tolist(), strict=True)
    sites = [replace(site, stock=stock) for site, stock in stocks]
    demand = Demand(places.table.assign(weight=chances), planar=places.planar)
    problem = Fulfillment(demand, sites, costs.take(listed, axis=1), lost_cost, chances, horizon)
    keys = Keys.of(cycle.seed, outlook.position + cycle.number)
    return np.append(0, listed + 1)[problem.rule(policy).decide_any_length(arrivals, keys)[0]]
