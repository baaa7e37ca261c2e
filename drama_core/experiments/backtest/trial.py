"""A backtest that is checked and ready: each cycle's stock and orders, and the least that they could cost."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, number, shown, whole_number
from drama_core._utils.progress import tick
from drama_core.experiments.backtest import stocking
from drama_core.experiments.backtest.cycle import Cycle
from drama_core.experiments.backtest.forecast import Forecast, remembered
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN, Log, log_of
from drama_core.experiments.backtest.result import BASELINE, HINDSIGHT, Basis
from drama_core.experiments.backtest.router import MOST_FUTURES, Router, checked_sites, gains_of
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.naming import Policies, named, numbered
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.problem import apportion
from drama_core.io.fulfillment.rates import LARGEST
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.policies.ce import CE
from drama_core.policies.nearest import Nearest
from drama_core.policies.rams import RAMS
from drama_core.problems.matching.transport import Plan, balance, fill
from drama_core.problems.policy import Policy

SPLITS = ("nearest", "given", "suggested")


@dataclass(frozen=True, eq=False)
class Trial:
    """`settings` are checked, and name a split. Arrays have the warehouses as `router.sites` has them."""

    log: Log
    settings: Settings
    policies: dict[str, Policy]
    router: Router

    @classmethod
    def of(cls, demand: Demand, settings: Settings) -> "Trial":
        only = {"product": settings.product, "category": settings.category}
        log = log_of(demand, settings.cycle_days, only, settings.by)
        settings = _checked(settings)
        places = Demand(demand.table, planar=demand.planar)
        router = Router.of(
            places, settings.warehouses, settings.rates, settings.unit, settings.metric, settings.seed
        )
        return cls(log, settings, _with_baseline(settings.policies, settings.futures), router)

    @property
    def basis(self) -> Basis:
        points = self.router.places.table[["lat", "lon"]].to_numpy(dtype=float).round(6)
        digest = hashlib.blake2b(digest_size=16)
        for cycle in self.log.cycles:
            digest.update(points[self.log.locations[self.log.units_of(cycle)]].tobytes())
        settings = self.settings
        return Basis(digest.digest(), settings.unit, settings.metric, settings.rates)

    def forecast(self, number: int) -> Forecast:
        return self.router.forecast(self.log, number * self.log.cycle_days, self.settings.by)

    def cycles(self) -> Iterator[Cycle]:
        """Each tested cycle, as the settings have it."""
        owed = np.zeros(len(self.router.sites))
        for forecast in map(self.forecast, self.log.cycles):
            yield Cycle.of(forecast, self.stock(forecast, self.settings.cover, self.settings.split, owed))

    def stock(self, forecast: Forecast, cover: float, split: str | None, owed: Floats | None = None) -> Ints:
        """A row for each stock. `owed` carries each warehouse's remainder from one to the next."""
        log, router, settings = self.log, self.router, self.settings
        stock = np.zeros((len(forecast.names), len(router.sites)), dtype=np.int64)
        recent = log.rows(forecast.start - CYCLES_TO_LEARN * log.cycle_days, forecast.start)
        usual = np.bincount(forecast.stock_of[log.products[recent]], log.quantities[recent], len(stock))
        totals = np.round(cover * (usual / CYCLES_TO_LEARN)).astype(np.int64)
        past = remembered(log, forecast.start)
        cells = forecast.stock_of[log.products[past]] * len(router.sites) + router.cheapest[log.places[past]]
        nearest = np.bincount(cells, log.quantities[past], stock.size).reshape(stock.shape)
        for k in np.flatnonzero(totals).tolist():
            tick()
            weights = self._given(forecast.names[k]) if split == "given" else nearest[k]
            stock[k] = apportion(totals[k], weights, None if split == "suggested" else owed)
            if split == "suggested":
                stock[k] = stocking.suggested(
                    router.gains, forecast, k, stock[k], settings.futures, router.seed
                )
        return stock

    def _given(self, name: str) -> list[int]:
        """What the warehouses hold of this product, or else of everything."""
        own = [0 if isinstance(site.stock, int) else site.stock.get(name, 0) for site in self.router.sites]
        return own if any(own) else [site.units for site in self.router.sites]

    def costs(self, cycle: Cycle, sent: Ints) -> Floats:
        """Each stock's, with its units that found no stock."""
        return self._by_stock(cycle, self.router.cost(cycle.needs, sent))

    def hindsight(self, cycle: Cycle) -> Floats:
        """For each stock, the least cost of the same units, and its share of one parcel an order."""
        needs = cycle.needs
        least = self._by_stock(cycle, self.router.per_parcel * needs.shares())
        ends = np.cumsum(np.bincount(needs.stocks, minlength=len(least)))
        for k, rows in enumerate(np.split(np.argsort(needs.stocks, kind="stable"), ends[:-1])):
            places, positions = np.unique(needs.places[rows], return_inverse=True)
            costs = self.router.costs[places]
            plan = Plan.empty(gains_of(costs / (float(costs.max(initial=1.0)) or 1.0)), 1, len(places))
            plan.types[0, :-1] = np.arange(len(places))
            fill(plan, 0, 0, np.bincount(positions, needs.units[rows]).astype(float))
            balance(plan, 0, np.append(0, cycle.stock[k]), 1.0)
            least[k] += (plan.flow[0, 1:, :-1].T * costs).sum()
        return least

    def _by_stock(self, cycle: Cycle, costs: Floats) -> Floats:
        return cycle.by_stock(costs + (self.settings.lost_cost or 0.0) * cycle.needs.lost)


def _with_baseline(policies: Policies | None, futures: int) -> dict[str, Policy]:
    given = named([CE(), RAMS(futures)] if policies is None else policies)
    others = {name: policy for name, policy in given.items() if policy != Nearest()}
    names = numbered([BASELINE, HINDSIGHT, *others])[2:]
    return {BASELINE: Nearest(), **dict(zip(names, others.values(), strict=True))}


def _checked(settings: Settings) -> Settings:
    sites = checked_sites(settings.warehouses, 2, "A backtest")
    cover, lost_cost = settings.cover, settings.lost_cost
    if number(cover, "The cover", high=100) <= 0:
        raise InputError(f"The cover is {cover:g}, which leaves no stock. Use one such as 1.25.")
    if lost_cost is not None:
        lost_cost = number(lost_cost, "The cost of an unshipped unit", 0, LARGEST)
    return replace(
        settings,
        warehouses=sites,
        cover=float(cover),
        split=_checked_split(settings.split, sites),
        futures=whole_number(settings.futures, "The number of futures", 1, MOST_FUTURES),
        lost_cost=lost_cost,
    )


def _checked_split(split: str | None, sites: tuple[Warehouse, ...]) -> str:
    stocked = any(site.units for site in sites)
    if split is None:
        return "given" if stocked else "nearest"
    if not isinstance(split, str) or split not in SPLITS:
        raise InputError(f"The split is {shown(split)}. Choose from {', '.join(SPLITS)}.")
    if split == "given" and not stocked:
        raise InputError("No warehouse has stock to go by. Give each its stock, or split by nearest demand.")
    return split
