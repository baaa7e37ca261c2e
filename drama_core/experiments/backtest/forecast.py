"""What the past says about the rest of a cycle. Nothing here reads a later order.

The daily rate is the last three cycles' mean, corrected by this cycle so far. How far to trust it is
learnt from the log: the same forecast is made for earlier days, and set against what then came.
"""

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN, Log

WEEK = 7
REMEMBERED_DAYS = 730
FEWEST_ANALOGUES = 20
RUN = 32  # consecutive past units that a future takes together, so that it keeps the lumps of real demand


def usual_volume(log: Log, day: int) -> float:
    """The mean of the three cycles before `day`."""
    return (
        float(log.before_day[day] - log.before_day[day - CYCLES_TO_LEARN * log.cycle_days]) / CYCLES_TO_LEARN
    )


def volumes(log: Log, today: int, elapsed: int) -> Floats:
    """Equally likely totals from the start of `today` to the end of its cycle, in order."""
    days_left = log.cycle_days - elapsed
    earlier = np.arange(max(today - REMEMBERED_DAYS, elapsed + log.cycle_days), today - days_left + 1)
    same_weekday = earlier[(today - earlier) % WEEK == 0]
    earlier = same_weekday if len(same_weekday) >= FEWEST_ANALOGUES else earlier
    rates = _rates(log, earlier, elapsed)
    came = log.before_day[earlier + days_left] - log.before_day[earlier]
    rate = float(_rates(log, np.array([today]), elapsed)[0])
    if not rates.any():
        return np.array([rate * days_left])
    return np.sort(rate * came[rates > 0] / rates[rates > 0])


def _rates(log: Log, days: Ints, elapsed: int) -> Floats:
    """The earlier cycles count as much as half a cycle of this one."""
    starts = days - elapsed
    since = np.maximum(starts - CYCLES_TO_LEARN * log.cycle_days, 0)
    usual = (log.before_day[starts] - log.before_day[since]) / (starts - since)
    trust = log.cycle_days / 2
    return (log.before_day[days] - log.before_day[starts] + trust * usual) / (elapsed + trust)


def still_to_come(totals: Floats, so_far: int, count: int) -> Floats:
    """`count` evenly spread volumes, given that `so_far` of today's total have come."""
    beyond = totals[totals >= so_far] - so_far
    if not len(beyond):  # more than ever before: presumably some more
        beyond = np.array([0.1 * so_far])
    return beyond[((np.arange(count) + 0.5) / count * len(beyond)).astype(np.int64)]


def remembered(log: Log, today: int, now: int) -> Ints:
    """The places of the recent units, up to the unit `now`."""
    since = int(log.before_day[max(today - max(REMEMBERED_DAYS, CYCLES_TO_LEARN * log.cycle_days), 0)])
    return log.locations[since if since < now else 0 : now]


def futures(past: Ints, count: int, items: int, weight: float, rng: np.random.Generator) -> Ints:
    """Rows of `items` places, each standing for `weight` units, made of runs from the past."""
    starts = rng.integers(len(past), size=(count, -(-items // RUN), 1))
    positions = starts + (weight * np.arange(RUN)).astype(np.int64)
    return past[positions.reshape(count, -1)[:, :items] % len(past)]


def evenly(past: Ints, items: int) -> Ints:
    """Places in their past proportions."""
    return past[np.linspace(0, len(past), min(items, len(past)), endpoint=False).astype(np.int64)]
