"""Compiled loops for policies that mix their forecast with the values seen."""

import math
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.randomness import substream, uniform
from drama_core._utils.variates import beta_draw, gamma_constants
from drama_core.distributions.pieces import Q_HIGH, X_HIGH, locate, mass_below_on, quantile_on


class Forecast(NamedTuple):
    """A mixture of the laws that begin at `offsets` in `tables`. It counts as `weight` requests."""

    tables: Floats
    offsets: Ints
    shares: Floats
    weight: float


class Parameters(NamedTuple):
    """`shares` has a row a period, or one for all. `futures` is 0 for CE."""

    tables: Floats
    offsets: Ints
    shares: Floats
    weight: float
    futures: int
    floor: float
    futures_key: int
    coins_key: int


@kernel
def _share_below(forecast: Forecast, x: float) -> float:
    total = 0.0
    for law in range(forecast.offsets.shape[0] - 1):
        table = forecast.tables[forecast.offsets[law] : forecast.offsets[law + 1]]
        total += forecast.shares[law] * mass_below_on(table, locate(table, X_HIGH, x, np.int64(0)), x)
    return total


@kernel
def _forecast_quantile(forecast: Forecast, q: float) -> float:
    """A mixture's quantile lies between those of its parts, and is found by bisection."""
    low, high = np.inf, -np.inf
    for law in range(forecast.offsets.shape[0] - 1):
        table = forecast.tables[forecast.offsets[law] : forecast.offsets[law + 1]]
        own = quantile_on(table, locate(table, Q_HIGH, q, np.int64(0)), q)
        low, high = min(low, own), max(high, own)
    if low == high or _share_below(forecast, np.nextafter(low, np.inf)) >= q:
        return low
    middle = (low + high) / 2
    while low < middle < high:
        if _share_below(forecast, np.nextafter(middle, np.inf)) >= q:
            high = middle
        else:
            low = middle
        middle = (low + high) / 2
    return high


@kernel
def learnt_quantile(forecast: Forecast, seen: Floats, q: float) -> float:
    """The least value at or below which the share q of the learnt distribution lies."""
    wanted = q * (forecast.weight + seen.shape[0])
    # It comes after `low` of the values seen, and not after `high`; the forecast can add only its weight.
    low = max(math.ceil(wanted - forecast.weight) - 1, 0)
    high = min(math.ceil(wanted), seen.shape[0])
    while low < high:
        middle = (low + high) >> 1
        if (
            middle + 1 + forecast.weight * _share_below(forecast, np.nextafter(seen[middle], np.inf))
            >= wanted
        ):
            high = middle
        else:
            low = middle + 1
    following = seen[low] if low < seen.shape[0] else np.inf
    if wanted - low > forecast.weight or forecast.weight == 0.0:
        return following if following < np.inf else seen[-1]
    return min(following, _forecast_quantile(forecast, (wanted - low) / forecast.weight))


@kernel
def judge(
    parameters: Parameters, seen: Floats, value: float, left: float, budget: int, t: int
) -> tuple[bool, float]:
    """Whether to take `value`, and the threshold. `seen` is sorted."""
    if budget >= left:
        return value >= parameters.floor, parameters.floor
    shares = parameters.shares[min(t, parameters.shares.shape[0] - 1)]
    forecast = Forecast(parameters.tables, parameters.offsets, shares, parameters.weight)
    if parameters.futures:
        below, above = gamma_constants(max(left - budget, 1.0)), gamma_constants(float(budget))
        key, excess = substream(parameters.futures_key, t), 0.0
        for future in range(parameters.futures):
            drawn = learnt_quantile(forecast, seen, beta_draw(key, future, below, above))
            excess += max(drawn, parameters.floor) - value
        return excess <= 0.0 and value >= parameters.floor, value + excess / parameters.futures
    cutoff = 1.0 - budget / left
    threshold = learnt_quantile(forecast, seen, cutoff)
    if value != threshold or value < parameters.floor:
        return value >= max(threshold, parameters.floor), max(threshold, parameters.floor)
    lower = parameters.weight * _share_below(forecast, value)
    upper = parameters.weight * _share_below(forecast, np.nextafter(value, np.inf))
    for each in seen:
        lower += each < value
        upper += each <= value
    rank = lower + (upper - lower) * uniform(parameters.coins_key, t)
    return rank >= cutoff * (parameters.weight + seen.shape[0]), threshold


@kernel
def learn(
    parameters: Parameters,
    values: Floats,
    left: Floats,
    start: int,
    budget: int,
    seen: Floats,
    accepted: Bools,
    thresholds: Floats,
) -> int:
    for t in range(start, values.shape[0]):
        place = t
        while place > 0 and seen[place - 1] > values[t]:
            seen[place] = seen[place - 1]
            place -= 1
        seen[place] = values[t]
        if budget > 0:
            accepted[t], thresholds[t] = judge(parameters, seen[: t + 1], values[t], left[t], budget, t)
            budget -= accepted[t]
    return budget
