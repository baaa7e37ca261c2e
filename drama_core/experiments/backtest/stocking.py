"""Where a cycle's stock sits, from the past alone."""

import math

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core.experiments.backtest.forecast import RUN, Forecast
from drama_core.problems.matching.transport import Plan, balance, fill

PAIRS_TRIED = 6  # at each size of move, the most promising


def suggested(gains: Floats, forecast: Forecast, k: int, stock: Ints, futures: int, seed: int) -> Ints:
    """The split of stock k with the best mean hindsight over sampled futures (Epstein and Ma)."""
    total = int(stock.sum())
    volumes = forecast.to_come(forecast.start, np.zeros(1, dtype=np.int64), np.array([k]), futures)[0]
    volumes = np.minimum(volumes, total)
    weight = max(1, math.ceil(volumes.max() / forecast.most_items))  # whole, so that flows add up exactly
    lengths = np.floor(volumes / weight + 1e-9).astype(np.int64)
    rng = np.random.default_rng([seed, forecast.start, k])
    plan = sampled_plans(gains, forecast.sample(k), lengths, weight, rng)
    return best_split(plan, stock, total // (2 * forecast.most_items))


def sampled_plans(gains: Floats, past: Ints, lengths: Ints, weight: int, rng: np.random.Generator) -> Plan:
    """A future for each length, of runs from the past. Its items come last, of `weight` units each."""
    items = max(int(lengths.max()), 1)
    plan = Plan.empty(gains, len(lengths), items)
    positions = rng.integers(len(past), size=(len(lengths), -(-items // RUN), 1)) + weight * np.arange(RUN)
    plan.types[:, :-1] = past[positions.reshape(len(lengths), -1)[:, :items] % len(past)]
    _fill_all(plan, items - lengths, np.full(items, float(weight)))
    return plan


@kernel
def _fill_all(plan: Plan, firsts: Ints, amounts: Floats) -> None:
    for k in range(firsts.shape[0]):
        fill(plan, k, firsts[k], amounts)


def best_split(plan: Plan, start: Ints, smallest_step: int = 1) -> Ints:
    """Move stock from where it is worth least to where it is worth most, in ever smaller steps."""
    stock = np.append(0, start)
    best = _worth(plan, stock)
    prices = plan.price.mean(axis=0)
    step = max(int(stock.sum()) // 16, 1)
    while step >= max(smallest_step, 1):
        tick()
        losses = prices[:, None] - prices
        losses[stock < step] = losses[:, 0] = np.inf
        np.fill_diagonal(losses, np.inf)
        pairs = np.argsort(losses, axis=None, kind="stable")[:PAIRS_TRIED]
        found = _move_if_better(plan, stock, pairs[np.isfinite(losses.flat[pairs])], step, best)
        if found > best:
            best, prices = found, plan.price.mean(axis=0)
        else:
            step //= 2
    return stock[1:]


@kernel
def _move_if_better(plan: Plan, stock: Ints, pairs: Ints, step: int, best: float) -> float:
    """Make the first of these moves that beats `best`, and return the worth of the stock then."""
    for rank in range(pairs.shape[0]):
        giver, taker = divmod(pairs[rank], stock.shape[0])
        stock[giver] -= step
        stock[taker] += step
        worth = _worth(plan, stock)
        if worth > best + 1e-12 * abs(best):
            return worth
        stock[giver] += step
        stock[taker] -= step
    return best


@kernel
def _worth(plan: Plan, stock: Ints) -> float:
    total = 0.0
    for k in range(plan.types.shape[0]):
        balance(plan, k, stock, np.float64(1.0))
        for node in range(stock.shape[0]):
            for item in range(plan.types.shape[1] - 1):
                total += plan.flow[k, node, item] * plan.gains[plan.types[k, item], node]
    return total
