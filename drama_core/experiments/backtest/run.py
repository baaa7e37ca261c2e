"""`backtest`: stock each cycle from the past, and ship its real orders under each policy."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, list_of, number, shown, whole_number
from drama_core._utils.progress import tick
from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.backtest import forecast, stocking
from drama_core.experiments.backtest.log import Log, log_of
from drama_core.experiments.backtest.result import Backtest, Basis
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.backtest.shipping import MOST_ITEMS, POLICIES, Cycle
from drama_core.experiments.cost import Cost
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.distances import EARTH_RADIUS, distances
from drama_core.io.fulfillment.problem import MAX_WAREHOUSES, apportion
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.problems.matching.transport import Plan, balance, fill

SPLITS = ("nearest", "given", "suggested")
BYTES_PER_UNIT, BYTES_PER_ROUTE = 24, 80
TIE_BREAK = 1e-6  # of the dearest cost, over the longest distance: within a band, the nearer warehouse wins


@dataclass(frozen=True, eq=False)
class Trial:
    """A backtest that is checked and ready. `costs` is place x warehouse."""

    log: Log
    demand: Demand
    warehouses: tuple[Warehouse, ...]
    costs: Floats
    gains: Floats
    unit: str
    cover: float
    split: str
    futures: int
    seed: int
    basis: Basis

    @classmethod
    def of(cls, demand: Demand, settings: Settings) -> "Trial":
        warehouses, cover, rates, unit = settings.warehouses, settings.cover, settings.rates, settings.unit
        log = log_of(
            demand, settings.cycle_days, {"product": settings.product, "category": settings.category}
        )
        sites = _checked_sites(warehouses)
        if not (rates is None or isinstance(rates, Rates)):
            raise InputError(f"The rates are {shown(rates)}. Give dc.Rates(...), or none for plain distance.")
        if number(cover, "The cover", high=100) <= 0:
            raise InputError(f"The cover is {cover:g}, which leaves no stock. Use one such as 1.25.")
        apart = distances(demand, sites, settings.metric, unit)
        priced = rates or Rates(per_distance=1)
        # Scales come from the size of the Earth, not from the log, whose later orders must change nothing.
        longest = 2 * np.pi * EARTH_RADIUS[unit]
        dearest = float(
            priced.cost(np.array([longest, *(limit for limit in priced.limits if limit < longest)])).max()
        )
        costs = priced.cost(apart)
        gains = _gains(costs + TIE_BREAK * dearest * apart / longest, dearest)
        return cls(
            log,
            demand,
            sites,
            costs,
            gains,
            "" if rates else unit,
            float(cover),
            _checked_split(settings.split, sites),
            whole_number(settings.futures, "The number of futures", 1, 1000),
            whole_number(settings.seed, "The seed", 0, MAX_SEED),
            Basis(_orders_digest(log, demand), unit, settings.metric, rates),
        )

    @property
    def seconds(self) -> float:
        """Roughly, on one core."""
        log, nodes = self.log, len(self.warehouses) + 1
        units = np.diff(log.before_day[:: log.cycle_days]).astype(float)
        items = np.minimum(self.cover * units, MOST_ITEMS) + 100
        plans = np.minimum(units, log.cycle_days) + 10 * np.log1p(units / 400)
        steps = np.minimum(units, MOST_ITEMS * (1 + np.log1p(units / MOST_ITEMS)))
        splitting = 100 * (self.split == "suggested")
        return float((self.futures * nodes**1.7 * (3e-9 * items * (plans + splitting) + 6e-8 * steps)).sum())

    def cycle(self, index: int, split: str) -> Cycle:
        log = self.log
        day = index * log.cycle_days
        total = round(self.cover * forecast.usual_volume(log, day))
        if split == "given":
            stock = apportion(total, [site.stock for site in self.warehouses])
        else:
            past = forecast.remembered(log, day, int(log.before_day[day]))
            stock = stocking.by_nearest_demand(past, self.gains, total)
        cycle = Cycle(log, index, stock, self.gains, self.futures, self.seed)
        return cycle._replace(stock=stocking.suggested(cycle)) if split == "suggested" else cycle

    def shipments(self) -> Iterator[tuple[Cycle, dict[str, Ints]]]:
        """Each cycle, and each policy's warehouse for each unit that shipped, counted from 0."""
        for index in self.log.cycles:
            tick()
            cycle = self.cycle(index, self.split)
            yield cycle, {name: ship(cycle) - 1 for name, ship in POLICIES.items()}

    def hindsight(self, cycle: Cycle) -> float:
        """The least cost of shipping the same units from the same stock."""
        places, counts = np.unique(self.log.locations[cycle.shipped], return_counts=True)
        costs = self.costs[places]
        plan = Plan.empty(_gains(costs, float(costs.max(initial=1.0)) or 1.0), 1, len(places))
        plan.types[0, :-1] = np.arange(len(places))
        fill(plan, 0, 0, counts.astype(float))
        balance(plan, 0, np.append(0, cycle.stock), 1.0)
        return float((plan.flow[0, 1:, :-1].T * costs).sum())

    def carry_out(self, advance: Any = lambda cycles: None) -> Backtest:
        """`advance(1)` is called after each cycle."""
        rows, stocks = [], []
        flows = {name: np.zeros(self.costs.shape, dtype=np.int64) for name in POLICIES}
        for cycle, chosen in self.shipments():
            start, ordered = self.log.start_of(cycle.number), self.log.units_of(cycle.number)
            places = self.log.locations[cycle.shipped]
            units, best = ordered.stop - ordered.start, self.hindsight(cycle)
            for name, sites in chosen.items():
                rows.append(
                    (start, name, units, units - len(places), float(self.costs[places, sites].sum()), best)
                )
                np.add.at(flows[name], (places, sites), 1)
            stocks += [
                (start, site.name, each)
                for site, each in zip(self.warehouses, cycle.stock.tolist(), strict=True)
            ]
            advance(1)
        return Backtest(
            pd.DataFrame(rows, columns=["start", "policy", "units", "lost", "cost", "hindsight"]),
            pd.DataFrame(stocks, columns=["start", "warehouse", "stock"]),
            self._flow_table(flows),
            Demand(self.demand.table, planar=self.demand.planar),
            self.warehouses,
            self.unit,
            self.log.cycle_days,
            self.cover,
            self.split,
            self.log.notes,
            self.next_stock,
            self.basis,
        )

    def next_stock(self) -> Ints:
        return self.cycle(self.log.cycles.stop, "suggested").stock

    def _flow_table(self, flows: dict[str, Ints]) -> pd.DataFrame:
        names = np.array([site.name for site in self.warehouses])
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
    memory = BYTES_PER_UNIT * len(trial.log.locations) + BYTES_PER_ROUTE * trial.costs.size
    plans = 16 * trial.futures * 1000 * (len(trial.warehouses) + 1)
    return Cost(trial.seconds, (memory + plans) / 1e6)


