"""Carries out a trial: ships each cycle's real orders under each policy, and tries the other levers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.text import percent
from drama_core.experiments.backtest import shipping
from drama_core.experiments.backtest.forecast import MOST_ITEMS
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN
from drama_core.experiments.backtest.products import FEWEST_ORDERS, MOST_STOCKS, most_items_for
from drama_core.experiments.backtest.result import BASELINE, Backtest
from drama_core.experiments.backtest.trial import Trial
from drama_core.experiments.cost import Cost

MORE_COVER = 1.2
TOTALS = ["units", "lost", "cost", "hindsight"]
BYTES_PER_UNIT, BYTES_PER_ROUTE, BYTES_PER_PRODUCT_DAY = 24, 88, 80

Advance = Callable[[float], object]
"""Is told each time that a number of cycles is done."""


def _unwatched(cycles: float) -> None:
    pass


def carry_out(trial: Trial, advance: Advance = _unwatched) -> Backtest:
    settings = trial.settings
    rows, stocks = [], []
    flows = {name: np.zeros(trial.costs.shape, dtype=np.int64) for name in trial.policies}
    owed = np.zeros(len(trial.sites))
    for number in trial.log.cycles:
        start = trial.log.start_of(number)
        held = np.zeros(len(trial.sites), dtype=np.int64)
        for cycle in trial.cycles(number, owed):
            held += cycle.stock
            units = len(cycle.forecast.places)
            best = trial.hindsight(cycle)
            for name, policy in trial.policies.items():
                sites = trial.ship(policy, cycle)
                rows.append(
                    (start, cycle.forecast.name, name, units, cycle.lost, trial.cost(cycle, sites), best)
                )
                np.add.at(flows[name], (cycle.shipped, sites), 1)
        stocks += [(start, *each) for each in trial.as_listed(held)]
        advance(1)
    table = pd.DataFrame(rows, columns=["start", "name", "policy", *TOTALS])
    products = table.groupby(["name", "policy"], sort=False, as_index=False)[TOTALS].sum()
    products = _by_name(products[products["units"] > 0])
    return Backtest(
        cycles=table.groupby(["start", "policy"], sort=False, as_index=False)[TOTALS].sum(),
        stock=pd.DataFrame(stocks, columns=["start", "warehouse", "stock"]),
        flows=_flow_table(trial, flows),
        places=trial.places,
        warehouses=settings.warehouses,
        unit="" if settings.rates else settings.unit,
        cycle_days=trial.log.cycle_days,
        cover=settings.cover,
        split=str(settings.split),
        notes=(*_stock_notes(settings.by, products), *trial.log.notes),
        by=settings.by,
        lost_cost=settings.lost_cost,
        products=products,
        _suggest=partial(_next_stock, trial),
        _try_levers=partial(_try_levers, trial),
        _basis=trial.basis,
    )


def finished(trial: Trial, advance: Advance = _unwatched) -> Backtest:
    """With its levers and suggestion worked out, so that it is small to keep and no longer holds the log."""
    test = carry_out(trial, lambda cycles: advance(0.75 * cycles))
    tried = _try_levers(trial, lambda cycles: advance(0.25 * cycles))
    return replace(
        test, _suggest=partial(pd.DataFrame, test.suggestion), _try_levers=partial(pd.DataFrame, tried)
    )


def _try_levers(trial: Trial, advance: Advance = _unwatched) -> pd.DataFrame:
    """Nearest's cost in each cycle with the suggested split, and with more cover."""
    settings = trial.settings
    tried = np.zeros((len(trial.log.cycles), 3))
    owed = np.zeros(len(trial.sites))
    for row, number in zip(tried, trial.log.cycles, strict=True):
        for forecast in trial.forecasts(number):
            split = trial.stocked(number, forecast, settings.cover, "suggested")
            covered = trial.stocked(number, forecast, MORE_COVER * settings.cover, settings.split, owed)
            sites = shipping.nearest(covered) - 1
            if not settings.lost_cost:  # or shipping more would look like a loss
                sites = sites[: len(split.shipped)]
            split_cost = trial.cost(split, shipping.nearest(split) - 1)
            row += split_cost, trial.cost(covered, sites), split.lost - covered.lost
        advance(1)
    return pd.DataFrame(tried, columns=["split", "cover", "more_shipped"])


def _next_stock(trial: Trial) -> pd.DataFrame:
    number = trial.log.cycles.stop
    rows = []
    for forecast in trial.forecasts(number):
        stock = trial.stocked(number, forecast, trial.settings.cover, "suggested").stock
        total = max(stock.sum(), 1)
        rows += [(forecast.name, site, units, units / total) for site, units in trial.as_listed(stock)]
    table = pd.DataFrame(rows, columns=["name", "warehouse", "stock", "share"])
    return _by_name(table) if trial.settings.by else table.drop(columns="name")


def _by_name(table: pd.DataFrame) -> pd.DataFrame:
    """In alphabetical order, with the shared stock last."""
    return table.sort_values(
        "name", key=lambda names: names.mask(names == ""), kind="stable", ignore_index=True
    )


def _stock_notes(by: str | None, products: pd.DataFrame) -> list[str]:
    if by is None:
        return []
    units = products[products["policy"] == BASELINE].set_index("name")["units"]
    notes = [f"Each {by} has its own stock. Its forecast also uses where and when the others were ordered."]
    if "" in units:
        outside = f", or outside the {MOST_STOCKS:,} busiest," if len(units) > MOST_STOCKS else ""
        notes.append(
            f"Those with fewer than {FEWEST_ORDERS} orders in the {CYCLES_TO_LEARN} cycles before{outside} "
            f"are pooled in one stock. They ordered {percent(units[''] / units.sum())} of the units."
        )
    return notes


def _flow_table(trial: Trial, flows: dict[str, Ints]) -> pd.DataFrame:
    names = np.array([site.name for site in trial.sites])
    tables = []
    for policy, units in flows.items():
        places, sites = np.nonzero(units)
        columns = {
            "policy": policy,
            "location": places,
            "warehouse": names[sites],
            "units": units[places, sites],
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def cost_of(trial: Trial) -> Cost:
    """Roughly what `finished` takes on one core."""
    log, settings = trial.log, trial.settings
    nodes = len(settings.warehouses) + 1
    often_stocked = np.bincount(log.products) > log.cycles.stop / 2
    stocks = min(int(often_stocked.sum()), MOST_STOCKS) + 1
    most_items = most_items_for(stocks) if settings.by else MOST_ITEMS
    units = np.diff(log.before_day[:: log.cycle_days]) / stocks
    items = np.minimum(settings.cover * units, most_items) + most_items / 5
    plans = 10 * np.log1p(units / 400) + (1 if settings.by else np.minimum(units, log.cycle_days))
    steps = np.minimum(units, most_items * (1 + np.log1p(units / most_items)))
    splitting = 150 if settings.split == "suggested" else 50
    solving = settings.futures * nodes**1.7 * (3e-9 * items * (plans + splitting) + 6e-8 * steps)
    memory = BYTES_PER_UNIT * len(log.locations) + BYTES_PER_ROUTE * trial.costs.size
    memory += BYTES_PER_PRODUCT_DAY * stocks * int(log.days[-1]) + 16 * settings.futures * 1000 * nodes
    return Cost(float(stocks * (solving + 2e-3).sum()), memory / 1e6)
