"""Where a cycle's stock sits, from the past alone."""

import numpy as np

from drama_core._utils.arrays import Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core.experiments.backtest.shipping import Cycle, item_weight, sampled_plans, whole_items
from drama_core.problems.matching.transport import Plan, balance

PAIRS_TRIED = 6  # at each size of move, the most promising


def suggested(cycle: Cycle) -> Ints:
    """The split of the cycle's stock with the best mean hindsight over sampled futures (Epstein and Ma)."""
    total = int(cycle.stock.sum())
    if not total:
        return cycle.stock
    outlook = cycle.forecast.at_start()
    volumes = np.minimum(outlook.volumes(cycle.futures), total)
    weight = item_weight(volumes.max(), outlook)
    lengths = whole_items(volumes, weight)
    rng = np.random.default_rng([cycle.seed, outlook.position, 1])
    plan = sampled_plans(cycle, outlook.past, lengths, volumes.max(), weight, rng)
    return best_split(plan, cycle.stock, total // (2 * outlook.most_items))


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
