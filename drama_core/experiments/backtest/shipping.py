"""Ships one cycle's units under each policy. Every unit ships while any stock is left.

CE and RAMS charge each warehouse a price, from transport problems on what they expect. They plan afresh
each day, and whenever a tenth of the stock has gone; in between, their plans are repaired as stock goes.
A plan has a bounded number of items, so in a large cycle an item stands for several units.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core.experiments.backtest import forecast
from drama_core.experiments.backtest.log import Log
from drama_core.problems.matching.transport import Plan, add_margins, balance, fill, remove

MOST_ITEMS = 500
MIX_ITEMS = 2000  # CE has one plan to RAMS's many, and can afford a finer one
REPLAN_SHARE = 0.1
FEWEST_BETWEEN_PLANS = 40


class Cycle(NamedTuple):
    """`gains` is place x node, with a first column for not shipping and a last row for spare stock."""

    log: Log
    number: int
    stock: Ints
    gains: Floats
    futures: int
    seed: int

    @property
    def shipped(self) -> slice:
        """The units that come before the stock is gone."""
        units = self.log.units_of(self.number)
        return slice(units.start, min(units.stop, units.start + int(self.stock.sum())))


class Stretch(NamedTuple):
    """Units for which one plan is made. `totals` are possible volumes from the start of their day."""

    day: int
    units: slice
    totals: Floats
    so_far: int


def _stretches(cycle: Cycle) -> Iterator[Stretch]:
    log, shipped = cycle.log, cycle.shipped
    stock_ends = shipped.start + int(cycle.stock.sum())
    for elapsed in range(log.cycle_days):
        day = cycle.number * log.cycle_days + elapsed
        first = now = int(log.before_day[day])
        end = min(int(log.before_day[day + 1]), shipped.stop)
        totals = forecast.volumes(log, day, elapsed) if now < end else np.empty(0)
        while now < end:
            tick()
            stop = min(end, now + max(FEWEST_BETWEEN_PLANS, int(REPLAN_SHARE * (stock_ends - now))))
            yield Stretch(day, slice(now, stop), totals, now - first)
            now = stop


def _by_stretches(cycle: Cycle, ship: Callable[[Stretch, Ints, Ints], None]) -> Ints:
    """Each unit's warehouse, counted from 1."""
    stock = np.append(0, cycle.stock)
    start = cycle.shipped.start
    actions = np.zeros(cycle.shipped.stop - start, dtype=np.int64)
    for stretch in _stretches(cycle):
        ship(stretch, stock, actions[stretch.units.start - start : stretch.units.stop - start])
    return actions


def _places(cycle: Cycle, stretch: Stretch) -> Ints:
    return cycle.log.locations[stretch.units].astype(np.int64)


def nearest(cycle: Cycle) -> Ints:
    free = np.zeros(cycle.gains.shape[1])
    return _by_stretches(
        cycle,
        lambda stretch, stock, actions: _ship(cycle.gains, free, _places(cycle, stretch), stock, actions),
    )


def ce(cycle: Cycle) -> Ints:
    prices = np.zeros(cycle.gains.shape[1])

    def ship(stretch: Stretch, stock: Ints, actions: Ints) -> None:
        mix = forecast.evenly(forecast.remembered(cycle.log, stretch.day, stretch.units.start), MIX_ITEMS)
        plan = Plan.empty(cycle.gains, 1, len(mix), prices)
        plan.types[0, :-1] = mix
        fill(plan, 0, 0, np.full(len(mix), 1 / len(mix)))
        expected = float(forecast.still_to_come(stretch.totals, stretch.so_far, cycle.futures).mean())
        _by_point_forecast(plan, min(expected, float(stock.sum())), _places(cycle, stretch), stock, actions)
        prices[:] = plan.price[0]

    return _by_stretches(cycle, ship)


def sampled_plans(
    cycle: Cycle, past: Ints, volumes: Floats, rng: np.random.Generator, prices: Floats | None = None
) -> tuple[Plan, Ints, float]:
    """A filled plan for each volume, its number of items, and the units that an item stands for."""
    weight = float(max(1, math.ceil(volumes.max() / MOST_ITEMS)))  # whole, so that flows add up exactly
    lengths = np.floor(volumes / weight + 1e-9).astype(np.int64)
    items = max(int(lengths.max()), 1)
    plan = Plan.empty(cycle.gains, len(volumes), items, prices)
    plan.types[:, :-1] = forecast.futures(past, len(volumes), items, weight, rng)
    _fill_all(plan, items - lengths, np.full(items, weight))
    return plan, lengths, weight


def rams(cycle: Cycle) -> Ints:
    prices = np.zeros(cycle.gains.shape[1])

    def ship(stretch: Stretch, stock: Ints, actions: Ints) -> None:
        now = stretch.units.start
        rng = np.random.default_rng([cycle.seed, now])
        # Each future begins with the unit in hand, and ends where the stock would.
        volumes = np.clip(
            forecast.still_to_come(stretch.totals, stretch.so_far, cycle.futures), 1, stock.sum()
        )
        past = forecast.remembered(cycle.log, stretch.day, now)
        plan, lengths, weight = sampled_plans(cycle, past, volumes, rng, prices)
        firsts = plan.types.shape[1] - 1 - lengths
        _by_futures(plan, firsts, weight, np.zeros(len(stock)), _places(cycle, stretch), stock, actions)
        prices[:] = np.median(plan.price, axis=0)  # only a starting point for the next plans

    return _by_stretches(cycle, ship)


POLICIES: dict[str, Callable[[Cycle], Ints]] = {"Nearest": nearest, "CE": ce, "RAMS": rams}


@kernel
def _fill_all(plan: Plan, firsts: Ints, amounts: Floats) -> None:
    for k in range(firsts.shape[0]):
        fill(plan, k, firsts[k], amounts)


@kernel
def _ship(gains: Floats, prices: Floats, places: Ints, stock: Ints, actions: Ints) -> None:
    for unit in range(places.shape[0]):
        best, most = 0, -np.inf
        for node in range(1, stock.shape[0]):
            net = gains[places[unit], node] - prices[node]
            if stock[node] > 0 and net > most:
                best, most = node, net
        actions[unit] = best
        stock[best] -= 1


@kernel
def _by_point_forecast(plan: Plan, expected: float, places: Ints, stock: Ints, actions: Ints) -> None:
    together = 1 + int(expected / MIX_ITEMS)
    for unit in range(0, places.shape[0], together):
        balance(plan, np.int64(0), stock, 1.0 / max(expected - unit, 1.0))
        _ship(
            plan.gains, plan.price[0], places[unit : unit + together], stock, actions[unit : unit + together]
        )


@kernel
def _by_futures(
    plan: Plan, firsts: Ints, weight: float, prices: Floats, places: Ints, stock: Ints, actions: Ints
) -> None:
    futures, items = plan.types.shape[0], plan.types.shape[1] - 1
    unit = passed = 0
    while unit < places.shape[0]:
        for node in range(prices.shape[0]):
            prices[node] = 0.0
        for k in range(futures):
            if firsts[k] + passed < items:
                remove(plan, k, firsts[k] + passed)
            balance(plan, k, stock, np.float64(1.0))
            add_margins(plan, k, np.bool_(False), 1.0 / futures, prices)
        passed += 1
        stop = math.ceil(passed * weight)
        _ship(plan.gains, prices, places[unit:stop], stock, actions[unit:stop])
        unit = stop
