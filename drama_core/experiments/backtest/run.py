"""Carries out a trial: ships each cycle's real orders under each policy, and tries the other levers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.text import percent
from drama_core.experiments.backtest.cycle import Cycle
from drama_core.experiments.backtest.forecast import MOST_ITEMS
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN
from drama_core.experiments.backtest.products import FEWEST_ORDERS, MOST_STOCKS, most_items_for
from drama_core.experiments.backtest.result import BASELINE, Backtest
from drama_core.experiments.backtest.router import ITEMS_FOR_ALL_FUTURES
from drama_core.experiments.backtest.shipping import FORESEEN_ORDERS
from drama_core.experiments.backtest.trial import Trial
from drama_core.experiments.backtest.worth import FINER_MIX
from drama_core.experiments.cost import Cost
from drama_core.policies.nearest import Nearest

MORE_COVER = 1.2
TOTALS = ["units", "lost", "cost", "hindsight", "parcels"]
BYTES_PER_UNIT, BYTES_PER_ROW, BYTES_PER_ROUTE, BYTES_PER_PRODUCT_DAY = 8, 150, 88, 80

Advance = Callable[[float], object]
"""Is told each time that a number of cycles is done."""


def _unwatched(cycles: float) -> None:
    pass


def carry_out(trial: Trial, advance: Advance = _unwatched) -> Backtest:
    settings, router = trial.settings, trial.router
    tables, stocks = [], []
    flows = {name: np.zeros(router.costs.shape, dtype=np.int64) for name in trial.policies}
    for number, cycle in zip(trial.log.cycles, trial.cycles(), strict=True):
        start, needs = trial.log.start_of(number), cycle.needs
        units, lost = (
            cycle.by_stock(each).astype(np.int64) for each in (needs.units + needs.lost, needs.lost)
        )
        shared = {"start": start, "name": cycle.forecast.names, "units": units, "lost": lost}
        shared["hindsight"] = trial.hindsight(cycle)
        for name, policy in trial.policies.items():
            sent = router.ship(policy, cycle)
            own = {
                "policy": name,
                "cost": trial.costs(cycle, sent),
                "parcels": cycle.by_stock(needs.parcels(sent)),
            }
            tables.append(pd.DataFrame(shared | own))
            np.add.at(flows[name], needs.places, sent)
        held = cycle.stock.sum(axis=0)[router.listed].tolist()
        stocks += [(start, site.name, each) for site, each in zip(router.warehouses, held, strict=True)]
        advance(1)
    table = pd.concat(tables, ignore_index=True)
    cycles = table.groupby(["start", "policy"], sort=False, as_index=False)[TOTALS].sum()
    products = table.groupby(["name", "policy"], sort=False, as_index=False)[TOTALS].sum()
    products = _by_name(products[products["units"] > 0])
    return Backtest(
        cycles=cycles.assign(parcels=cycles["parcels"].round().astype(np.int64)),
        stock=pd.DataFrame(stocks, columns=["start", "warehouse", "stock"]),
        flows=_flow_table(trial, flows),
        places=router.places,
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
    stocks = {split: _next_stock(trial, split) for split in {test.split, "suggested"}}
    return replace(test, _suggest=stocks.__getitem__, _try_levers=partial(pd.DataFrame, tried))


def _try_levers(trial: Trial, advance: Advance = _unwatched) -> pd.DataFrame:
    """Nearest's cost in each cycle with the suggested split, and with more cover."""
    settings, router, rows = trial.settings, trial.router, []
    owed = np.zeros(len(router.sites))
    for cycle in trial.cycles():
        forecast = cycle.forecast
        split = cycle._replace(stock=trial.stock(forecast, settings.cover, "suggested"))
        more = Cycle.of(forecast, trial.stock(forecast, MORE_COVER * settings.cover, settings.split, owed))
        # Without a price on unshipped units, shipping more would look like a loss.
        covered = more if settings.lost_cost else cycle._replace(stock=more.stock)
        costs = [trial.costs(each, router.ship(Nearest(), each)).sum() for each in (split, covered)]
        rows.append((*costs, (cycle.needs.lost - more.needs.lost).sum(), (more.stock - cycle.stock).sum()))
        advance(1)
    return pd.DataFrame(rows, columns=["split", "cover", "more_shipped", "more_stock"])


def _next_stock(trial: Trial, split: str) -> pd.DataFrame:
    forecast, router, rows = trial.forecast(trial.log.cycles.stop), trial.router, []
    stock = trial.stock(forecast, trial.settings.cover, split)[:, router.listed]
    for name, held in zip(forecast.names, stock.tolist(), strict=True):
        pairs = zip(router.warehouses, held, strict=True)
        rows += [(name, site.name, units, units / max(sum(held), 1)) for site, units in pairs]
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
    names = np.array([site.name for site in trial.router.sites])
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
    stocks = min(int(often_stocked.sum()), MOST_STOCKS) + 1 if settings.by else 1
    most_items = most_items_for(stocks) if settings.by else MOST_ITEMS
    units = np.diff(log.before_day[:: log.cycle_days]) / stocks
    orders = units * (len(log.days) if settings.by else log.orders[-1] + 1) / log.firsts[-1]
    items, fineness = np.minimum(units, most_items), most_items**2 / MOST_ITEMS
    renewals = np.minimum(orders, log.cycle_days + fineness * (1 + np.log1p(units / fineness)))
    futures = settings.futures * min(most_items / ITEMS_FOR_ALL_FUTURES, 1)
    pricing = 1.2e-8 * renewals * (0.7 * futures * items + FINER_MIX * most_items)
    foreseeing = 3e-7 * futures * np.minimum(orders, FORESEEN_ORDERS) * bool(trial.router.per_parcel)
    splitting = (
        3e-9 * settings.futures * (items + most_items / 5) * (150 if settings.split == "suggested" else 50)
    )
    solving = nodes**1.7 * (pricing + foreseeing + splitting) + 1e-3 * log.cycle_days / stocks
    memory = BYTES_PER_UNIT * int(log.firsts[-1]) + BYTES_PER_ROUTE * trial.router.costs.size
    memory += BYTES_PER_ROW * len(log.days)
    memory += BYTES_PER_PRODUCT_DAY * stocks * int(log.days[-1]) + 16 * settings.futures * 1000 * nodes
    return Cost(float(stocks * (solving + 1e-3)[CYCLES_TO_LEARN:].sum()), memory / 1e6)
