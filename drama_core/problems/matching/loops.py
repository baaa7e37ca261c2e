"""The compiled loops of the matching policies."""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.randomness import substream, uniform
from drama_core.problems.matching.setting import Setting
from drama_core.problems.matching.transport import Plan, add_margins, balance, fill, remove

GREEDY, PLAN_ONCE, RESOLVE, LARGEST_SHARE = range(4)
KEPT, FRESH, GIVEN = range(3)


class Path(NamedTuple):
    """A path being decided. `prices` has a row a period and a column a node."""

    arrivals: Ints
    stock: Ints
    actions: Ints
    prices: Floats
    must_serve: bool
    tolerance: float

    @classmethod
    def start(cls, problem: Setting, arrivals: Ints) -> "Path":
        stock = problem.node_stock()
        actions = np.zeros(problem.decided, dtype=np.int64)
        prices = np.zeros((problem.decided, len(stock)))
        return cls(
            arrivals[: problem.decided].copy(), stock, actions, prices, problem.must_serve, problem.tolerance
        )


class Futures(NamedTuple):
    mode: int
    midpoint: bool  # whether to charge the middle of the optimal duals, not the last unit's worth
    counts: Ints  # a period
    cumulative: Floats
    guide: Ints
    ones: Floats
    key: int


@kernel
def best_action(gains: Floats, path: Path, t: Index) -> int:
    """The resource in stock with the highest gain less price; 0 if that is negative and may be refused."""
    best, most = 0, -np.inf
    for node in range(1, gains.shape[1]):
        if path.stock[node] > 0:
            net = gains[path.arrivals[t], node] - path.prices[t, node]
            if net > most + path.tolerance:
                best, most = node, net
    return best if path.must_serve or most >= -path.tolerance else 0


@kernel
def by_fluid(plan: Plan, path: Path, rule: int, key: int, start: int, stop: int) -> None:
    for t in range(start, stop):
        if rule in (RESOLVE, LARGEST_SHARE):
            balance(plan, np.int64(0), path.stock, 1.0 / (path.arrivals.shape[0] - t))
        read_plan(plan, path, rule, key, t)


@kernel
def read_plan(plan: Plan, path: Path, rule: int, key: int, t: int) -> None:
    """Decide period t from the plan as it stands."""
    nodes = plan.gains.shape[1]
    row, total, action = path.arrivals[t], 0.0, 0
    for node in range(nodes):
        path.prices[t, node] = 0.0 if rule == GREEDY else plan.price[0, node]
        total += plan.flow[0, node, row]
    if rule == LARGEST_SHARE:
        most = plan.flow[0, 0, row] * (1.0 - 1e-9)  # a tie with rejecting goes to serving
        for node in range(1, nodes):
            if plan.flow[0, node, row] > most:
                action, most = node, plan.flow[0, node, row]
    else:
        coin = total * uniform(key, t) - plan.flow[0, 0, row]
        while coin > 0.0 and action + 1 < nodes:
            action += 1
            coin -= plan.flow[0, action, row]
    if action > 0 and path.stock[action] == 0:
        action = 0
    # Prices decide what the plan does not: a type it never expected, or an order that must ship.
    if rule == GREEDY or total == 0.0 or (action == 0 and path.must_serve):
        action = best_action(plan.gains, path, t)
    path.actions[t] = action
    path.stock[action] -= 1


@kernel
def by_futures(plan: Plan, path: Path, futures: Futures, start: int, stop: int) -> None:
    periods = path.arrivals.shape[0]
    for t in range(start, stop):
        if futures.mode == KEPT:
            for k in range(plan.types.shape[0]):
                remove(plan, k, t)
        weight = (0.5 if futures.midpoint else 1.0) / futures.counts[t]
        for future in range(futures.counts[t]):
            k = 0 if futures.mode == FRESH else future
            if futures.mode == FRESH:
                future_key = substream(substream(futures.key, t), future)
                for later in range(t + 1, periods):
                    draw = uniform(future_key, later)
                    row = futures.guide[int(draw * futures.guide.shape[0])]
                    while futures.cumulative[row] < draw:
                        row += 1
                    plan.types[0, later] = row
            if futures.mode != KEPT:
                fill(plan, k, t + 1, futures.ones)
            balance(plan, k, path.stock, np.float64(1.0))
            for side in range(2 if futures.midpoint else 1):
                add_margins(plan, k, side == 1, weight, path.prices[t])
        path.actions[t] = best_action(plan.gains, path, t)
        path.stock[path.actions[t]] -= 1
