"""The hindsight optimum, hindsight-to-go (Appendix B.2) and compensation (Definition 2)."""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.compiled import kernel
from drama_core.problems.multisecretary.setting import Setting


class ToGo(NamedTuple):
    """Each period's (b+1)-th and b-th largest value still to come, and its decision's cost."""

    low: Floats
    high: Floats
    compensation: Floats


def best_total(problem: Setting, values: Floats) -> Floats:
    """For a path, or for each row of paths."""
    spare = max(values.shape[-1] - problem.budget, 0)
    best = np.partition(values, spare)[..., spare:] if problem.budget else values[..., :0]
    return (best if problem.must_fill else np.maximum(best, 0.0)).sum(axis=-1)


def to_go(problem: Setting, values: Floats, accepted: Bools) -> ToGo:
    size = len(values)
    order = np.argsort(-values, kind="stable")
    rank = np.empty(size, dtype=np.int64)
    rank[order] = np.arange(1, size + 1)
    ranked = np.concatenate([[np.inf], values[order], [-np.inf]])
    bounds = np.empty((3, size))
    links = np.arange(size + 2)
    _sweep(ranked, rank, accepted, problem.usable_budget, links - 1, links + 1, bounds)
    low, high, rival = bounds if problem.must_fill else np.maximum(bounds, 0.0)
    return ToGo(low, high, np.maximum(np.where(accepted, rival - values, values - rival), 0.0))


@kernel
def _sweep(
    ranked: Floats, rank: Ints, accepted: Bools, b: int, before: Ints, after: Ints, out: Floats
) -> None:
    """Unlink each arrival from the sorted list, keeping a pointer on the b-th largest left."""
    size, pointer, counted = rank.shape[0], b, b
    for t in range(size):
        node = rank[t]
        out[0, t], out[1, t] = ranked[after[pointer]], ranked[pointer]
        out[2, t] = out[0, t] if node <= pointer else out[1, t]
        if node <= pointer:
            counted -= 1
        if node == pointer:
            pointer = before[node]
        after[before[node]], before[after[node]] = after[node], before[node]
        b -= accepted[t]
        target = min(b, size - t - 1)
        while counted > target:
            pointer, counted = before[pointer], counted - 1
        while counted < target:
            pointer, counted = after[pointer], counted + 1
