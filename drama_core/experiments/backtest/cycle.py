"""Orders as the router takes them. Every unit ships while its stock lasts, so all policies ship the same."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats, Ints
from drama_core.experiments.backtest.forecast import Forecast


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
