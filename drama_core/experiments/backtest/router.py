"""Ships whole orders under a policy, for a backtest and for today's orders alike.

Only the stock passes from one day to the next. Every unit ships while any of its stock is left, so all
policies ship the same units.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.errors import InputError, list_of, shown, whole_number
from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import tick
from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.backtest.any_policy import Adviser
from drama_core.experiments.backtest.forecast import Forecast, pooled_forecast
from drama_core.experiments.backtest.log import Log
from drama_core.experiments.backtest.parcels import choose
from drama_core.experiments.backtest.products import product_forecast
from drama_core.experiments.backtest.surcharges import Futures, set_surcharges
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.distances import EARTH_RADIUS, distances
from drama_core.io.fulfillment.problem import MAX_WAREHOUSES
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse, settled_order
from drama_core.policies.ce import CE
from drama_core.policies.nearest import Nearest
from drama_core.policies.rams import RAMS
from drama_core.problems.policy import Keys, Policy

MOST_FUTURES = 1000
VOLUMES_FOR_MEAN = 40
ORDERS_BETWEEN_TICKS = 500
TIE_BREAK = 1e-6  # of the dearest cost, over the longest distance: within a band, the nearer warehouse wins


class Needs(NamedTuple):
    """What each order asks of each stock, in sequence. `units` will ship, and `lost` find no stock."""

    orders: Ints  # counted from 0
    stocks: Ints
    places: Ints
    days: Ints
    so_far: Ints  # the units of any product that day, with this order's
    units: Ints
    lost: Ints

    def part(self, rows: slice) -> "Needs":
        return Needs(*(column[rows] for column in self))

    def shares(self) -> Floats:
        """Of the units that its order ships."""
        return self.units / np.maximum(np.bincount(self.orders, self.units), 1)[self.orders]

    def parcels(self, sent: Ints) -> Floats:
        """Its share of its order's."""
        counts = np.count_nonzero([np.bincount(self.orders, column) for column in sent.T], axis=0)
        return counts[self.orders] * self.shares()


class Cycle(NamedTuple):
    """Orders, and the stock that awaits them, with a row for each product and a column for each warehouse."""

    forecast: Forecast
    stock: Ints
    needs: Needs
    need_of: Ints  # each of the log's rows

    @classmethod
    def of(cls, forecast: Forecast, stock: Ints, rows: slice | None = None) -> "Cycle":
        """By default, it has all the rows of the forecast's cycle."""
        log = forecast.log
        rows = rows or log.rows(forecast.start, forecast.start + log.cycle_days)
        keys = log.orders[rows] * len(stock) + forecast.stock_of[log.products[rows]]
        keys, heads, need_of = np.unique(keys, return_index=True, return_inverse=True)
        orders, stocks = np.divmod(keys, len(stock))
        asked = np.bincount(need_of, log.quantities[rows]).astype(np.int64)
        until = pd.Series(asked).groupby(stocks).cumsum().to_numpy()
        lost = np.clip(until - stock.sum(axis=1)[stocks], 0, asked)
        days = log.days[rows][heads]
        so_far = log.firsts[np.searchsorted(log.orders, orders, side="right")] - log.before_day[days]
        needs = Needs(orders - orders[:1], stocks, log.places[rows][heads], days, so_far, asked - lost, lost)
        return cls(forecast, stock, needs, need_of)

    def by_stock(self, amounts: Floats | Ints) -> Floats:
        return np.bincount(self.needs.stocks, amounts, len(self.stock)).astype(float)


class Shelves(NamedTuple):
    """A row for each stock. It is priced afresh when the units `due` have gone."""

    stock: Ints
    surcharges: Floats
    due: Ints

    @classmethod
    def of(cls, stock: Ints) -> "Shelves":
        return cls(stock.copy(), np.zeros(stock.shape), np.zeros(len(stock), dtype=np.int64))


