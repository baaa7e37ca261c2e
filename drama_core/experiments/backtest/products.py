"""A stock for each product or category, and its forecast. Nothing here reads a later order.

A product's futures keep the sizes of its own past orders. Their places are its own or any product's, in a
proportion that depends on how much history it has and on how much the products' geographies differ.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core.experiments.backtest.forecast import MOST_ITEMS, Outlook, daily_rates, first_remembered_day
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN, Log
from drama_core.experiments.backtest.product_volumes import YEAR, expected_volumes, quantiles

FEWEST_ORDERS = CYCLES_TO_LEARN  # in the three cycles before: one a cycle
MOST_STOCKS = 2000
ITEMS_FOR_ALL, FEWEST_ITEMS = 40_000, 40
ORDERS_AN_ITEM = 8  # in the sample from which futures are cut
MOST_SAMPLED_UNITS = 200_000
REPLAN_SHARE = 1 / 3
REMEMBERED_YEARS = 3


class Shared(NamedTuple):
    """What the products of one cycle have in common."""

    log: Log
    cycle: int
    seed: int
    past: range  # the remembered rows of the log
    rate_variance: float
    day_shares: Floats  # for each row of the cycle, the share of its day's demand that is thought to be over
    most_items: int


@dataclass(frozen=True, eq=False)
class ProductForecast:
    """`past` and `rows` are its rows of the log, before the cycle and in it."""

    name: str
    shared: Shared
    past: Ints
    rows: Ints
    usual_volume: float
    means: Floats
    order_size: float
    own_share: float

    @cached_property
    def places(self) -> Ints:
        return self.shared.log.places_of(self.rows)

    @property
    def history(self) -> Ints:
        return self.shared.log.places_of(self.past)

    def at_start(self) -> Outlook:
        def to_come(units: Ints, count: int) -> Floats:
            return self._quantiles(self.means[:1], count) - units[:, None]

        return Outlook(slice(0, 0), self._position, self._sample, to_come, self.shared.most_items)

    def outlooks(self, stock: int) -> Iterator[Outlook]:
        """One is enough for a small stock, since its volumes follow the date."""
        most_items = self.shared.most_items
        now, end = 0, min(stock, len(self.places))
        while now < end:
            stop = min(end, now + max(4 * most_items, int(REPLAN_SHARE * (stock - now))))
            to_come = partial(self._to_come, stock, now)
            yield Outlook(
                slice(now, stop), self._position + now, self._sample, to_come, most_items, may_grow=True
            )
            now = stop

    def _to_come(self, stock: int, first: int, units: Ints, count: int) -> Floats:
        """An order's size is known when it comes, so all of its units face the demand after it."""
        log, cycle = self.shared.log, self.shared.cycle
        ends = np.cumsum(log.quantities[self.rows])
        orders = np.searchsorted(ends, first + units, side="right")
        rows = self.rows[orders]
        elapsed = log.days[rows] - cycle * log.cycle_days
        over = self.shared.day_shares[rows - self.shared.past.stop] / (log.cycle_days - elapsed)
        later = self._quantiles(self.means[elapsed] * (1 - over), count)
        return 1 + np.minimum(later.round(), np.maximum(stock - ends[orders], 0)[:, None])

    def _quantiles(self, means: Floats, count: int) -> Floats:
        return quantiles(means, self.order_size, self.shared.rate_variance, count)

    @property
    def _position(self) -> int:
        log = self.shared.log
        return int(log.firsts[self.past[-1] if len(self.past) else self.shared.past.stop])

    @cached_property
    def _sample(self) -> Ints:
        """The units of invented orders."""
        log, everyone = self.shared.log, self.shared.past
        rng = np.random.default_rng([self.shared.seed, self.shared.cycle, self._position])
        count = max(
            min(ORDERS_AN_ITEM * self.shared.most_items, int(MOST_SAMPLED_UNITS / self.order_size)), 1
        )
        own = self.past[rng.integers(len(self.past), size=count)]
        borrowed = rng.integers(everyone.start, everyone.stop, size=count)
        located = np.where(rng.random(count) < self.own_share, own, borrowed)
        return np.repeat(log.locations[log.firsts[located]], log.quantities[own])


