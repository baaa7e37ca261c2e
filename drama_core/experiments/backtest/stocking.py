"""How much stock a cycle gets and where it sits, from the past alone."""

from itertools import permutations

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.progress import tick
from drama_core.experiments.backtest import forecast
from drama_core.experiments.backtest.shipping import Cycle, sampled_plans
from drama_core.io.fulfillment.problem import apportion
from drama_core.problems.matching.transport import Plan, balance

PAIRS_TRIED = 6  # at each size of move, the most promising


def by_nearest_demand(past: Ints, gains: Floats, total: int) -> Ints:
    demand = np.bincount(past, minlength=len(gains) - 1)
    return apportion(total, np.bincount(gains[:-1, 1:].argmax(axis=1), demand, gains.shape[1] - 1))


def suggested(cycle: Cycle) -> Ints:
    """The split of the cycle's stock with the best mean hindsight over sampled futures (Epstein and Ma)."""
    log, total = cycle.log, int(cycle.stock.sum())
    day = cycle.number * log.cycle_days
    if not total:
        return cycle.stock
    now = int(log.before_day[day])
    volumes = np.minimum(forecast.still_to_come(forecast.volumes(log, day, 0), 0, cycle.futures), total)
    rng = np.random.default_rng([cycle.seed, now, 1])
    return best_split(sampled_plans(cycle, forecast.remembered(log, day, now), volumes, rng)[0], cycle.stock)


def best_split(plan: Plan, start: Ints) -> Ints:
    """Move stock from where it is worth least to where it is worth most, in ever smaller steps."""
    gains = plan.gains[plan.types[:, :-1]].transpose(0, 2, 1).copy()

    def worth(stock: Ints) -> tuple[float, Floats]:
        tick()
        for k in range(len(plan.types)):
            balance(plan, k, np.append(0, stock), 1.0)
        return float(np.einsum("kni,kni", plan.flow[:, :, :-1], gains)), plan.price[:, 1:].mean(axis=0)

    stock = start.copy()
    best, prices = worth(stock)
    step = max(int(stock.sum()) // 16, 1)
    while step >= max(stock.sum() // 1000, 1):
        pairs = [
            (giver, taker) for giver, taker in permutations(range(len(stock)), 2) if stock[giver] >= step
        ]
        for giver, taker in sorted(pairs, key=lambda pair: prices[pair[0]] - prices[pair[1]])[:PAIRS_TRIED]:
            trial = stock.copy()
            trial[[giver, taker]] += -step, step
            value, trial_prices = worth(trial)
            if value > best + 1e-12 * abs(best):
                stock, best, prices = trial, value, trial_prices
                break
        else:
            step //= 2
    return stock