def finished(trial: Trial, advance: Callable[[int], object] = lambda cycles: None) -> Backtest:
    """With its suggestion worked out, so that it is small to keep and no longer holds the log."""
    test = trial.carry_out(advance)
    return replace(test, _suggest=partial(np.array, test.suggestion["stock"].tolist()))


def _orders_digest(log: Log, demand: Demand) -> bytes:
    """The same for two logs whose tested units go to the same points in the same order."""
    points = demand.table[["lat", "lon"]].to_numpy(dtype=float).round(6)
    digest = hashlib.blake2b(digest_size=16)
    for cycle in log.cycles:
        digest.update(points[log.locations[log.units_of(cycle)]].tobytes())
    return digest.digest()


def _gains(costs: Floats, dearest: float) -> Floats:
    """As the transport solver takes them. Not shipping is worse than any chain of reroutings could be."""
    gains = np.pad(-costs / dearest, ((0, 1), (1, 0)))
    gains[:-1, 0] = -2.0 * (costs.shape[1] + 1)
    return gains


def _checked_sites(warehouses: Sequence[Warehouse]) -> tuple[Warehouse, ...]:
    sites = tuple(list_of(warehouses, Warehouse, "The warehouses"))
    if not 2 <= len(sites) <= MAX_WAREHOUSES:
        raise InputError(
            f"A backtest chooses among 2 to {MAX_WAREHOUSES} warehouses, and there are {len(sites)}. Give "
            "that many."
        )
    if len({site.name for site in sites}) < len(sites):
        raise InputError("Two warehouses have the same name. Rename or remove one.")
    return sites


def _checked_split(split: str | None, sites: tuple[Warehouse, ...]) -> str:
    stocked = any(site.stock for site in sites)
    if split is None:
        return "given" if stocked else "nearest"
    if not isinstance(split, str) or split not in SPLITS:
        raise InputError(f"The split is {shown(split)}. Choose from {', '.join(SPLITS)}.")
    if split == "given" and not stocked:
        raise InputError("No warehouse has stock to go by. Give each its stock, or split by nearest demand.")
    return split
