"""The router's compiled loop: price an order's stocks, choose its warehouses, and take the units."""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import kernel
from drama_core.experiments.backtest.cycle import Cycle, Needs
from drama_core.experiments.backtest.forecast import Forecast, remembered
from drama_core.experiments.backtest.parcels import choose
from drama_core.experiments.backtest.splits import Baskets, foresee
from drama_core.experiments.backtest.worth import Futures, set_worth

MOST_BASKET_ROWS = 100_000
HALF_WORTH_ORDERS = 15  # with about so many to come, whole orders can realise half of a plan's worth
FORESEEN_ORDERS = 25  # with more to come, splits are too far off to tell the warehouses apart


class Shelves(NamedTuple):
    """A row for each stock. Its `worth` is found afresh when the units `due` have gone."""

    stock: Ints
    worth: Floats
    surcharges: Floats
    due: Ints
    baskets: Baskets
    costs: Floats  # place x warehouse
    parcel: float

    @classmethod
    def of(cls, forecast: Forecast, stock: Ints, costs: Floats, parcel: float, foresees: bool) -> "Shelves":
        """Only a policy that `foresees` whole orders is given past ones."""
        past = remembered(forecast.log, forecast.start)
        rows = slice(max(past.start, past.stop - foresees * MOST_BASKET_ROWS), past.stop)
        needs = Cycle.of(forecast, stock, rows).needs
        baskets = Baskets.of(needs._replace(units=needs.units + needs.lost), *stock.shape)
        room = np.zeros(stock.shape), np.zeros(stock.shape), np.zeros(len(stock), dtype=np.int64)
        return cls(stock.copy(), *room, baskets, costs, parcel)


def ship(needs: Needs, shelves: Shelves, futures: Futures, volumes: Ints, sent: Ints) -> None:
    """Fill in `sent`. Without `volumes` for each need, the surcharges stay as they are."""
    stack = np.zeros((sent.shape[1] + 2, 3), dtype=np.int64)
    _ship(needs, shelves, futures, volumes, np.zeros(sent.shape), np.zeros_like(sent), stack, sent)


@kernel
def _ship(
    needs: Needs,
    shelves: Shelves,
    futures: Futures,
    volumes: Ints,
    prices: Floats,
    held: Ints,
    stack: Ints,
    sent: Ints,
) -> None:
    first, count, sites = 0, sent.shape[0], sent.shape[1]
    for need in range(count):
        k, units = needs.stocks[need], needs.units[need]
        if volumes.shape[0] and units:
            set_surcharges(shelves, futures, volumes[need], k, units)
        for site in range(sites):
            held[need, site] = shelves.stock[k, site]
            prices[need, site] = shelves.costs[needs.places[need], site] + shelves.surcharges[k, site]
        if need + 1 == count or needs.orders[need + 1] != needs.orders[need]:
            order = slice(first, need + 1)
            choose(prices[order], needs.units[order], held[order], shelves.parcel, stack, sent[order])
            for line in range(first, need + 1):
                for site in range(sites):
                    shelves.stock[needs.stocks[line], site] -= sent[line, site]
            first = need + 1


@kernel
def set_surcharges(shelves: Shelves, futures: Futures, volumes: Ints, k: Index, units: int) -> None:
    """Those of stock k, for an order of so many units."""
    stock, baskets, most, to_come = shelves.stock, shelves.baskets, -units, 0.0
    for site in range(stock.shape[1]):
        most += stock[k, site]
    for number in range(volumes.shape[0]):
        to_come += min(volumes[number], most) / volumes.shape[0]
    if shelves.due[k] <= 0:
        shelves.due[k] = set_worth(futures, k, volumes, most, stock[k], shelves.worth[k])
    shelves.due[k] -= units
    # A plan divides orders at will, which gains it nothing if they are single units.
    lumps = HALF_WORTH_ORDERS * (baskets.sizes[k] - baskets.alone[k])
    for site in range(stock.shape[1]):
        shelves.surcharges[k, site] = shelves.worth[k, site] * (to_come / (to_come + lumps) if lumps else 1.0)
    if shelves.parcel and lumps and to_come < FORESEEN_ORDERS * baskets.sizes[k]:
        foresee(futures, baskets, shelves.costs, k, units, volumes, stock)
        for site in range(stock.shape[1]):
            shelves.surcharges[k, site] += shelves.parcel * baskets.later[site]
