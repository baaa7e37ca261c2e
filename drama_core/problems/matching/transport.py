"""Transport problems with few sinks, solved and repaired by successive shortest paths.

Node 0 is "not served" and the others are resources. An item is a request, or a type's share of the
demand. Moving flow from node i to node j costs the least gain[i] - gain[j] of any item at i, so
shortest paths run over the nodes alone. The last item is spare stock: it gains 0 anywhere, and node
0 has an endless supply. Prices keep every item at a node that maximises gain - price.

Each pair of nodes has a shortlist of its cheapest items, in falling order of loss. Every item at i
that loses less than the pair's `bound` is on it; an empty list is refilled by a scan.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import inlined, kernel

DUST = 1e-12
DISTANCE, EXCESS, SETTLED = range(3)
NEXT, CARRIER = range(2)


class Plan(NamedTuple):
    """Transport problems side by side. Most arrays have a leading axis for them."""

    gains: Floats  # type x node, with a last row of zeros for spare stock
    types: Ints  # item -> row of gains
    flow: Floats  # node x item
    load: Floats
    price: Floats
    listed: Ints  # pair x rank -> item
    loss: Floats
    length: Ints
    bound: Floats
    work: Floats  # scratch for one search
    route: Ints

    @classmethod
    def empty(cls, gains: Floats, count: int, items: int, prices: Floats | None = None) -> Self:
        nodes, ranks = gains.shape[1], int(np.clip(math.isqrt(items) // 2, 8, 128))
        pairs = (count, nodes * nodes)
        return cls(
            gains,
            np.full((count, items + 1), len(gains) - 1),
            np.zeros((count, nodes, items + 1)),
            np.zeros((count, nodes)),
            np.tile(np.zeros(nodes) if prices is None else prices, (count, 1)),
            np.zeros((*pairs, ranks), dtype=np.int64),
            np.zeros((*pairs, ranks)),
            np.zeros(pairs, dtype=np.int64),
            np.zeros(pairs),
            np.zeros((3, nodes)),
            np.zeros((2, nodes), dtype=np.int64),
        )

    def clone(self) -> "Plan":
        return Plan._make([self.gains, *(array.copy() for array in self[1:])])

    def value(self, k: int = 0) -> float:
        return float((self.flow[k, :, :-1].T * self.gains[self.types[k, :-1]]).sum())


@kernel
def _shortlist(plan: Plan, k: Index, pair: Index, item: Index, loss: float) -> None:
    size = plan.length[k, pair]
    if size == plan.loss.shape[2]:  # full: forget the dearer half
        half = size // 2
        plan.bound[k, pair] = plan.loss[k, pair, half - 1]
        size -= half
        for rank in range(size):
            plan.loss[k, pair, rank] = plan.loss[k, pair, rank + half]
            plan.listed[k, pair, rank] = plan.listed[k, pair, rank + half]
        plan.length[k, pair] = size
        if loss >= plan.bound[k, pair]:
            return
    plan.length[k, pair] = size + 1
    while size > 0 and plan.loss[k, pair, size - 1] < loss:
        plan.loss[k, pair, size] = plan.loss[k, pair, size - 1]
        plan.listed[k, pair, size] = plan.listed[k, pair, size - 1]
        size -= 1
    plan.loss[k, pair, size], plan.listed[k, pair, size] = loss, item


@inlined
def _add(plan: Plan, k: Index, node: Index, item: Index, amount: float) -> None:
    nodes, row = plan.gains.shape[1], plan.types[k, item]
    if plan.flow[k, node, item] == 0.0:
        for other in range(nodes):
            loss = plan.gains[row, node] - plan.gains[row, other]
            if loss < plan.bound[k, node * nodes + other] and other != node:
                _shortlist(plan, k, node * nodes + other, item, loss)
    plan.flow[k, node, item] += amount
    plan.load[k, node] += amount


@kernel
def _refresh(plan: Plan, k: Index, i: Index, j: Index) -> None:
    """Drop the listed items that have left node i, scanning for more if none remain."""
    pair = i * plan.gains.shape[1] + j
    size = plan.length[k, pair]
    while size > 0 and plan.flow[k, i, plan.listed[k, pair, size - 1]] == 0.0:
        size -= 1
    plan.length[k, pair] = size
    if size == 0 and plan.bound[k, pair] < np.inf:
        plan.bound[k, pair] = np.inf
        for item in range(plan.types.shape[1]):
            if plan.flow[k, i, item] > 0.0:
                loss = plan.gains[plan.types[k, item], i] - plan.gains[plan.types[k, item], j]
                if loss < plan.bound[k, pair]:
                    _shortlist(plan, k, pair, item, loss)


@kernel
def search(plan: Plan, k: Index, outward: bool | np.bool_) -> None:
    """Dijkstra on reduced costs, to the nodes whose DISTANCE is 0, or with `outward` from them."""
    nodes, work = plan.gains.shape[1], plan.work
    for node in range(nodes):
        work[SETTLED, node], plan.route[NEXT, node] = 0.0, -1
    for _ in range(nodes):
        here, least = 0, np.inf
        for node in range(nodes):
            if work[SETTLED, node] == 0.0 and work[DISTANCE, node] < least:
                here, least = node, work[DISTANCE, node]
        if least == np.inf:
            break
        work[SETTLED, here] = 1.0
        for node in range(nodes):
            if work[DISTANCE, node] <= least:
                continue
            i, j = (here, node) if outward else (node, here)
            pair = i * nodes + j
            top = plan.length[k, pair] - 1
            if top < 0 or plan.flow[k, i, plan.listed[k, pair, top]] == 0.0:
                _refresh(plan, k, np.int64(i), np.int64(j))
                top = plan.length[k, pair] - 1
            if top >= 0:
                through = least + max(plan.loss[k, pair, top] - plan.price[k, i] + plan.price[k, j], 0.0)
                if through < work[DISTANCE, node]:
                    work[DISTANCE, node] = through
                    plan.route[NEXT, node], plan.route[CARRIER, node] = here, plan.listed[k, pair, top]


@kernel
def balance(plan: Plan, k: Index, stock: Ints, scale: float) -> None:
    """Make problem k optimal for the capacities `scale * stock`. `stock[0]` is ignored."""
    nodes, work, route = plan.gains.shape[1], plan.work, plan.route
    for _ in range(100 * nodes * (plan.types.shape[1] + nodes)):
        work[EXCESS, 0] = 0.0
        for node in range(1, nodes):
            work[EXCESS, node] = plan.load[k, node] - scale * stock[node]
            work[EXCESS, 0] -= work[EXCESS, node]
        source = 0
        for node in range(nodes):
            work[DISTANCE, node] = 0.0 if work[EXCESS, node] < -DUST / (2 * nodes) else np.inf
            if work[EXCESS, node] > work[EXCESS, source]:
                source = node
        if work[EXCESS, source] <= DUST:
            return
        search(plan, k, np.bool_(False))
        if work[DISTANCE, source] == np.inf:  # only rounding is left at the source
            plan.load[k, source] = scale * stock[source]
            continue
        reach = work[DISTANCE, source]
        for node in range(nodes):
            plan.price[k, node] += min(work[DISTANCE, node], reach) - min(work[DISTANCE, 0], reach)

        amount, node, arriving = work[EXCESS, source], source, -1
        while route[NEXT, node] >= 0:
            if route[CARRIER, node] != arriving:  # an item that only passes through is no bottleneck
                amount = min(amount, plan.flow[k, node, route[CARRIER, node]])
            node, arriving = route[NEXT, node], route[CARRIER, node]
        amount, node = min(amount, -work[EXCESS, node]), source
        while route[NEXT, node] >= 0:
            plan.flow[k, node, route[CARRIER, node]] -= amount
            plan.load[k, node] -= amount
            _add(plan, k, route[NEXT, node], route[CARRIER, node], amount)
            node = route[NEXT, node]
    raise ArithmeticError("The transport solver did not converge.")


@inlined
def insert(plan: Plan, k: Index, item: Index, amount: float) -> None:
    """Put an item at its best node at today's prices."""
    row, best, most = plan.types[k, item], 0, -np.inf
    for node in range(plan.gains.shape[1]):
        net = plan.gains[row, node] - plan.price[k, node]
        best, most = (node if net > most else best), max(net, most)
    _add(plan, k, best, item, amount)


