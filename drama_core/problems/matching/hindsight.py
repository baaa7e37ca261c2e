"""The hindsight optimum, each decision's compensation, and how far a run is from an optimum."""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core.problems.matching.loops import Path, best_action
from drama_core.problems.matching.setting import Setting
from drama_core.problems.matching.transport import Plan, add_margins, balance, remove

PERIODS_BETWEEN_TICKS = 5000


class Review(NamedTuple):
    best: float
    better_actions: Ints
    compensation: Floats


def best_total(problem: Setting, arrivals: Ints) -> float:
    return problem.plan_for(arrivals[None, : problem.decided]).value()


def review(problem: Setting, arrivals: Ints, actions: Ints) -> Review:
    """Hindsight-to-go is RAMS with one future, the true one, held to the policy's own stock."""
    path = Path.start(problem, arrivals)
    plan = problem.plan_for(path.arrivals[None])
    periods = np.arange(len(path.arrivals))
    best = plan.value()
    for start in range(0, len(periods), PERIODS_BETWEEN_TICKS):
        tick()
        _follow(plan, path, actions, start, min(start + PERIODS_BETWEEN_TICKS, len(periods)))
    ideal, taken = (
        problem.gains[path.arrivals, a] - path.prices[periods, a] for a in (path.actions, actions)
    )
    costly = ideal - taken > 100 * problem.tolerance
    return Review(best, np.where(costly, path.actions, actions), np.where(costly, ideal - taken, 0.0))


def fewest_changes(problem: Setting, arrivals: Ints, actions: Ints) -> int:
    """The fewest requests to serve otherwise in order to reach some hindsight optimum.

    The optima are the plans that give each request an option that is best at hindsight's prices, and
    use up every resource with a positive price. A second transport problem finds the one among them
    that keeps the most actions.
    """
    arrivals = arrivals[: problem.decided]
    actions = actions[: problem.decided]
    if len(arrivals) == 0:
        return 0
    prices = problem.plan_for(arrivals[None]).price[0]
    prices = prices - prices[0]
    noise = 100 * problem.tolerance + 1e-14 * float(np.abs(prices).max())
    nodes = len(prices)
    pairs, kinds, counts = np.unique(arrivals * nodes + actions, return_inverse=True, return_counts=True)
    types, taken = np.divmod(pairs, nodes)
    surplus = problem.gains[types] - prices
    is_best = surplus >= surplus.max(axis=1, keepdims=True) - noise

    # An exchange moves at most one request a node, so no number of kept actions outweighs this.
    weight = nodes + 1.0
    scores = weight * np.where(is_best, prices > noise, -1.0) + (taken[:, None] == np.arange(nodes))
    nearest = Setting(scores[:, 1:] - scores[:, :1], counts / counts.sum(), problem.stock, len(arrivals))
    flow = nearest.plan_for(kinds[None]).flow[0]
    return len(arrivals) - round(float(flow[actions, np.arange(len(arrivals))].sum()))


@kernel
def _follow(plan: Plan, path: Path, taken: Ints, start: int, stop: int) -> None:
    only = np.int64(0)
    for t in range(start, stop):
        remove(plan, only, t)
        balance(plan, only, path.stock, 1.0)
        add_margins(plan, only, np.bool_(False), 1.0, path.prices[t])
        path.actions[t] = best_action(plan.gains, path, t)
        path.stock[taken[t]] -= 1
