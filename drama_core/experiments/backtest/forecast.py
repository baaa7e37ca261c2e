"""What the past says about the rest of a cycle. Nothing here reads a later order.

The daily rate is the last three cycles' mean, corrected by this cycle so far. How far to trust it is
learnt from the log: the same forecast is made for earlier days, and set against what then came.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN, Log

WEEK = 7
REMEMBERED_DAYS = 730
FEWEST_ANALOGUES = 20
RUN = 32  # consecutive past units that a future takes together, so that it keeps the lumps of real demand
MOST_ITEMS = 500
REPLAN_SHARE = 0.1
FEWEST_BETWEEN_PLANS = 40


class Outlook(NamedTuple):
    """What is expected while one plan lasts.

    `to_come(units, count)` has a row for each of those units, counted from the first of this outlook. It
    holds `count` equally likely numbers of units until the cycle's end, with that unit included.
    """

    units: slice  # of the cycle's, for which the plan lasts
    position: int  # of the first of them in the whole log, which seeds the futures
    past: Ints  # the places of units like those to come
    to_come: Callable[[Ints, int], Floats]
    most_items: int = MOST_ITEMS  # in a future; beyond that, an item stands for several units
    may_grow: bool = False  # whether a later unit may expect more than the first

    def volumes(self, count: int) -> Floats:
        """`to_come` for the first unit."""
        return self.to_come(np.zeros(1, dtype=np.int64), count)[0]


class Forecast(Protocol):
    """The demand on one stock in one cycle."""

    @property
    def name(self) -> str:
        """The product or category, or empty if several share the stock."""

    @property
    def places(self) -> Ints:
        """Where each unit was really ordered. A policy is shown them one at a time."""

    @property
    def history(self) -> Ints:
        """The places of the units ordered before the cycle."""

    @property
    def usual_volume(self) -> float:
        """The mean of the three cycles before."""

    def at_start(self) -> Outlook:
        """Before any order has come."""

    def outlooks(self, stock: int) -> Iterator[Outlook]:
        """One after another, until the cycle or that much stock is at an end."""


@dataclass(frozen=True, eq=False)
class PooledForecast:
    """For one stock that serves every order. It is made afresh each day, and when a tenth has gone."""

    log: Log
    cycle: int
    name: str = ""

    @property
    def _first_day(self) -> int:
        return self.cycle * self.log.cycle_days

    @property
    def places(self) -> Ints:
        return self.log.locations[self.log.units_of(self.cycle)]

    @property
    def history(self) -> Ints:
        return self._remembered(self._first_day, int(self.log.before_day[self._first_day]))

    @property
    def usual_volume(self) -> float:
        before_day = self.log.before_day
        since = self._first_day - CYCLES_TO_LEARN * self.log.cycle_days
        return float(before_day[self._first_day] - before_day[since]) / CYCLES_TO_LEARN

    def at_start(self) -> Outlook:
        to_come = partial(_still_to_come, _volumes(self.log, self._first_day, 0), 0)
        return Outlook(slice(0, 0), int(self.log.before_day[self._first_day]), self.history, to_come)

    def outlooks(self, stock: int) -> Iterator[Outlook]:
        log = self.log
        start = int(log.before_day[self._first_day])
        for elapsed in range(log.cycle_days):
            day = self._first_day + elapsed
            first = now = int(log.before_day[day])
            end = min(int(log.before_day[day + 1]), start + stock)
            totals = _volumes(log, day, elapsed) if now < end else np.empty(0)
            while now < end:
                stop = min(end, now + max(FEWEST_BETWEEN_PLANS, int(REPLAN_SHARE * (start + stock - now))))
                to_come = partial(_still_to_come, totals, now - first)
                yield Outlook(slice(now - start, stop - start), now, self._remembered(day, now), to_come)
                now = stop

    def _remembered(self, today: int, now: int) -> Ints:
        """The places of the recent units, up to the unit `now`."""
        since = int(self.log.before_day[first_remembered_day(self.log, today)])
        return self.log.locations[since if since < now else 0 : now]


def first_remembered_day(log: Log, today: int) -> int:
    return max(today - max(REMEMBERED_DAYS, CYCLES_TO_LEARN * log.cycle_days), 0)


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


def _still_to_come(totals: Floats, so_far: int, units: Ints, count: int) -> Floats:
    """Evenly spread volumes, given that `so_far` of today's total came before the first unit."""
    beyond = totals[totals >= so_far] - so_far
    if not len(beyond):  # more than ever before: presumably some more
        beyond = np.array([0.1 * so_far])
    return beyond[((np.arange(count) + 0.5) / count * len(beyond)).astype(np.int64)] - units[:, None]


def futures(past: Ints, count: int, items: int, weight: float, rng: np.random.Generator) -> Ints:
    """Rows of `items` places, each standing for `weight` units, made of runs from the past."""
    starts = rng.integers(len(past), size=(count, -(-items // RUN), 1))
    positions = starts + (weight * np.arange(RUN)).astype(np.int64)
    return past[positions.reshape(count, -1)[:, :items] % len(past)]


def evenly(past: Ints, items: int) -> Ints:
    """Places in their past proportions."""
    return past[np.linspace(0, len(past), min(items, len(past)), endpoint=False).astype(np.int64)]
