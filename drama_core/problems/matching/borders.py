"""Keeping a large fluid plan optimal as the stock changes, by moving the borders between its nodes.

This is the method of `transport`, arranged for a plan that moves a million items in a path. A link is
a move that loses nothing at today's prices. Flow goes along links from nodes with too much to nodes
with too little. Where none leads on, the nodes reached raise their prices together until one more
link opens. Links last from one step to the next, so no step has to find shortest paths afresh.

A set of nodes is the bits of an integer. `move_heaps` finds the cheapest move between two nodes.
"""

from typing import Any

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import inlined, kernel
from drama_core.problems.matching.loops import Path, read_plan
from drama_core.problems.matching.move_heaps import BLOCK, MOVE, PAIR, Records, drop_departed, push, scan
from drama_core.problems.matching.transport import DUST, Plan

MAX_NODES = 62
HEAP_SIZE = 1200
DE_BRUIJN = 0x03F79D71B4CB0A89  # each shift of it begins with six bits of its own
NODE_OF_BIT = np.argsort([(DE_BRUIJN << node) % 2**64 >> 58 for node in range(64)]).astype(np.uint64)

# Indices are unsigned, which spares Numba's test for a negative one. `listed` is scratch.
NODE = np.dtype(
    [
        ("price", "f8"),
        ("excess", "f8"),
        ("links", "i8"),
        ("parent", "u8"),
        ("listed", "u8"),
        ("unused", "f8"),
        ("closed", "i8"),  # it has no stock, and holds nothing
    ]
)


class Borders:
    """Takes over a fluid plan, whose items are the types, and keeps its flow, load and price up to date."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        count, items = plan.flow[0].shape
        prices = plan.price[0]
        nodes = np.zeros(count, dtype=NODE)
        nodes["price"] = prices
        pairs = np.zeros((count, count), dtype=PAIR)
        pairs["floor"] = prices[:, None] - prices
        pairs["bound"] = -np.inf
        heaps = np.empty((count, count, HEAP_SIZE), dtype=MOVE)
        by_node = np.ascontiguousarray(plan.gains.T)  # a scan reads two nodes' gains for many items
        padded = (items // BLOCK + 1) * BLOCK
        scanned = np.empty(padded, dtype=MOVE)
        places = np.zeros(padded, dtype=np.int64)  # the nodes that hold some of each item
        for node, held in enumerate(plan.flow[0]):
            places[np.flatnonzero(held)] |= 1 << node
        visited = np.bitwise_or.reduceat(places, np.arange(0, padded, BLOCK))
        self.arrays = nodes, pairs, heaps, scanned, places, visited, by_node

    def decide(self, path: Path, reading: int, key: int, start: int, stop: int) -> None:
        """As `by_fluid`. In one call, since each return from a kernel waits for the interpreter's lock."""
        _decide(self.plan, path, reading, key, start, stop, self.arrays)


@kernel
def _first(nodes: Index) -> Any:
    return NODE_OF_BIT[np.uint64(nodes & -nodes) * np.uint64(DE_BRUIJN) >> np.uint64(58)]


@kernel
def _cheapest_way_out(
    nodes: Records, pairs: Records, reached: Index, closed: Index
) -> tuple[float, Any, Any]:
    """The pair from a node reached to another open one with the least floor, net of their prices."""
    count = 0
    for node in range(len(nodes)):
        nodes[np.uint64(count)]["listed"] = node
        count += int(~(reached | closed) >> node & 1)
    least, origin, target = np.inf, np.uint64(0), np.uint64(0)
    origins = np.int64(reached)
    while origins:
        i = _first(origins)
        origins &= origins - 1
        nearest = np.inf
        for rank in range(count):
            j = nodes[rank]["listed"]
            through = pairs[i, j]["floor"] + nodes[j]["price"]
            nearest = through if through < nearest else nearest
        nearest -= nodes[i]["price"]
        origin = i if nearest < least else origin
        least = nearest if nearest < least else least
    for rank in range(count):
        j = nodes[rank]["listed"]
        slack = pairs[origin, j]["floor"] + nodes[j]["price"] - nodes[origin]["price"]
        target = j if slack == least else target
    return least, origin, target


