"""Compiled loops for policies that mix their forecast with the values seen."""

import math
from typing import NamedTuple

import numpy as np

from drama_core.distributions.pieces import Q_HIGH, X_HIGH, locate, mass_below_on, quantile_on
from drama_core.sampling.randomness import substream, uniform
from drama_core.sampling.variates import beta_draw, gamma_constants
from drama_core.support.arrays import Bools, Floats
from drama_core.support.compiled import kernel


class Terms(NamedTuple):
    """`futures` is 0 for CE."""

    table: Floats
    weight: float
    futures: int
    floor: float
    futures_key: int
    coins_key: int


@kernel
def _mass_below(terms: Terms, x: float) -> float:
    return terms.weight * mass_below_on(terms.table, locate(terms.table, X_HIGH, x, np.int64(0)), x)


@kernel
def _quantile(terms: Terms, seen: Floats, q: float) -> float:
    """The least value at or below which the share q of the learnt distribution lies."""
    wanted = q * (terms.weight + seen.shape[0])
    # It comes after `low` of the values seen, and not after `high`; the forecast can add only its weight.
    low = max(math.ceil(wanted - terms.weight) - 1, 0)
    high = min(math.ceil(wanted), seen.shape[0])
    while low < high:
        middle = (low + high) >> 1
        if middle + 1 + _mass_below(terms, np.nextafter(seen[middle], np.inf)) >= wanted:
            high = middle
        else:
            low = middle + 1
    following = seen[low] if low < seen.shape[0] else np.inf
    if wanted - low > terms.weight or terms.weight == 0.0:
        return following if following < np.inf else seen[-1]
    share = (wanted - low) / terms.weight
    return min(following, quantile_on(terms.table, locate(terms.table, Q_HIGH, share, np.int64(0)), share))


@kernel
def judge(terms: Terms, seen: Floats, value: float, left: float, budget: int, t: int) -> tuple[bool, float]:
    """Whether to take `value`, and the threshold. `seen` is sorted."""
    if budget >= left:
        return value >= terms.floor, terms.floor
    if terms.futures:
        below, above = gamma_constants(max(left - budget, 1.0)), gamma_constants(float(budget))
        key, excess = substream(terms.futures_key, t), 0.0
        for future in range(terms.futures):
            excess += max(_quantile(terms, seen, beta_draw(key, future, below, above)), terms.floor) - value
        return excess <= 0.0 and value >= terms.floor, value + excess / terms.futures
    cutoff = 1.0 - budget / left
    threshold = _quantile(terms, seen, cutoff)
    if value != threshold or value < terms.floor:
        return value >= max(threshold, terms.floor), max(threshold, terms.floor)
    lower = _mass_below(terms, value)
    upper = _mass_below(terms, np.nextafter(value, np.inf))
    for each in seen:
        lower += each < value
        upper += each <= value
    rank = lower + (upper - lower) * uniform(terms.coins_key, t)
    return rank >= cutoff * (terms.weight + seen.shape[0]), threshold


@kernel
def learn(
    terms: Terms,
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
            accepted[t], thresholds[t] = judge(terms, seen[: t + 1], values[t], left[t], budget, t)
            budget -= accepted[t]
    return budget
