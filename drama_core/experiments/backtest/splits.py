"""The parcels that taking some units adds to later orders, which RAMS charges for.

Each future is shipped order by order, with and without those units. An order's size and other lines are
those of a real past order, and the other lines can come from wherever they are in stock at present.
"""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import inlined, kernel
from drama_core._utils.randomness import substream
from drama_core.experiments.backtest.cycle import Needs
from drama_core.experiments.backtest.forecast import MOST_ITEMS
from drama_core.experiments.backtest.parcels import TIE_TOLERANCE
from drama_core.experiments.backtest.worth import Futures

FEWEST_OWN = 20  # a stock with fewer past orders borrows everyone's
FUTURES_A_VOLUME = 4  # since splits are rare. It is thinned as the items are


class Baskets(NamedTuple):
    """What past orders asked of each stock, and the room to ship a future."""

    past: Needs
    by_stock: Ints
    spans: Ints  # of `by_stock`, for each stock
    sizes: Floats  # each stock's mean units an order
    alone: Floats  # the share of its orders that need no other stock
    later: Floats  # parcels, by the warehouse that is drawn on
    left: Ints
    tally: Floats

    @classmethod
    def of(cls, past: Needs, stocks: int, sites: int) -> "Baskets":
        counts, by_stock = np.bincount(past.stocks, minlength=stocks), np.argsort(past.stocks, kind="stable")
        spans = np.column_stack([counts.cumsum() - counts, counts.cumsum()])
        spans[counts < FEWEST_OWN] = 0, len(by_stock)
        sizes, alone = (
            (np.diff(np.append(0, each[by_stock].cumsum())[spans]) / np.maximum(np.diff(spans), 1)).ravel()
            for each in (past.units, np.bincount(past.orders)[past.orders] == 1)
        )
        room = np.zeros(sites), np.zeros((sites + 1, sites), dtype=np.int64), np.zeros((2, sites))
        return cls(past, by_stock, spans, sizes, alone, *room)


@kernel
def foresee(
    futures: Futures, baskets: Baskets, costs: Floats, k: Index, units: int, volumes: Ints, stock: Ints
) -> None:
    """Set `baskets.later` for each of these units of stock k, relative to the warehouses' mean.

    The estimate is shrunk by the share of its square that is sampling noise.
    """
    added, sums, squares = baskets.tally[0], baskets.later, baskets.tally[1]
    sites, stocked, signal, noise = stock.shape[1], 0, 0.0, 0.0
    for site in range(sites):
        stocked, sums[site], squares[site] = stocked + (stock[k, site] > 0), 0.0, 0.0
    count = volumes.shape[0] * max(FUTURES_A_VOLUME * futures.most_items // MOST_ITEMS, 1)
    for number in range(count if stocked > 1 else 0):
        volume = volumes[number % volumes.shape[0]]
        _ship_future(futures, baskets, costs, k, units, volume, stock, substream(futures.key, number), added)
        common = 0.0
        for site in range(sites):
            added[site] /= max(min(units, stock[k, site]), 1)
            common += added[site] / stocked
        for site in range(sites):
            difference = added[site] - common if stock[k, site] else 0.0
            sums[site] += difference
            squares[site] += difference**2
    for site in range(sites):
        signal, noise = signal + sums[site] ** 2, noise + squares[site] - sums[site] ** 2 / count
    for site in range(sites):
        sums[site] *= (1 - noise / signal) / count if signal > max(noise, 0.0) else 0.0


@kernel
def _ship_future(
    futures: Futures,
    baskets: Baskets,
    costs: Floats,
    k: Index,
    units: int,
    volume: Index,
    stock: Ints,
    key: int,
    added: Floats,
) -> None:
    sites, left, most, done = stock.shape[1], baskets.left, -units, 0
    for site in range(sites):
        most, added[site] = most + stock[k, site], 0.0
        for start in range(sites + 1):  # the last takes nothing
            left[start, site] = max(stock[k, site] - (units if site == start else 0), 0)
    for turn in range(most):
        need = baskets.by_stock[_pick(baskets.spans, k, substream(key, 2 * turn))]
        if done == most or done + baskets.past.units[need] / 2 > volume:
            break
        size = min(baskets.past.units[need], most - done)
        done += size
        place = futures.samples[_pick(futures.spans, k, substream(key, 2 * turn + 1))]
        homes = _homes(baskets.past, need, k, stock)
        usual = _parcels(costs[place], size, homes, left[sites])
        for site in range(sites):
            if stock[k, site]:
                added[site] += _parcels(costs[place], size, homes, left[site]) - usual


@inlined
def _pick(spans: Ints, k: Index, draw: int) -> int:
    return spans[k, 0] + ((draw >> 32) * (spans[k, 1] - spans[k, 0]) >> 31)


@inlined
def _homes(past: Needs, need: Index, k: Index, stock: Ints) -> int:
    """A bit for each warehouse that has the order's other lines, or as many as can ship together."""
    line, homes = need, -1
    while line and past.orders[line - 1] == past.orders[need]:
        line -= 1
    while line < past.orders.shape[0] and past.orders[line] == past.orders[need]:
        fills = 0
        for site in range(stock.shape[1]):
            fills |= (stock[past.stocks[line], site] >= past.units[line]) << site
        if line != need and past.stocks[line] != k and homes & fills:
            homes &= fills
        line += 1
    return homes


@inlined
def _parcels(costs: Floats, size: int, homes: int, left: Ints) -> int:
    """Ship a line from the nearest home that can fill it, or else in few parcels. Count the order's."""
    parcels = 0
    while size:
        best, least = 0, np.inf
        for site in range(left.shape[0]):
            rank = costs[site] + 4 * max(size - left[site], 0) + 2 * (1 - (homes >> site & 1))
            if left[site] and rank < least - TIE_TOLERANCE:
                best, least = site, rank
        taken = min(size, left[best])
        left[best], size, parcels = left[best] - taken, size - taken, parcels + 1
        homes = -1 if homes >> best & 1 else homes
    return parcels + (homes != -1)