@kernel
def fill(plan: Plan, k: Index, first: Index, amounts: Floats) -> None:
    """Start problem k afresh with the items from `first` on, each at its best node at today's prices."""
    nodes, spare = plan.gains.shape[1], plan.types.shape[1] - 1
    for node in range(nodes):
        plan.load[k, node] = 0.0
        for item in range(spare + 1):
            plan.flow[k, node, item] = 0.0
    for pair in range(nodes * nodes):
        plan.length[k, pair], plan.bound[k, pair] = 0, np.inf
    for item in range(first, spare):
        if amounts[item] > 0.0:
            insert(plan, k, item, amounts[item])
    _add(plan, k, 0, spare, np.inf)


@kernel
def remove(plan: Plan, k: Index, item: Index) -> None:
    for node in range(plan.gains.shape[1]):
        plan.load[k, node] -= plan.flow[k, node, item]
        plan.flow[k, node, item] = 0.0


@kernel
def add_margins(plan: Plan, k: Index, upward: bool | np.bool_, weight: float, out: Floats) -> None:
    """Add V(b) - V(b - e_j) for each resource j to `out`, or with `upward` V(b + e_j) - V(b)."""
    for node in range(plan.gains.shape[1]):
        plan.work[DISTANCE, node] = np.inf if node else 0.0
    search(plan, k, upward)
    for node in range(1, plan.gains.shape[1]):
        distance = plan.work[DISTANCE, node]
        out[node] += weight * (plan.price[k, node] + (-distance if upward else distance))
