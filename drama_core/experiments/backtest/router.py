"""Ships whole orders under a policy, for a backtest and for today's orders alike.

Only the stock passes from one day to the next.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, list_of, shown, whole_number
from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import tick
from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.backtest.any_policy import Adviser
from drama_core.experiments.backtest.cycle import Cycle, Needs
from drama_core.experiments.backtest.forecast import Forecast, pooled_forecast
from drama_core.experiments.backtest.log import Log
from drama_core.experiments.backtest.products import product_forecast
from drama_core.experiments.backtest.shipping import Shelves, set_surcharges, ship
from drama_core.experiments.backtest.worth import Futures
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
ITEMS_FOR_ALL_FUTURES = 80  # so many stocks that futures are coarser than this also get fewer
ORDERS_BETWEEN_TICKS = 500
TIE_BREAK = 1e-6  # of the dearest cost, over the longest distance: within a band, the nearer warehouse wins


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
        forecast, needs, shelves = (
            cycle.forecast,
            cycle.needs,
            self._shelves(policy, cycle.forecast, cycle.stock),
        )
        sent = np.zeros((len(needs.units), len(self.sites)), dtype=np.int64)
        if policy == Nearest():
            ship(needs, shelves, *self._no_outlook(forecast), sent)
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
                ship(part, shelves, *outlook, sent[day][rows])
        return sent

    def surcharges(self, policy: Policy, forecast: Forecast, stock: Ints, day: int, so_far: int) -> Floats:
        """On one unit, in money or distance, from 0 at the cheapest. NaN if there are none in advance."""
        if not futures_of(policy):
            return np.full(stock.shape, 0.0 if policy == Nearest() else np.nan)
        shelves, stocks = self._shelves(policy, forecast, stock), np.arange(len(stock))
        futures, volumes = self._outlook(policy, forecast, day, np.full(len(stock), so_far), stocks)
        for k in stocks[stock.any(axis=1)]:
            tick()
            set_surcharges(shelves, futures, volumes[k], k, 1)
            shelves.surcharges[k, stock[k] > 0] -= shelves.surcharges[k, stock[k] > 0].min()
        return (self.dearest * shelves.surcharges).round(9)

    def _outlook(
        self, policy: Policy, forecast: Forecast, day: int, so_far: Ints, stocks: Ints
    ) -> tuple[Futures, Ints]:
        is_mean = policy == CE()
        count = math.ceil(futures_of(policy) * min(forecast.most_items / ITEMS_FOR_ALL_FUTURES, 1))
        to_come = forecast.to_come(day, so_far, stocks, count)
        volumes = (to_come.mean(axis=1, keepdims=True) if is_mean else to_come).round().astype(np.int64)
        return Futures.of(self.gains, forecast, is_mean, self.seed, day, int(volumes.max())), volumes

    def _no_outlook(self, forecast: Forecast) -> tuple[Futures, Ints]:
        return Futures.of(self.gains, forecast, False, 0, 0, 0), np.zeros((0, 0), dtype=np.int64)

    def _shelves(self, policy: Policy, forecast: Forecast, stock: Ints) -> Shelves:
        return Shelves.of(
            forecast, stock, self.ranked, self.per_parcel / self.dearest, isinstance(policy, RAMS)
        )

    def _ask(self, policy: Policy, forecast: Forecast, today: Needs, shelves: Shelves, sent: Ints) -> None:
        day, advisers = int(today.days[0]), {}
        for rows in _runs(today.orders):
            tick()
            order = today.part(rows)
            fills = (shelves.stock[order.stocks] - order.units[:, None]).min(axis=0) >= 0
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
            ship(order, shelves, *self._no_outlook(forecast), sent[rows])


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
