"""A stock for each product or category, and its forecast. Nothing here reads a later order.

A product's futures keep the sizes of its own past orders. Their places are its own or any product's, in a
proportion that depends on how much history it has and on how much the products' geographies differ.
"""

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core.experiments.backtest.forecast import MOST_ITEMS, Forecast, daily_rates, remembered
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN, Log
from drama_core.experiments.backtest.product_volumes import YEAR, expected_volumes, quantiles

FEWEST_ORDERS = CYCLES_TO_LEARN  # in the three cycles before: one a cycle
MOST_STOCKS = 2000
ITEMS_FOR_ALL, FEWEST_ITEMS = 40_000, 40
ORDERS_AN_ITEM = 8  # in the sample from which futures are cut
MOST_SAMPLED_UNITS = 200_000
REMEMBERED_YEARS = 3


def product_forecast(
    log: Log, start: int, regions: Ints, seed: int, stocked: list[str] | None = None
) -> Forecast:
    """For a stock of each busy product, or else of each that is `stocked`, and a last one for the others.

    `regions` is each place's cheapest warehouse. A product that is not busy has its share of the forecast
    for all together, and one with no history has an average share.
    """
    past = remembered(log, start)
    busy = _busy(log, log.rows(start - CYCLES_TO_LEARN * log.cycle_days, start))
    count = len(busy) + 1
    group_of = np.full(len(log.names), count - 1)
    group_of[busy] = np.arange(len(busy))
    groups, quantities = group_of[log.products[past]], log.quantities[past]
    squares, units = (np.bincount(groups, quantities**power, count) for power in (2, 1))
    sizes = np.maximum(np.append(squares, squares.sum()) / np.maximum(np.append(units, units.sum()), 1), 1)
    volumes = expected_volumes(_before_day(log, start, group_of, count), sizes[:-1], log.cycle_days)
    means = np.vstack([volumes.means, volumes.means.sum(axis=0)])
    most_items = most_items_for(count)
    rng = np.random.default_rng([seed, start])
    samples, spans = _samples(log, past, groups, sizes, regions, most_items, rng)

    names, stock_of = [log.names[product] for product in busy], group_of
    sources, shares = np.arange(count), np.ones(count)
    if stocked is not None:
        own = {name: group for group, name in enumerate(names)}
        ordered = np.bincount(log.products[past], quantities, len(log.names)) / quantities.sum()
        known = {name: share for name, share in zip(log.names, ordered, strict=True) if share}
        average = 1 / max(len(known), len(stocked))
        sources = np.array([own.get(name, count) for name in [*stocked, ""]])
        shares = np.where(sources < count, 1.0, [known.get(name, average) for name in [*stocked, ""]])
        positions = {name: stock for stock, name in enumerate(stocked)}
        names, stock_of = stocked, np.array([positions.get(name, len(stocked)) for name in log.names])

    def to_come(day: int, so_far: Ints, stocks: Ints, futures: int) -> Floats:
        """All products' orders so far today tell the time, even in a log that has only dates."""
        elapsed = day - start
        rate = daily_rates(log.before_day, np.array([day]), elapsed, log.cycle_days) if so_far.any() else 1
        over = so_far / np.maximum(rate, so_far + np.sqrt(so_far))  # however many came, a few more may
        later = shares[stocks] * means[sources[stocks], elapsed] * (1 - over / (log.cycle_days - elapsed))
        return quantiles(later, sizes[sources[stocks]], volumes.rate_variance, futures)

    return Forecast(log, start, [*names, ""], stock_of, samples, spans[sources], to_come, most_items)


def _samples(
    log: Log,
    past: slice,
    groups: Ints,
    sizes: Floats,
    regions: Ints,
    most_items: int,
    rng: np.random.Generator,
) -> tuple[Ints, Ints]:
    """The units of invented orders for each group and then for everyone, and where each part lies."""
    count, places, quantities = len(sizes) - 1, log.places[past], log.quantities[past]
    own_shares = np.append(own_geography(groups, regions[places], count), 0)
    ends = np.cumsum(np.bincount(groups, minlength=count))
    parts = []
    for rows, size, share in zip(
        np.split(np.argsort(groups.astype(np.int16), kind="stable"), ends), sizes, own_shares, strict=True
    ):
        orders = max(min(ORDERS_AN_ITEM * most_items, int(MOST_SAMPLED_UNITS / size)), 1)
        borrowed = rng.integers(len(groups), size=orders)
        own = rows[rng.integers(len(rows), size=orders)] if len(rows) else borrowed
        located = np.where(rng.random(orders) < share, own, borrowed)
        parts.append(np.repeat(places[located].astype(np.int32), quantities[own]))
    edges = np.cumsum([0, *map(len, parts)])
    return np.concatenate(parts), np.column_stack([edges[:-1], edges[1:]])


def most_items_for(stocks: int) -> int:
    """Many products get coarser futures, which bounds the time."""
    return int(np.clip(ITEMS_FOR_ALL // stocks, FEWEST_ITEMS, MOST_ITEMS))


def _busy(log: Log, recent: slice) -> Ints:
    """The products that were ordered often enough. Orders with no name are left to the shared stock."""
    orders = np.bincount(log.products[recent], minlength=len(log.names))
    if "" in log.names:
        orders[log.names.index("")] = 0
    # Ties go by when they were ordered, so that their names do not decide which gets a remainder.
    times = np.bincount(
        log.products[recent], np.sqrt(log.orders[recent]) * log.quantities[recent], len(orders)
    )
    busiest = np.lexsort((times, -orders))[:MOST_STOCKS]
    return busiest[orders[busiest] >= FEWEST_ORDERS]


def _before_day(log: Log, start: int, group_of: Ints, count: int) -> Floats:
    """Each group's units before each day, from a few years back to the end of this cycle."""
    cycles = min(start // log.cycle_days, max(REMEMBERED_YEARS * YEAR // log.cycle_days, CYCLES_TO_LEARN))
    first_day = start - cycles * log.cycle_days
    width = (cycles + 1) * log.cycle_days + 1
    rows = log.rows(first_day, start + log.cycle_days)
    cells = group_of[log.products[rows]] * width + log.days[rows] - first_day + 1
    daily = np.bincount(cells, log.quantities[rows], count * width).reshape(count, width)
    return daily.cumsum(axis=1, dtype=float)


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
