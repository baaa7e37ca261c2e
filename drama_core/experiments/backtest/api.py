"""The entry point for a backtest."""

from collections.abc import Sequence
from typing import Any

from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.run import carry_out
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.backtest.trial import Trial
from drama_core.experiments.naming import Policies
from drama_core.experiments.progress_bar import progress_bar
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse


def backtest(
    demand: Demand,
    warehouses: Sequence[Warehouse],
    cycle_days: int = Settings.cycle_days,
    cover: float = Settings.cover,
    *,
    split: str | None = None,
    rates: Rates | None = None,
    unit: str = Settings.unit,
    metric: str = Settings.metric,
    product: str | Sequence[str] | None = None,
    category: str | Sequence[str] | None = None,
    futures: int = Settings.futures,
    seed: int = Settings.seed,
    by: str | None = None,
    policies: Policies | None = None,
    lost_cost: float | None = None,
) -> Backtest:
    """Find what each policy would have saved on a dated order log, against the nearest warehouse.

    The log is cut into restocking cycles, and the first three are only learnt from. Each later one is
    stocked from the past, and its real orders are then shipped whole, one by one, as `route` would. No
    policy sees a later order.

    Parameters
    ----------
    demand : Demand
        Orders with places and dates, from `read_demand`. They must span six cycles or more.
    warehouses : sequence of Warehouse
        From 2 to 20. Their stock gives only the proportions of each cycle's, by product if it lists them.
    cycle_days : int
        The days from one restocking to the next.
    cover : float
        A cycle's stock, as a multiple of the mean demand in the three cycles before it.
    split : {"nearest", "given", "suggested"}, optional
        How the stock is divided: by the past demand nearest to each warehouse, in the proportions of the
        warehouses' own stock, or so as to ship sampled futures most cheaply. The default is "given" if the
        warehouses have stock, or else "nearest".
    rates : Rates, optional
        The prices of shipping. Without them, a unit's cost is its distance. Without a price for parcels, an
        order takes as few as it can.
    unit : {"km", "miles"}
    metric : str
        How distance is measured, as in `fulfillment`.
    product, category : str or sequence of str, optional
        Keep only the orders with these names.
    futures : int
        The number of sampled futures for the default RAMS and for the suggested split.
    seed : int
    by : {"product", "category"}, optional
        Give each its own stock. Those with less than an order a cycle share one. By default any unit of
        stock serves any order.
    policies : Policy, or a list or dict of them, optional
        Those to compare with Nearest, by default CE and RAMS. Any other starts afresh each day, on the rest
        of the cycle as a fulfillment problem, and its choice for an order's first unit stands for the order.
    lost_cost : float, optional
        What a unit that finds no stock adds to every cost, in the same unit or currency.

    Returns
    -------
    Backtest

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> zips = np.random.default_rng(0).choice(["94103", "60601", "10001"], 420)
    >>> days = pd.date_range("2025-01-06", periods=84).repeat(5)
    >>> log = dc.read_demand(pd.DataFrame({"date": days, "zip": zips}))
    >>> sites = [dc.Warehouse("Reno", 39.5, -119.8), dc.Warehouse("Albany", 42.7, -73.8)]
    >>> test = dc.backtest(log, sites, cycle_days=7, cover=1.0)
    >>> test.summary["policy"].tolist()
    ['Nearest', 'CE', 'RAMS']
    >>> sorted(test.levers["lever"])
    ['cover', 'policy', 'split']
    """
    arguments: dict[str, Any] = {name: value for name, value in locals().items() if name != "demand"}
    trial = Trial.of(demand, Settings(**arguments))
    with progress_bar(len(trial.log.cycles), "Backtest") as bar:
        return carry_out(trial, bar.update)