def product_forecasts(log: Log, cycle: int, regions: Ints, seed: int) -> Iterator[ProductForecast]:
    """One for each product with a stock of its own, and a last one for all the others.

    `regions` is each place's cheapest warehouse.
    """
    today = cycle * log.cycle_days
    days = [first_remembered_day(log, today), today - CYCLES_TO_LEARN * log.cycle_days, today]
    since, recent, now, end = np.searchsorted(log.days, [*days, today + log.cycle_days]).tolist()
    stocked = _stocked(log, slice(recent, now))
    count = len(stocked) + 1
    stock_of_product = np.full(len(log.names), count - 1)
    stock_of_product[stocked] = np.arange(len(stocked))
    stocks = stock_of_product[log.products[:end]]

    def sums(rows: slice, weights: Ints) -> Floats:
        return np.bincount(stocks[rows], weights, count).astype(float)

    past = slice(since, now)
    quantities = log.quantities[past]
    order_sizes = np.maximum(sums(past, quantities**2) / np.maximum(sums(past, quantities), 1), 1)
    usual = sums(slice(recent, now), log.quantities[recent:now]) / CYCLES_TO_LEARN
    volumes = expected_volumes(_before_day(log, cycle, stocks, count), order_sizes, log.cycle_days)
    own_shares = own_geography(stocks[past], regions[log.locations[log.firsts[past]]], count)
    most_items = most_items_for(count)
    day_shares = _day_shares(log, cycle, slice(now, end))
    shared = Shared(log, cycle, seed, range(since, now), volumes.rate_variance, day_shares, most_items)
    names = [*(log.names[product] for product in stocked), ""]
    rows = zip(
        _rows_by_stock(stocks, past, count), _rows_by_stock(stocks, slice(now, end), count), strict=True
    )
    for k, (before, during) in enumerate(rows):
        figures = float(usual[k]), volumes.means[k], float(order_sizes[k]), float(own_shares[k])
        yield ProductForecast(names[k], shared, before, during, *figures)


def most_items_for(stocks: int) -> int:
    """Many products get coarser futures, which bounds the time."""
    return int(np.clip(ITEMS_FOR_ALL // stocks, FEWEST_ITEMS, MOST_ITEMS))


def _stocked(log: Log, recent: slice) -> Ints:
    """The products that were ordered often enough. Orders with no name are left to the shared stock."""
    orders = np.bincount(log.products[recent], minlength=len(log.names))
    if "" in log.names:
        orders[log.names.index("")] = 0
    busiest = np.argsort(-orders, kind="stable")[:MOST_STOCKS]
    return np.sort(busiest[orders[busiest] >= FEWEST_ORDERS])


def _rows_by_stock(stocks: Ints, rows: slice, count: int) -> list[Ints]:
    ends = np.cumsum(np.bincount(stocks[rows], minlength=count))
    return np.split(rows.start + np.argsort(stocks[rows].astype(np.int16), kind="stable"), ends[:-1])


def _before_day(log: Log, cycle: int, stocks: Ints, count: int) -> Floats:
    """Each stock's units before each day, from a few years back to the end of this cycle."""
    cycles = min(cycle, max(REMEMBERED_YEARS * YEAR // log.cycle_days, CYCLES_TO_LEARN))
    first_day = (cycle - cycles) * log.cycle_days
    width = (cycles + 1) * log.cycle_days + 1
    rows = slice(int(np.searchsorted(log.days, first_day)), len(stocks))
    cells = stocks[rows] * width + log.days[rows] - first_day + 1
    daily = np.bincount(cells, log.quantities[rows], count * width).reshape(count, width)
    return daily.cumsum(axis=1, dtype=float)


def _day_shares(log: Log, cycle: int, rows: slice) -> Floats:
    """All products' orders so far today tell the time, even in a log that has only dates."""
    days = log.days[rows]
    so_far = log.firsts[1:][rows] - log.before_day[days]
    rates = daily_rates(log.before_day, days, days - cycle * log.cycle_days, log.cycle_days)
    return so_far / np.maximum(rates, so_far + np.sqrt(so_far))  # however many came, a few more may


def own_geography(stocks: Ints, regions: Ints, count: int) -> Floats:
    """How much weight each stock's own past deserves against everyone's, given each order's stock and region.

    It is the posterior weight in a Dirichlet-multinomial model. The correlation between two orders of one
    product comes from how far Pearson's statistic exceeds what chance would give.
    """
    width = int(regions.max(initial=0)) + 1
    table = np.bincount(stocks * width + regions, minlength=count * width).reshape(count, -1)
    orders = table.sum(axis=1)
    table = table[orders > 0][:, table.any(axis=0)]
    if min(table.shape) < 2:
        return np.zeros(count)
    total = orders.sum()
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / total
    pearson = ((table - expected) ** 2 / expected).sum() / (table.shape[1] - 1)
    by_chance = len(table) - 1
    if_all_differ = total - (orders**2).sum() / total
    correlation = np.clip((pearson - by_chance) / max(if_all_differ - by_chance, 1), 0, 1)
    return orders * correlation / (1 + np.maximum(orders - 1, 0) * correlation)
