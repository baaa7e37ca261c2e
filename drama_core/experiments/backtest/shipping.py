"""Ships one cycle's units under a policy. Every unit ships while any stock is left.

CE and RAMS charge each warehouse a price, from transport problems on what they expect. They plan afresh for
each outlook of the forecast, and in between their plans are repaired as stock goes. A plan has a bounded
number of items, so in a large cycle an item stands for several units.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core.experiments.backtest.forecast import Forecast, Outlook, evenly, futures
from drama_core.problems.matching.transport import Plan, add_margins, balance, fill, insert, remove

FINER_MIX = 4  # CE has one plan to RAMS's many, and can afford this many times the items
TIE_TOLERANCE = 1e-13  # of a gain, which is at most 1 in size


class Cycle(NamedTuple):
    """One stock in one cycle.

    `gains` is place x node, with a first column for not shipping and a last row for spare stock.
    """

    number: int
    forecast: Forecast
    stock: Ints
    gains: Floats
    futures: int
    seed: int

    @property
    def shipped(self) -> Ints:
        """The places of the units that come before the stock is gone."""
        return self.forecast.places[: self.stock.sum()].astype(np.int64)

    @property
    def lost(self) -> int:
        return max(len(self.forecast.places) - int(self.stock.sum()), 0)


def nearest(cycle: Cycle) -> Ints:
    """Each unit's warehouse, counted from 1, as from `ce` and `rams`."""
    places = cycle.shipped
    actions = np.zeros_like(places)
    _ship(cycle.gains, np.zeros(cycle.gains.shape[1]), places, np.append(0, cycle.stock), actions)
    return actions


def ce(cycle: Cycle) -> Ints:
    return _by_outlooks(cycle, _ce_until_next_plan)


def rams(cycle: Cycle) -> Ints:
    return _by_outlooks(cycle, _rams_until_next_plan)


def _by_outlooks(cycle: Cycle, ship: Callable[[Cycle, Outlook, Floats, Ints, Ints, Ints], Floats]) -> Ints:
    """`ship` fills in one outlook's actions and uses up stock. Its prices start the next plans."""
    places = cycle.shipped
    actions = np.zeros_like(places)
    stock = np.append(0, cycle.stock)
    prices = np.zeros(len(stock))
    for outlook in cycle.forecast.outlooks(int(stock.sum())):
        tick()
        prices = ship(cycle, outlook, prices, places[outlook.units], stock, actions[outlook.units])
    return actions


def _ce_until_next_plan(
    cycle: Cycle, outlook: Outlook, prices: Floats, places: Ints, stock: Ints, actions: Ints
) -> Floats:
    mix = evenly(outlook.past, FINER_MIX * outlook.most_items)
    plan = Plan.empty(cycle.gains, 1, len(mix), prices)
    plan.types[0, :-1] = mix
    fill(plan, 0, 0, np.full(len(mix), 1 / len(mix)))
    at_first = min(outlook.volumes(cycle.futures).mean(), stock.sum())
    together = 1 + int(at_first / (FINER_MIX * outlook.most_items))
    steps = np.arange(0, len(places), together)
    expected = np.minimum(outlook.to_come(steps, cycle.futures).mean(axis=1), stock.sum() - steps)
    _by_point_forecast(plan, expected, together, places, stock, actions)
    return plan.price[0]


def _rams_until_next_plan(
    cycle: Cycle, outlook: Outlook, prices: Floats, places: Ints, stock: Ints, actions: Ints
) -> Floats:
    # Each future begins with the unit in hand, and ends where the stock would.
    longest = (
        stock.sum() if outlook.may_grow else np.clip(outlook.volumes(cycle.futures).max(), 1, stock.sum())
    )
    weight = item_weight(longest, outlook)
    steps = np.arange(0, len(places), weight)
    volumes = np.clip(outlook.to_come(steps, cycle.futures), 1, (stock.sum() - steps)[:, None])
    lengths = whole_items(volumes, weight)
    rng = np.random.default_rng([cycle.seed, outlook.position])
    plan = sampled_plans(cycle, outlook.past, lengths[0], longest, weight, rng, prices)
    firsts = plan.types.shape[1] - 1 - lengths
    _by_futures(plan, firsts, firsts[0].copy(), weight, prices, places, stock, actions)
    return np.median(plan.price, axis=0)


def item_weight(longest: float, outlook: Outlook) -> int:
    """The units that an item stands for. It is whole, so that flows add up exactly."""
    return max(1, math.ceil(longest / outlook.most_items))


def whole_items(volumes: Floats, weight: int) -> Ints:
    return np.floor(volumes / weight + 1e-9).astype(np.int64)


def sampled_plans(
    cycle: Cycle,
    past: Ints,
    lengths: Ints,
    longest: float,
    weight: int,
    rng: np.random.Generator,
    prices: Floats | None = None,
) -> Plan:
    """A future of `longest` units for each length, whose plan is filled with that many last items."""
    items = max(math.floor(longest / weight + 1e-9), 1)
    plan = Plan.empty(cycle.gains, len(lengths), items, prices)
    plan.types[:, :-1] = futures(past, len(lengths), items, weight, rng)
    _fill_all(plan, items - lengths, np.full(items, float(weight)))
    return plan


@kernel
def _fill_all(plan: Plan, firsts: Ints, amounts: Floats) -> None:
    for k in range(firsts.shape[0]):
        fill(plan, k, firsts[k], amounts)


@kernel
def _ship(gains: Floats, prices: Floats, places: Ints, stock: Ints, actions: Ints) -> None:
    """A tie goes to the first warehouse. CE's prices often make one, and rounding differs by processor."""
    for unit in range(places.shape[0]):
        best, most = 0, -np.inf
        for node in range(1, stock.shape[0]):
            net = gains[places[unit], node] - prices[node]
            if stock[node] > 0 and net > most + TIE_TOLERANCE:
                best, most = node, net
        actions[unit] = best
        stock[best] -= 1


@kernel
def _by_point_forecast(
    plan: Plan, expected: Floats, together: int, places: Ints, stock: Ints, actions: Ints
) -> None:
    for step in range(expected.shape[0]):
        start, stop = step * together, (step + 1) * together
        balance(plan, np.int64(0), stock, 1.0 / max(expected[step], 1.0))
        _ship(plan.gains, plan.price[0], places[start:stop], stock, actions[start:stop])


@kernel
def _by_futures(
    plan: Plan,
    firsts: Ints,
    held: Ints,
    weight: int,
    prices: Floats,
    places: Ints,
    stock: Ints,
    actions: Ints,
) -> None:
    """At each step, future k is the items after `firsts[step, k]`. Its plan holds those from `held[k]` on."""
    count, items = plan.types.shape[0], plan.types.shape[1] - 1
    for step in range(firsts.shape[0]):
        for node in range(prices.shape[0]):
            prices[node] = 0.0
        for k in range(count):
            first = min(firsts[step, k] + 1, items)
            for item in range(held[k], first):
                remove(plan, k, np.int64(item))
            for item in range(first, held[k]):
                insert(plan, k, np.int64(item), float(weight))
            held[k] = first
            balance(plan, k, stock, np.float64(1.0))
            add_margins(plan, k, np.bool_(False), 1.0 / count, prices)
        start, stop = step * weight, (step + 1) * weight
        _ship(plan.gains, prices, places[start:stop], stock, actions[start:stop])
