"""How many units of each product are still to come in a cycle. Nothing here reads a later order.

One product has few orders, so it borrows from all. Its own recent rate is blended with its long-run share of
everyone's rate, and corrected by how the same weeks of earlier years surprised that forecast. The earlier
cycles say how far to trust each of the two corrections, and how wrong the result tends to be.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from drama_core._utils.arrays import Floats, Ints
from drama_core.experiments.backtest.forecast import WEEK, daily_rates
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN

YEAR = 52 * WEEK  # so that weekdays match


class Volumes(NamedTuple):
    """`means` has a row a product: the units expected from the start of each day to the cycle's end."""

    means: Floats
    rate_variance: float  # relative to the square of the mean, beyond what chance orders explain


def expected_volumes(before_day: Floats, order_sizes: Floats, cycle_days: int) -> Volumes:
    """Forecast each day of a cycle from the days before it.

    Parameters
    ----------
    before_day : ndarray
        Each product's units before each day, over whole cycles and at their end. The last is the one to
        forecast.
    order_sizes : ndarray
        For each product, the size of the order that a random unit is part of.
    cycle_days : int
    """
    total = before_day.sum(axis=0)
    days = np.arange(cycle_days, before_day.shape[1] - 1)
    elapsed = days % cycle_days
    days_left = cycle_days - elapsed
    earlier = slice(0, -cycle_days)
    came = before_day[:, (days + days_left)[earlier]] - before_day[:, days[earlier]]

    own = days_left * daily_rates(before_day, days, elapsed, cycle_days)
    year_ago = np.maximum(days - max(YEAR, CYCLES_TO_LEARN * cycle_days), 0)
    shares = (before_day[:, days] - before_day[:, year_ago]) / np.maximum(total[days] - total[year_ago], 1)
    means = shares * days_left * daily_rates(total, days, elapsed, cycle_days)
    means = _corrected(means, own - means, came, cycle_days)
    means = _corrected(means, means * (_season(total, days, cycle_days) - 1), came, cycle_days)

    # A compound Poisson volume has a variance of its mean times the order size.
    unexplained = ((came - means[:, earlier]) ** 2 - order_sizes[:, None] * means[:, earlier]).sum()
    rate_variance = max(float(unexplained), 0.0) / max(float((means[:, earlier] ** 2).sum()), 1.0)
    return Volumes(means[:, -cycle_days:], rate_variance)


def _corrected(means: Floats, correction: Floats, came: Floats, cycle_days: int) -> Floats:
    """Add the share of `correction` that fits the earlier cycles best, starting from a guess of a half."""
    known = came.shape[1]
    tried = correction[:, :known]
    weighted = tried / (1 + means[:, :known])  # so that one large product does not decide for all
    cycles = np.count_nonzero(tried.any(axis=0)) / cycle_days
    fitted = (weighted * (came - means[:, :known])).sum() / (weighted * tried).sum() if cycles else 0.0
    share = (cycles * np.clip(fitted, 0, 1) + CYCLES_TO_LEARN / 2) / (cycles + CYCLES_TO_LEARN)
    return means + share * correction


def _season(total: Floats, days: Ints, cycle_days: int) -> Floats:
    """What came over what was forecast, in the same weeks of earlier years; 1 where there are none."""
    elapsed = days % cycle_days
    span = np.maximum(cycle_days - elapsed, WEEK)  # a few days alone would be mostly noise
    came = np.zeros(len(days))
    forecast = np.zeros(len(days))
    for lag in range(YEAR, len(total), YEAR):
        known = (days - lag - elapsed >= cycle_days) & (span <= lag)
        then = days[known] - lag
        came[known] += total[then + span[known]] - total[then]
        forecast[known] += span[known] * daily_rates(total, then, elapsed[known], cycle_days)
    return np.divide(came, forecast, out=np.ones(len(days)), where=forecast > 0)


def quantiles(means: Floats, order_size: Floats | float, rate_variance: float, count: int) -> Floats:
    """`count` equally likely volumes for each mean: a gamma distribution's, by Wilson and Hilferty's rule."""
    ninth = (order_size / np.maximum(means, 1e-9) + rate_variance)[:, None] / 9
    normal = ndtri((np.arange(count) + 0.5) / count)
    return means[:, None] * np.maximum(1 - ninth + normal * np.sqrt(ninth), 0) ** 3
