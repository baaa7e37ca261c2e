"""The worth of a stock's last unit at each warehouse, which is what CE and RAMS charge for it.

RAMS takes the mean over transport problems on sampled futures, and CE solves one on the mean future. Each is
solved afresh, so a surcharge depends on the forecast and the stock, and not on how the stock came about.
"""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.randomness import Purpose, stream, substream
from drama_core.experiments.backtest.forecast import MOST_ITEMS, RUN, Forecast
from drama_core.problems.matching.transport import Plan, add_margins, balance, fill

FINER_MIX = 4  # CE has one future to RAMS's many, and can afford this many times the items


class Futures(NamedTuple):
    """One day's source of futures, and the room to solve one."""

    samples: Ints
    spans: Ints
    is_mean: bool
    key: int
    most_items: int
    plan: Plan
    amounts: Floats
    capacity: Ints
    margins: Floats

    @classmethod
    def of(
        cls, gains: Floats, forecast: Forecast, is_mean: bool, seed: int, day: int, longest: int
    ) -> "Futures":
        most_items, nodes = forecast.most_items, gains.shape[1]
        items = FINER_MIX * most_items if is_mean else min(most_items, longest)
        room = Plan.empty(gains, 1, items), np.zeros(items), np.zeros(nodes, dtype=np.int64), np.zeros(nodes)
        key = stream(seed, day, Purpose.FUTURES)
        return cls(forecast.samples, forecast.spans, is_mean, key, most_items, *room)


@kernel
def draw(futures: Futures, k: Index, number: Index, volume: int) -> int:
    """Put one future of stock k in the plan's last items, and return how many those are."""
    plan, room = futures.plan, futures.amounts.shape[0]
    start, size = futures.spans[k, 0], futures.spans[k, 1] - futures.spans[k, 0]
    items = min(size if futures.is_mean else volume, room)
    key, run = substream(futures.key, number), 0
    for item in range(items):
        if futures.is_mean:
            position = item * size // items
        else:
            if item % RUN == 0:
                run = substream(key, item) % size
            position = (run + int(item % RUN * (volume / items))) % size
        plan.types[0, room - 1 - item] = futures.samples[start + position]
        futures.amounts[room - 1 - item] = volume  # in parts of a unit, so that flows add up exactly
    return items


@kernel
def set_worth(futures: Futures, k: Index, volumes: Ints, most: int, stock: Ints, out: Floats) -> int:
    """Price stock k by futures of these volumes, cut to `most`. Return the units for which that holds."""
    plan, margins, longest = futures.plan, futures.margins, 0
    for node in range(margins.shape[0]):
        margins[node] = plan.price[0, node] = 0.0
    for number in range(volumes.shape[0]):
        volume = min(volumes[number], most)
        if volume > 0:
            longest = max(longest, volume)
            items = draw(futures, k, number, volume)
            for site in range(stock.shape[0]):
                futures.capacity[site + 1] = min(stock[site], volume + 1)
            fill(plan, np.int64(0), futures.amounts.shape[0] - items, futures.amounts)
            balance(plan, np.int64(0), futures.capacity, np.float64(items))
            add_margins(plan, np.int64(0), np.bool_(False), 1.0 / volumes.shape[0], margins)
    for site in range(stock.shape[0]):
        out[site] = margins[site + 1] if stock[site] else 0.0
    return longest * MOST_ITEMS // futures.most_items**2  # coarse futures are also renewed less often
