"""What the past says about the rest of a cycle. Nothing here reads a later order.

The daily rate is the last three cycles' mean, corrected by this cycle so far. How far to trust it is
learnt from the log: the same forecast is made for earlier days, and set against what then came.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN, Log

WEEK = 7
REMEMBERED_DAYS = 730
FEWEST_ANALOGUES = 20
RUN = 32  # consecutive past units that a future takes together, so that it keeps the lumps of real demand
MOST_ITEMS = 500


class Forecast(NamedTuple):
    """The demand on each stock in the cycle that begins on the day `start`.

    `to_come(day, so_far, stocks, count)` has a row for each of those stocks, at a moment of that day when
    `so_far` units of any product have been ordered. It holds `count` equally likely numbers of further units
    until the cycle's end.
    """

    log: Log
    start: int
    names: list[str]  # of each stock's product or category; the last is empty, and serves all others
    stock_of: Ints  # each of the log's products
    samples: Ints  # the places of units like those to come
    spans: Ints  # where each stock's part of `samples` starts and stops
    to_come: Callable[[int, Ints, Ints, int], Floats]
    most_items: int = MOST_ITEMS  # in a future; beyond that, an item stands for several units

    def sample(self, stock: int) -> Ints:
        return self.samples[slice(*self.spans[stock])]


def pooled_forecast(log: Log, start: int) -> Forecast:
    """For one stock that serves every order."""
    past = remembered(log, start)
    spans = log.firsts[None, [past.start, past.stop]]
    return Forecast(
        log, start, [""], np.zeros(1, np.int64), log.locations, spans, partial(_to_come, log, start)
    )


def remembered(log: Log, start: int) -> slice:
    """The rows of the last two years, or all earlier ones if those have none."""
    rows = log.rows(start - max(REMEMBERED_DAYS, CYCLES_TO_LEARN * log.cycle_days), start)
    return rows if rows.start < rows.stop else slice(0, rows.stop)


def daily_rates(before_day: Ints | Floats, days: Ints, elapsed: int | Ints, cycle_days: int) -> Floats:
    """The rate expected on each of `days`. The earlier cycles count as much as half a cycle of this one.

    `before_day` may have a row for each of several products.
    """
    starts = days - elapsed
    since = np.maximum(starts - CYCLES_TO_LEARN * cycle_days, 0)
    usual = (before_day[..., starts] - before_day[..., since]) / (starts - since)
    trust = cycle_days / 2
    return (before_day[..., days] - before_day[..., starts] + trust * usual) / (elapsed + trust)


def _volumes(log: Log, today: int, elapsed: int) -> Floats:
    """Equally likely totals from the start of `today` to the end of its cycle, in order."""
    days_left = log.cycle_days - elapsed
    earlier = np.arange(max(today - REMEMBERED_DAYS, elapsed + log.cycle_days), today - days_left + 1)
    same_weekday = earlier[(today - earlier) % WEEK == 0]
    earlier = same_weekday if len(same_weekday) >= FEWEST_ANALOGUES else earlier
    rates = daily_rates(log.before_day, earlier, elapsed, log.cycle_days)
    came = log.before_day[earlier + days_left] - log.before_day[earlier]
    rate = float(daily_rates(log.before_day, np.array([today]), elapsed, log.cycle_days)[0])
    if not rates.any():
        return np.array([rate * days_left])
    return np.sort(rate * came[rates > 0] / rates[rates > 0])


def _to_come(log: Log, start: int, day: int, so_far: Ints, stocks: Ints, count: int) -> Floats:
    """Evenly spread over the totals that today has not already passed."""
    totals = _volumes(log, day, day - start)
    passed = np.searchsorted(totals, so_far)[:, None]
    ranks = passed + ((np.arange(count) + 0.5) / count * (len(totals) - passed)).astype(np.int64)
    beyond = totals.take(ranks, mode="clip") - so_far[:, None]
    return np.where(
        passed < len(totals), beyond, 0.1 * so_far[:, None]
    )  # more than ever: presumably some more
