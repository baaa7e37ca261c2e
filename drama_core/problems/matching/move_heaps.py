"""The cheapest items to move from one node of a large fluid plan to another.

A pair's `floor` is no more than the least loss of any item, and is made exact only when the pair is about to
become a link. Only such pairs keep a heap. It has every item that loses less than the pair's `bound`, and
some that have since left. Indices are unsigned, which spares Numba's test for a negative one.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import kernel

Records = NDArray[Any]

BLOCK = 16  # items in a row, which a scan skips together if none has been at its node
PAIR = np.dtype([("floor", "f8"), ("bound", "f8"), ("length", "i8"), ("carrier", "u8")])
MOVE = np.dtype([("loss", "f8"), ("item", "u8")])


@kernel
def push(heap: Records, rank: int, loss: float, item: Any) -> None:
    """Put a move in the free place `rank`, or as far above it as it belongs."""
    while rank > 0:
        above = heap[np.uint64((rank - 1) >> 1)]
        if above["loss"] <= loss:
            break
        heap[np.uint64(rank)] = above
        rank = (rank - 1) >> 1
    place = heap[np.uint64(rank)]
    place["loss"] = loss
    place["item"] = item


@kernel
def drop_departed(pair: Any, heap: Records, places: Ints, origin: Index) -> None:
    """Bring an item that is still at the node `origin`, given as a set, to the top of its heap."""
    size = pair["length"]
    while size > 0 and not places[heap[0]["item"]] & origin:
        size -= 1
        rank, below = np.int64(0), 1
        while below < size:
            below += heap[np.uint64(below + 1)]["loss"] < heap[np.uint64(below)]["loss"]
            heap[np.uint64(rank)] = heap[np.uint64(below)]
            rank, below = np.int64(below), 2 * below + 1
        push(heap, rank, heap[size]["loss"], heap[size]["item"])  # type: ignore[arg-type]
    pair["length"] = size
    pair["floor"] = heap[0]["loss"] if size > 0 else max(pair["floor"], pair["bound"])


@kernel
def scan(
    pair: Any, heap: Records, scanned: Records, places: Ints, visited: Ints, by_node: Floats, i: Any, j: Any
) -> None:
    """Fill the heap of the pair (i, j), to a third at most, with the cheapest items at i."""
    count, origin = 0, 1 << np.int64(i)
    for block in range(len(visited)):
        if visited[block] & origin:
            held = 0
            for offset in range(BLOCK):
                item = np.uint64(block * BLOCK + offset)
                place = places[item]
                held |= place
                scanned[np.uint64(count)]["item"] = item
                count += place & origin != 0
            visited[block] = held
    for rank in range(count):
        move = scanned[rank]
        move["loss"] = by_node[i, move["item"]] - by_node[j, move["item"]]
    pair["bound"] = np.inf
    while count > len(heap) // 3:
        # The least of a few evenly spaced losses, so that about the right number are below it.
        samples, bound = count // (len(heap) // 6), np.inf
        for sample in range(samples):
            bound = min(bound, scanned[(2 * sample + 1) * count // (2 * samples)]["loss"])
        kept = 0
        for rank in range(count):
            loss, item = scanned[rank]["loss"], scanned[rank]["item"]
            scanned[np.uint64(kept)]["loss"] = loss
            scanned[np.uint64(kept)]["item"] = item
            kept += (loss < bound) | ((loss == bound) & (kept < len(heap) // 6))
        count = kept
        pair["bound"] = bound
    for rank in range(count):
        push(heap, rank, scanned[rank]["loss"], scanned[rank]["item"])
    pair["length"] = count
    pair["floor"] = heap[0]["loss"] if count > 0 else np.inf