@dataclass(frozen=True, eq=False)
class Router:
    """`costs` is place x warehouse. Every array has the warehouses as in `sites`, however they were listed.

    Policies decide by `ranked`, which breaks ties by distance and is in units of the `dearest` cost.
    """

    places: Demand
    warehouses: tuple[Warehouse, ...]
    sites: tuple[Warehouse, ...]
    costs: Floats
    ranked: Floats
    dearest: float
    per_parcel: float
    seed: int

    @classmethod
    def of(
        cls,
        places: Demand,
        listed: tuple[Warehouse, ...],
        rates: Rates | None,
        unit: str,
        metric: str,
        seed: int,
    ) -> "Router":
        if not isinstance(rates, Rates | None):
            raise InputError(f"The rates are {shown(rates)}. Give dc.Rates(...), or none for plain distance.")
        sites = tuple(listed[k] for k in settled_order(listed))
        apart = distances(places, sites, metric, unit)
        rates = rates or Rates(per_distance=1)
        # Scales come from the size of the Earth, not from the log, whose later orders must change nothing.
        longest = 2 * np.pi * EARTH_RADIUS[unit]
        limits = [limit for limit in rates.limits if limit < longest]
        dearest = float(rates.cost(np.array([longest, *limits])).max()) or 1.0
        costs = rates.cost(apart)
        ranked = np.ascontiguousarray(costs / dearest + TIE_BREAK * apart / longest)
        seed = whole_number(seed, "The seed", 0, MAX_SEED)
        return cls(places, listed, sites, costs, ranked, dearest, float(rates.per_parcel), seed)

    @cached_property
    def gains(self) -> Floats:
        return gains_of(self.ranked)

    @cached_property
    def cheapest(self) -> Ints:
        return self.ranked.argmin(axis=1)

    @cached_property
    def listed(self) -> Ints:
        """The column of each of `warehouses`."""
        return np.argsort(settled_order(self.warehouses))

    def forecast(self, log: Log, start: int, by: str | None, stocked: list[str] | None = None) -> Forecast:
        if by is None:
            return pooled_forecast(log, start)
        return product_forecast(log, start, self.cheapest, self.seed, stocked)

    def cost(self, needs: Needs, sent: Ints) -> Floats:
        """Of each need, with its share of its order's parcels."""
        return (sent * self.costs[needs.places]).sum(axis=1) + self.per_parcel * needs.parcels(sent)

    def ship(self, policy: Policy, cycle: Cycle) -> Ints:
        """The units that each warehouse sends for each need."""
        forecast, needs, shelves = cycle.forecast, cycle.needs, Shelves.of(cycle.stock)
        sent = np.zeros((len(needs.units), len(self.sites)), dtype=np.int64)
        if policy == Nearest():
            self._ship(forecast, needs, shelves, sent)
            return sent
        for day in _runs(needs.days):
            today = needs.part(day)
            if not futures_of(policy):
                self._ask(policy, forecast, today, shelves, sent[day])
                continue
            shelves.due[:] = 0
            for rows in _runs(today.orders // ORDERS_BETWEEN_TICKS):
                tick()
                part = today.part(rows)
                outlook = self._outlook(policy, forecast, int(part.days[0]), part.so_far, part.stocks)
                self._ship(forecast, part, shelves, sent[day][rows], outlook)
        return sent

    def surcharges(self, policy: Policy, forecast: Forecast, stock: Ints, day: int, so_far: int) -> Floats:
        """In money or distance, from 0 at the cheapest. They are NaN for a policy that has none in advance."""
        found = np.full(stock.shape, 0.0 if policy == Nearest() or futures_of(policy) else np.nan)
        if futures_of(policy):
            stocks = np.arange(len(stock))
            futures, volumes = self._outlook(policy, forecast, day, np.full(len(stock), so_far), stocks)
            for k in np.flatnonzero(stock.any(axis=1)):
                tick()
                set_surcharges(futures, k, volumes[k], stock[k].sum() - 1, stock[k], found[k])
                found[k, stock[k] > 0] -= found[k, stock[k] > 0].min()
        return (self.dearest * found).round(9)

    def _outlook(
        self, policy: Policy, forecast: Forecast, day: int, so_far: Ints, stocks: Ints
    ) -> tuple[Futures, Ints]:
        is_mean = policy == CE()
        to_come = forecast.to_come(day, so_far, stocks, futures_of(policy))
        volumes = (to_come.mean(axis=1, keepdims=True) if is_mean else to_come).round().astype(np.int64)
        return Futures.of(self.gains, forecast, is_mean, self.seed, day, int(volumes.max())), volumes

    def _ship(
        self,
        forecast: Forecast,
        needs: Needs,
        shelves: Shelves,
        sent: Ints,
        outlook: tuple[Futures, Ints] | None = None,
    ) -> None:
        """Without an outlook, the surcharges stay as they are."""
        outlook = outlook or (
            Futures.of(self.gains, forecast, False, 0, 0, 0),
            np.zeros((0, 0), dtype=np.int64),
        )
        room = np.zeros(sent.shape), np.zeros_like(sent), np.zeros((len(self.sites) + 2, 3), dtype=np.int64)
        _ship_orders(*outlook, needs, shelves, self.ranked, self.per_parcel / self.dearest, *room, sent)

    def _ask(self, policy: Policy, forecast: Forecast, today: Needs, shelves: Shelves, sent: Ints) -> None:
        day, advisers = int(today.days[0]), {}
        for rows in _runs(today.orders):
            tick()
            order = today.part(rows)
            fills = (shelves.stock[order.stocks] >= order.units[:, None]).all(axis=0)
            for k, units in zip(order.stocks[order.units > 0], order.units[order.units > 0], strict=True):
                stock = shelves.stock[k]
                if k not in advisers:
                    volume = units + forecast.to_come(day, order.so_far[:1], k[None], VOLUMES_FOR_MEAN).mean()
                    arrivals = np.repeat(today.places, today.units * (today.stocks == k))
                    setting = self.places, self.warehouses, self.dearest * self.ranked, stock
                    keys = Keys.of(self.seed, int(forecast.log.before_day[day] + order.so_far[0]))
                    advisers[k] = Adviser(policy, keys, *setting, forecast.sample(k), volume, arrivals)
                allowed = fills if fills.any() else stock > 0
                shelves.surcharges[k] = advisers[k].surcharges(
                    self.ranked[order.places[0]], units, stock, allowed
                )
            self._ship(forecast, order, shelves, sent[rows])


@kernel
def _ship_orders(
    futures: Futures,
    volumes: Ints,
    needs: Needs,
    shelves: Shelves,
    costs: Floats,
    parcel: float,
    prices: Floats,
    held: Ints,
    stack: Ints,
    sent: Ints,
) -> None:
    stock, surcharges, due = shelves
    first, count = 0, sent.shape[0]
    for need in range(count):
        k, units, total = needs.stocks[need], needs.units[need], 0
        for site in range(stock.shape[1]):
            held[need, site] = stock[k, site]
            total += stock[k, site]
        if volumes.shape[0] and units and due[k] <= 0:
            due[k] = set_surcharges(futures, k, volumes[need], total - units, stock[k], surcharges[k])
        due[k] -= units
        for site in range(stock.shape[1]):
            prices[need, site] = costs[needs.places[need], site] + surcharges[k, site]
        if need + 1 == count or needs.orders[need + 1] != needs.orders[need]:
            order = slice(first, need + 1)
            choose(prices[order], needs.units[order], held[order], parcel, stack, sent[order])
            for line in range(first, need + 1):
                for site in range(stock.shape[1]):
                    stock[needs.stocks[line], site] -= sent[line, site]
            first = need + 1


def _runs(labels: Ints) -> Iterator[slice]:
    """The stretches over which rising labels stay the same."""
    edges = [*np.flatnonzero(np.diff(labels, prepend=-1)).tolist(), len(labels)]
    return (slice(*pair) for pair in pairwise(edges))


def futures_of(policy: Policy) -> int:
    """The volumes that CE or a RAMS that sets nothing else looks at, or 0 for any other policy."""
    if policy == CE():
        return VOLUMES_FOR_MEAN
    if not isinstance(policy, RAMS) or not isinstance(policy.futures, int | np.integer):
        return 0
    if policy not in (RAMS(policy.futures), RAMS(policy.futures, kept=True)):
        return 0
    return whole_number(policy.futures, "The number of futures", 1, MOST_FUTURES)


def gains_of(costs: Floats) -> Floats:
    """Costs of up to 1, as the solver takes them. Not shipping is worse than any chain of reroutings."""
    gains = np.zeros((len(costs) + 1, costs.shape[1] + 1))
    gains[:-1, 0] = -2.0 * (costs.shape[1] + 1)
    gains[:-1, 1:] = -costs
    return gains


def checked_sites(warehouses: Sequence[Warehouse], fewest: int, job: str) -> tuple[Warehouse, ...]:
    sites = tuple(list_of(warehouses, Warehouse, "The warehouses"))
    if not fewest <= len(sites) <= MAX_WAREHOUSES:
        raise InputError(
            f"{job} chooses among {fewest} to {MAX_WAREHOUSES} warehouses, and there are {len(sites)}. Give "
            "that many."
        )
    if len({site.name for site in sites}) < len(sites):
        raise InputError("Two warehouses have the same name. Rename or remove one.")
    return sites
