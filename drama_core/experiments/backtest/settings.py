"""All that decides a backtest apart from its log, as the page and the command hold it."""

import json
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from drama_core.experiments.naming import Policies
from drama_core.experiments.scenarios.from_demand import suggest_warehouses
from drama_core.experiments.scenarios.presets import SHIPPING
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.distances import distances
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse

EARLY = pd.Timedelta(days=28)
FAR_KM, NEARLY_ALL = 2000, 0.95


@dataclass(frozen=True)
class Settings:
    """The arguments of `dc.backtest`. Their defaults are stated here and nowhere else."""

    warehouses: tuple[Warehouse, ...] = SHIPPING["United States, five warehouses"].warehouses
    cycle_days: int = 28
    cover: float = 1.25
    split: str | None = None
    rates: Rates | None = None
    unit: str = "km"
    metric: str = "great-circle"
    product: tuple[str, ...] | None = None
    category: tuple[str, ...] | None = None
    futures: int = 40
    seed: int = 0
    by: str | None = None
    policies: Policies | None = None
    lost_cost: float | None = None

    def with_suggested_split(self) -> "Settings":
        return replace(self, split="suggested")

    def command(self, files: Sequence[str], reading: Mapping[str, Any]) -> str:
        """The shell command for this backtest. `reading` has the arguments given to `read_demand`."""
        usual = Settings()
        # With = and ./, a name that starts with a dash is not taken for an option.
        words = ["drama", "backtest", *(f"./{name}" if name.startswith("-") else name for name in files)]
        for name, value in reading.items():
            values = value if isinstance(value, list | tuple) else [value]
            words += [f"--read={name}={each}" for each in values if each is not None]
        if self.warehouses != usual.warehouses:
            words += [f"--warehouse={site.name}={site.lat:f},{site.lon:f}" for site in self.warehouses]
        if any(site.units for site in self.warehouses):
            stocks = [site.stock if self.by else site.units for site in self.warehouses]
            words += ["--stock", *(json.dumps(stock, ensure_ascii=False) for stock in stocks)]
        for name in ("cycle_days", "cover", "split", "unit", "metric", "futures", "seed", "by", "lost_cost"):
            if getattr(self, name) != getattr(usual, name):
                words.append(f"--{name.replace('_', '-')}={getattr(self, name)}")
        for name in ("product", "category"):
            words += [f"--{name}={each}" for each in getattr(self, name) or ()]
        if self.rates:
            prices = {name: getattr(self.rates, f"per_{name}") for name in ("unit", "distance", "parcel")}
            words += [f"--per-{name}={price}" for name, price in prices.items() if price]
            words += [f"--band={limit}={price}" for limit, price in dict(self.rates.bands).items()]
        return shlex.join(words)


def _earliest(demand: Demand) -> Demand:
    """So that nothing later in the log decides where warehouses stand."""
    assert demand.orders is not None
    dates = demand.orders["date"]
    early = demand.orders[dates - dates.min() < EARLY]
    weights = np.bincount(early["location"], early["quantity"], len(demand.table))
    return Demand(demand.table.assign(weight=weights)[weights > 0])


def suits(demand: Demand, warehouses: Sequence[Warehouse]) -> bool:
    """Whether the warehouses lie among the first orders, so that there is something to choose."""
    if demand.orders is None or demand.orders.empty or not demand.has_locations:
        return True  # such a log is refused for reasons of its own
    early = _earliest(demand)
    apart = distances(early, warehouses)
    shares = early.table["weight"].to_numpy() / early.table["weight"].sum()
    busiest = np.bincount(apart.argmin(axis=1), shares).max()
    return bool(shares @ apart.min(axis=1) < FAR_KM and busiest < NEARLY_ALL)


def stand_ins(demand: Demand) -> tuple[Warehouse, ...]:
    """Warehouses for a log that no preset suits, until the user gives their own."""
    return suggest_warehouses(_earliest(demand), 3)


def names_in(demand: Demand, column: str, most: int = 1000) -> list[str]:
    """The log's commonest products or categories."""
    if demand.orders is None or column not in demand.orders:
        return []
    return [str(name) for name in demand.orders[column].value_counts().index[:most] if str(name)]
