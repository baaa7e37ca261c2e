"""The matching policies. Each gives every resource a price, or reads a plan, and picks an action."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from drama_core.arrays import Floats, Index, Ints
from drama_core.compiled import kernel
from drama_core.matching.setting import Setting
from drama_core.matching.transport import Plan, add_margins, balance, fill, remove
from drama_core.policies import CE, RAMS, BayesSelector, DualAveraging, Nearest, Sampling, Static
from drama_core.progress import tick
from drama_core.randomness import substream, uniform, uniform_rows

GREEDY, PLAN_ONCE, RESOLVE, LARGEST_SHARE = range(4)
KEPT, FRESH, GIVEN = range(3)
WORK_BETWEEN_TICKS = 2_000_000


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
        stock, periods = problem.node_stock(), problem.decided
        blank = np.zeros(periods, dtype=np.int64), np.zeros((periods, len(stock)))
        return cls(arrivals[:periods].copy(), stock, *blank, problem.must_serve, problem.tolerance)


def follow_fluid(rule: int, problem: Setting, policy: Any, path: Path, key: int) -> None:
    plan, periods, start = problem.fluid.clone(), len(path.arrivals), 0
    while start < periods:
        tick()
        stop = start + max(1, (periods - start) // 10)  # the plan moves most near the end
        _by_fluid(plan, path, rule, key, start, stop)
        start = stop


def follow_futures(problem: Setting, policy: Sampling, path: Path, key: int) -> None:
    periods, midpoint = len(path.arrivals), isinstance(policy, DualAveraging)
    counts = policy.schedule(problem.horizon)
    most, mode = int(counts.max()), KEPT if policy.kept else GIVEN if policy.simulator else FRESH
    if policy.kept:
        draws = uniform_rows(np.array([substream(key, k) for k in range(most)]), 0, periods)
        plan = problem.plan_for(np.searchsorted(problem.cumulative, draws), first=1)
    else:
        plan = Plan.empty(problem.gains, most if policy.simulator else 1, periods, problem.fluid.price[0])
    step = (
        1
        if policy.simulator
        else max(1, WORK_BETWEEN_TICKS // (most * (100 if policy.kept else periods + 100)))
    )
    rng, ones = np.random.default_rng(key), np.ones(periods)
    for t in range(0, periods, step):
        tick()
        if policy.simulator:
            to_come = problem.horizon - t - 1
            for k in range(counts[t] if to_come else 0):
                future = policy.simulator(path.arrivals[: t + 1].copy(), to_come, rng)
                plan.types[k, t + 1 : -1] = problem.checked(future, "The simulator's types", to_come)[
                    : periods - t - 1
                ]
        _by_futures(
            plan,
            path,
            mode,
            midpoint,
            counts,
            problem.cumulative,
            problem.guide,
            ones,
            key,
            t,
            min(t + step, periods),
        )


RULES: dict[type, Callable[[Setting, Any, Path, int], None]] = {
    Nearest: partial(follow_fluid, GREEDY),
    Static: partial(follow_fluid, PLAN_ONCE),
    CE: partial(follow_fluid, RESOLVE),
    BayesSelector: partial(follow_fluid, LARGEST_SHARE),
    DualAveraging: follow_futures,
    RAMS: follow_futures,
}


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
def _by_fluid(plan: Plan, path: Path, rule: int, key: int, start: int, stop: int) -> None:
    nodes, first = plan.gains.shape[1], np.int64(0)
    for t in range(start, stop):
        if rule in (RESOLVE, LARGEST_SHARE):
            balance(plan, first, path.stock, 1.0 / (path.arrivals.shape[0] - t))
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
def _by_futures(
    plan: Plan, path: Path, mode: int, midpoint: bool, counts: Ints,
    cumulative: Floats, guide: Ints, ones: Floats, key: int, start: int, stop: int,
) -> None:  # fmt: skip
    """RAMS charges what the last unit is worth. Dual averaging charges the middle of the optimal duals."""
    periods = path.arrivals.shape[0]
    for t in range(start, stop):
        if mode == KEPT:
            for k in range(plan.types.shape[0]):
                remove(plan, k, t)
        weight = (0.5 if midpoint else 1.0) / counts[t]
        for future in range(counts[t]):
            k = 0 if mode == FRESH else future
            if mode == FRESH:
                future_key = substream(substream(key, t), future)
                for later in range(t + 1, periods):
                    draw = uniform(future_key, later)
                    row = guide[int(draw * guide.shape[0])]
                    while cumulative[row] < draw:
                        row += 1
                    plan.types[0, later] = row
            if mode != KEPT:
                fill(plan, k, t + 1, ones)
            balance(plan, k, path.stock, np.float64(1.0))
            for side in range(2 if midpoint else 1):
                add_margins(plan, k, side == 1, weight, path.prices[t])
        path.actions[t] = best_action(plan.gains, path, t)
        path.stock[path.actions[t]] -= 1