@kernel
def _send(
    gains: Floats,
    flow: Floats,
    nodes: Records,
    pairs: Records,
    heaps: Records,
    places: Ints,
    visited: Ints,
    sources: Index,
    sink: Any,
) -> Any:
    """Send as much as the links to `sink` can carry, and return the source that it came from."""
    amount, hops, j = -nodes[sink]["excess"], 0, sink
    while not sources >> np.int64(j) & 1:
        nodes[hops]["listed"] = j
        hops += 1
        i = nodes[j]["parent"]
        item = pairs[i, j]["carrier"]
        # An item that only passes through is no bottleneck.
        if sources >> np.int64(i) & 1 or pairs[nodes[i]["parent"], i]["carrier"] != item:
            amount = min(amount, flow[i, item])
        j = i
    source = i = j
    amount = min(amount, nodes[source]["excess"])
    nodes[source]["excess"] -= amount
    nodes[sink]["excess"] += amount

    while hops:
        hops -= 1
        j = nodes[hops]["listed"]
        item, origin, target = pairs[i, j]["carrier"], 1 << np.int64(i), 1 << np.int64(j)
        if places[item] & target:
            flow[j, item] += amount
        else:
            flow[j, item] = amount
            places[item] |= target
            visited[item // np.uint64(BLOCK)] |= target
            for other in range(len(nodes)):
                pair, loss = pairs[j, other], gains[item, j] - gains[item, other]
                pair["floor"] = loss if loss < pair["floor"] else pair["floor"]
                if loss < pair["bound"] and pair["length"] < heaps.shape[2]:
                    push(heaps[j, other], pair["length"], loss, item)
                    pair["length"] += 1
                elif loss < pair["bound"]:  # full: give up the heap until it is next needed
                    pair["length"] = 0
                    pair["bound"] = -np.inf
        nodes[j]["links"] |= origin
        pairs[j, i]["carrier"] = item
        flow[i, item] -= amount
        if flow[i, item] == 0.0:
            places[item] &= ~origin
            links = nodes[i]["links"]
            while links:
                nodes[i]["links"] ^= (links & -links) * (pairs[i, _first(links)]["carrier"] == item)
                links &= links - 1
            drop_departed(pairs[i, j], heaps[i, j], places, origin)
            if pairs[i, j]["length"] > 0:
                # Read the next item's data now and all together, so that the waits for memory overlap.
                item = heaps[i, j, 0]["item"]
                row = gains[item]
                nodes[0]["unused"] = flow[i, item] + flow[j, item] + row[0] + row[len(row) // 2] + row[-1]
        i = j
    return source


@kernel
def _balance(
    gains: Floats,
    flow: Floats,
    load: Floats,
    price: Floats,
    stock: Ints,
    scale: float,
    closed: Index,
    nodes: Records,
    pairs: Records,
    heaps: Records,
    scanned: Records,
    places: Ints,
    visited: Ints,
    by_node: Floats,
) -> None:
    count, short = len(nodes), -DUST / (2 * len(nodes))
    nodes[0]["excess"] = 0.0
    for node in range(1, count):
        nodes[node]["excess"] = load[node] - scale * stock[node]
        nodes[0]["excess"] -= nodes[node]["excess"]
    sources = sinks = np.int64(0)
    for node in range(count):
        excess = nodes[node]["excess"]
        sources |= (excess > DUST) << node
        sinks |= (excess < short) << node

    reached = waiting = sources
    steps = 100 * count * count * (len(places) + count)
    while sources and sinks:
        steps -= 1
        if steps == 0:
            raise ArithmeticError("The transport solver did not converge.")
        while waiting and not reached & sinks:
            i = _first(waiting)
            new = nodes[i]["links"] & ~reached
            reached |= new
            waiting = waiting & (waiting - 1) | new
            while new:
                nodes[_first(new)]["parent"] = i
                new &= new - 1
        if reached & sinks:
            sink = _first(reached & sinks)
            source = _send(gains, flow, nodes, pairs, heaps, places, visited, sources, sink)
            sources &= ~((nodes[source]["excess"] <= DUST) << np.int64(source))
            sinks &= ~((nodes[sink]["excess"] >= short) << np.int64(sink))
            reached = waiting = sources
            continue

        rise, i, j = _cheapest_way_out(nodes, pairs, reached, closed)
        if rise == np.inf:  # only rounding is left at the sources
            break
        pair, heap = pairs[i, j], heaps[i, j]
        assumed = pair["floor"]
        drop_departed(pair, heap, places, 1 << np.int64(i))
        if pair["length"] == 0 and pair["floor"] <= assumed:
            scan(pair, heap, scanned, places, visited, by_node, i, j)
        if pair["floor"] > assumed:
            continue
        if rise > 0.0:
            rising = reached | closed  # so that a closed node never comes to look cheap
            for node in range(count):
                rises = rising >> node & 1
                nodes[node]["price"] += rise * rises
                nodes[node]["links"] &= ~(rising * (1 - rises))
        pair["carrier"] = heap[0]["item"]
        waiting = 1 << np.int64(j)
        reached |= waiting
        nodes[i]["links"] |= waiting
        nodes[j]["parent"] = i

    # Where the stock just meets the demand, only differences of price are settled. Take the lowest prices.
    base = nodes[0]["price"] + max(_cheapest_way_out(nodes, pairs, np.int64(1), np.int64(0))[0], 0.0)
    for node in range(1, count):
        nodes[node]["links"] &= ~np.int64(base > nodes[0]["price"])
        nodes[node]["price"] -= base
        price[node] = nodes[node]["price"]
        load[node] = nodes[node]["excess"] + scale * stock[node]
    nodes[0]["price"] = 0.0


@inlined
def rebalance(plan: Plan, stock: Ints, scale: float, arrays: Any) -> None:
    """Make the plan optimal for the capacities `scale * stock`. `stock[0]` is ignored."""
    nodes, places = arrays[0], arrays[4]
    closed = np.int64(0)
    for node in range(1, len(nodes)):
        nodes[node]["closed"] &= stock[node] == 0
        closed |= nodes[node]["closed"] << node
    _balance(plan.gains, plan.flow[0], plan.load[0], plan.price[0], stock, scale, closed, *arrays)
    for node in range(1, len(nodes)):
        if stock[node] == 0 and not nodes[node]["closed"]:
            # Sweep out what rounding has left, which would not stay optimal as the node's price rises.
            for item in range(plan.flow.shape[2]):
                plan.flow[0, node, item] = 0.0
                places[item] &= ~(1 << node)
            plan.load[0, node] = 0.0
            nodes[node]["links"] = 0
            nodes[node]["closed"] = 1


@kernel
def _decide(plan: Plan, path: Path, reading: int, key: int, start: int, stop: int, arrays: Any) -> None:
    for t in range(start, stop):
        rebalance(plan, path.stock, 1.0 / (path.arrivals.shape[0] - t), arrays)
        read_plan(plan, path, reading, key, t)
