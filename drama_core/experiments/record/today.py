"""What the page Route routes: the visitor's history, stock and new orders, or a stand-in for each."""

import shlex
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from drama_core._utils.cache import digest
from drama_core._utils.text import listing
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.cost import Cost
from drama_core.experiments.record.tables import NEW_ORDERS, Table
from drama_core.experiments.record.workspace import OrderLog, Workspace
from drama_core.experiments.routing.api import route
from drama_core.experiments.routing.result import Routes
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.stock import products_of

STAND_IN_ORDERS, STAND_IN_DAYS, RECENT_DAYS = 40, 14, 84
STOCK_FILE = "warehouses-template.csv"  # as the page offers the stock on show


@dataclass(frozen=True, eq=False)
class Today:
    """`table` is that of the new orders. `made_up` names all that is not the visitor's own."""

    log: OrderLog
    table: Table | None
    history: Demand
    orders: Demand
    settings: Settings
    days_left: int
    unit: str
    made_up: list[str]
    is_private: bool

    @classmethod
    def of(cls, space: Workspace) -> "Today":
        log, data, table = space.log, space.data, space.data.tables.get(NEW_ORDERS)
        history, orders = (
            (log.demand, space.readings[NEW_ORDERS].content) if table else _held_back(log.demand)
        )
        settings = space.backtest
        sites = space.shipping.warehouses if space.stocks_the_log else settings.warehouses
        has_stock = any(site.stock != 0 for site in sites)
        made_up = {
            "an invented history": log.table is None,
            "its last orders as today's": table is None,
            "made-up warehouses": not (data.warehouses and space.stocks_the_log),
            "made-up stock": not has_stock,
            "example prices": data.costs.is_example,
        }
        shared = {name: getattr(settings, name) for name in ("cycle_days", "rates", "unit", "metric")}
        return cls(
            log,
            table,
            history,
            orders,
            Settings(sites if has_stock else _stocked(sites, history, orders), **shared),
            data.days_left or max(settings.cycle_days // 2, 1),
            data.costs.currency if settings.rates else settings.unit,
            [name for name, applies in made_up.items() if applies],
            is_private=bool(log.table or table or data.from_tables),
        )

    @property
    def title(self) -> str:
        """Whose orders they are, and what stands in for the rest."""
        if (own := self.table or self.log.table) is None:
            return self.log.title
        return f"{own.name}, with {listing(self.made_up)}" if self.made_up else own.name

    @property
    def key(self) -> str:
        new = self.table and (self.table.files, self.table.choices)
        return digest("route", self.log.identity, new, repr(self.settings), self.days_left)

    @property
    def cost(self) -> Cost:
        past, new = (
            sum(len(part) for part in (each.orders, each.undated) if part is not None)
            for each in (self.history, self.orders)
        )
        sites = len(self.settings.warehouses)
        stocks = sites * len(products_of(self.settings.warehouses))
        return Cost(3e-6 * past + 4e-5 * new * sites + 2e-4 * stocks, 1.3e-4 * past + 1e-4 * new * sites)

    @property
    def command(self) -> str:
        """For the shell, once the stock is saved as `STOCK_FILE`."""
        options = self.log.command(replace(self.settings, warehouses=Settings.warehouses))
        words = [f"--warehouses={STOCK_FILE}", f"--days-left={self.days_left}"]
        words += (
            [f"--orders={file.name}" for file in self.table.files] if self.table else ["--orders=new.csv"]
        )
        for name, value in self.table.choices.items() if self.table else ():
            values = value if isinstance(value, tuple) else [value]
            words += [f"--read-orders={name}={each}" for each in values if each is not None]
        return f"drama route {options.removeprefix('drama backtest ')} {shlex.join(words)}"

    def routes(self) -> Routes:
        options = {name: getattr(self.settings, name) for name in ("rates", "cycle_days", "unit", "metric")}
        return route(self.history, self.settings.warehouses, self.orders, self.days_left, **options)


def _held_back(demand: Demand) -> tuple[Demand, Demand]:
    """The log without its last orders, and those orders."""
    assert demand.orders is not None
    last = demand.orders.tail(100 * STAND_IN_ORDERS)
    numbers = last.get("order", pd.Series(range(len(last))))
    starts = np.flatnonzero(numbers.isna() | ~numbers.duplicated())[1:]
    lines = len(last) - starts[-STAND_IN_ORDERS:][0] if len(starts) else 1
    before = demand.orders[: max(len(demand.orders) - lines, 1)]
    return Demand(demand.table, orders=before), Demand(demand.table, orders=last.tail(lines))


def _stocked(sites: tuple[Warehouse, ...], history: Demand, orders: Demand) -> tuple[Warehouse, ...]:
    """The usual cover of the new orders or of two weeks' demand, whichever is more.

    It is divided as 1 : 2 : 3 and so on, starting one warehouse further for each product.
    """
    past, new = history.orders, orders.lines
    assert past is not None
    if new is None:
        return sites
    recent = past[past["date"] > past["date"].iloc[-1] - pd.Timedelta(days=RECENT_DAYS)]
    by_product = "product" in new and new["product"].notna().all()

    def units(lines: pd.DataFrame) -> pd.Series:
        names = (
            lines["product"].astype(object) if by_product and "product" in lines else np.full(len(lines), "")
        )
        return lines["quantity"].groupby(names).sum()

    wanted = units(new)
    usual = units(recent).reindex(wanted.index, fill_value=0) * STAND_IN_DAYS / RECENT_DAYS
    shares = 1 + (np.arange(len(sites)) - np.arange(len(wanted))[:, None]) % len(sites)
    totals = Settings.cover * np.maximum(wanted, usual).to_numpy()[:, None]
    stocks = pd.DataFrame(np.ceil(totals * shares / shares[0].sum()).astype(int), wanted.index)
    return tuple(
        replace(site, stock=stocks[at].to_dict() if by_product else stocks[at].item())
        for at, site in enumerate(sites)
    )
