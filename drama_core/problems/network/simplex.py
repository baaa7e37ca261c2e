"""The values of many small packing programs, by a compiled dual simplex method.

Every column has an upper bound, slacks included, so any basis is dual feasible: a solve starts where
the last one ended, whatever the demand and capacity. The ratio test takes long steps. It finds a
weighted median of the ratios, and sends each column that it passes to its other bound.

An answer is used only if its solution is feasible and meets the bound that its prices give.
"""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.progress import tick
from drama_core.problems.network.packing import unit_sizes

MAX_RESOURCES = 40  # the inverse is dense, so HiGHS is better for many more
ENTRIES_BETWEEN_TICKS = 500_000
SMALLEST_PIVOT = 1e-9
OVERSHOOT = 1e-11
GAP = 1e-12
AT_ZERO, IN_BASIS, AT_UPPER = 1.0, 0.0, -1.0  # the way in which a column can move
SIDE, ROW, RATIO, WEIGHT, UNPLACED = range(5)


class Bases(NamedTuple):
    """Where each program's last solve ended. The slacks are the last columns."""

    usage: Floats  # program x resource x column
    basic: Ints  # program x resource -> column
    inverse: Floats
    reduced: Floats  # program x column: the reward less the price


class Simplex:
    """`rewards` is programs x columns and `usage` programs x columns x resources."""

    def __init__(self, rewards: Floats, usage: Floats) -> None:
        programs, columns, resources = usage.shape
        matrix = np.empty((programs, resources, columns + resources))
        matrix[:, :, :columns] = usage.transpose(0, 2, 1)
        self.units = unit_sizes(matrix[:, :, :columns].max(axis=2))
        matrix[:, :, :columns] /= self.units[:, None]
        matrix[:, :, columns:] = np.eye(resources)
        self.scale = float(np.abs(rewards).max()) or 1.0
        self.rewards = np.zeros((programs, columns + resources))
        self.rewards[:, :columns] = rewards / self.scale
        self.bases = Bases(
            matrix,
            np.empty((programs, resources), dtype=np.int64),
            np.empty((programs, resources, resources)),
            np.empty(self.rewards.shape),
        )
        self._restart(slice(None))

    def _restart(self, programs: slice) -> None:
        resources, columns = self.bases.usage.shape[1:]
        self.bases.basic[programs] = np.arange(columns - resources, columns)
        self.bases.inverse[programs] = np.eye(resources)
        self.bases.reduced[programs] = self.rewards[programs]

    def values(self, demand: Floats | Ints, capacities: Floats) -> Floats | None:
        """The value of each row of `demand` at each row of `capacities`, or None if one was not proved.

        There is a row of `demand` for each program, or any number of them for a single program.
        """
        limits = np.maximum(capacities, 0.0) / self.units
        found = np.empty((len(demand), len(limits)))
        step = max(1, ENTRIES_BETWEEN_TICKS // self.bases.usage[0].size)
        for start in range(0, len(demand), step):
            tick()
            rows = slice(start, start + step)
            programs = rows if len(self.rewards) > 1 else slice(None)
            values = self._proved(programs, demand[rows], limits)
            if values is None:  # rounding builds up in an inverse that is only ever updated
                self._restart(programs)
                values = self._proved(programs, demand[rows], limits)
            if values is None:
                return None
            found[rows] = values
        return found * self.scale

    def _proved(self, programs: slice, demand: Floats | Ints, limits: Floats) -> Floats | None:
        bases = Bases._make(array[programs] for array in self.bases)
        resources, columns = bases.usage.shape[1:]
        upper = np.empty((len(demand), columns))
        upper[:, :-resources] = demand
        upper[:, -resources:] = limits.max(axis=0) + 1
        x = np.empty((len(demand), len(limits), columns))
        prices = np.empty((len(demand), len(limits), resources))
        _solve(bases, upper, limits, x, prices, np.empty((5, columns)), np.empty(columns, dtype=np.int64))

        rewards = self.rewards[programs, None]
        x = np.minimum(np.maximum(x, 0.0), upper[:, None])
        values = (x * rewards).sum(axis=2)
        surplus = np.maximum(rewards - prices @ bases.usage, 0.0)
        bounds = (prices * limits).sum(axis=2) + (surplus * upper[:, None]).sum(axis=2)
        misfit = np.abs(x @ bases.usage.transpose(0, 2, 1) - limits)
        feasible = (misfit <= OVERSHOOT * (1 + limits)).all()
        return values if feasible and (np.abs(bounds - values) <= GAP * (10 + values)).all() else None


@kernel
def _entering(work: Floats, candidates: Ints, count: Index, excess: float) -> int:
    """The candidate at which the weights, in order of ratio and then of number, add up to `excess`."""
    while True:
        middle = candidates[count // 2]
        step = work[RATIO, middle]
        before = 0.0
        for rank in range(count):
            j = candidates[rank]
            earlier = (work[RATIO, j] < step) | ((work[RATIO, j] == step) & (j < middle))
            before += work[WEIGHT, j] * earlier
        look_earlier = before >= excess
        if not look_earlier:
            excess -= before + work[WEIGHT, middle]
        kept = 0
        for rank in range(count):
            j = candidates[rank]
            earlier = (work[RATIO, j] < step) | ((work[RATIO, j] == step) & (j < middle))
            candidates[kept] = j
            kept += (earlier == look_earlier) & (j != middle)
        if excess <= 0.0 or kept == 0:
            return middle
        count = kept


@kernel
def _solve(
    bases: Bases, upper: Floats, limits: Floats, x: Floats, prices: Floats, work: Floats, candidates: Ints
) -> None:
    """Fill `x` and `prices`. UNPLACED is the capacity that the basic columns have yet to account for."""
    usage, basic, inverse, reduced = bases
    programs, resources, columns = usage.shape
    for k in range(upper.shape[0]):
        p = k % programs
        for case in range(limits.shape[0]):
            for j in range(columns):
                work[SIDE, j] = AT_UPPER if reduced[p, j] > 0.0 else AT_ZERO
                x[k, case, j] = upper[k, j] if reduced[p, j] > 0.0 else 0.0
            for i in range(resources):
                work[SIDE, basic[p, i]] = IN_BASIS
                unplaced = limits[case, i]
                for j in range(columns):
                    unplaced -= usage[p, i, j] * x[k, case, j]
                work[UNPLACED, i] = unplaced

            for _ in range(100 + 50 * resources):
                # The row that is furthest out of bounds, by the steepest edge.
                row, steepest, excess = -1, 0.0, 0.0
                for r in range(resources):
                    j = basic[p, r]
                    amount, norm = x[k, case, j], 0.0
                    for i in range(resources):
                        amount += inverse[p, r, i] * work[UNPLACED, i]
                        norm += inverse[p, r, i] * inverse[p, r, i]
                    x[k, case, j] = amount
                    beyond = amount if amount < 0.0 else amount - upper[k, j] if amount > upper[k, j] else 0.0
                    if abs(beyond) > OVERSHOOT / 10 and beyond * beyond > steepest * norm:
                        row, steepest, excess = r, beyond * beyond / norm, beyond
                if row < 0:
                    break

                sign = 1.0 if excess > 0.0 else -1.0
                for j in range(columns):
                    work[ROW, j] = 0.0
                for i in range(resources):
                    factor = sign * inverse[p, row, i]
                    if factor != 0.0:
                        for j in range(columns):
                            work[ROW, j] += factor * usage[p, i, j]
                count = np.int64(0)
                for j in range(columns):
                    candidates[count] = j
                    helps = (work[ROW, j] * work[SIDE, j] > SMALLEST_PIVOT) & (upper[k, j] > 0.0)
                    count += helps
                    work[RATIO, j] = abs(reduced[p, j] / work[ROW, j]) if helps else np.inf
                    work[WEIGHT, j] = abs(work[ROW, j]) * upper[k, j]
                if count == 0:
                    break
                entering = _entering(work, candidates, count, abs(excess))

                step, leaving = work[RATIO, entering], basic[p, row]
                x[k, case, leaving] -= excess
                for i in range(resources):
                    work[UNPLACED, i] = excess * usage[p, i, leaving]
                for j in range(columns):
                    reduced[p, j] += step * work[ROW, j]
                    if work[RATIO, j] < step or (work[RATIO, j] == step and j < entering):
                        change = work[SIDE, j] * upper[k, j]
                        x[k, case, j] += change
                        work[SIDE, j] = -work[SIDE, j]
                        for i in range(resources):
                            work[UNPLACED, i] -= change * usage[p, i, j]
                work[SIDE, leaving] = -sign
                work[SIDE, entering] = IN_BASIS
                reduced[p, entering] = 0.0
                basic[p, row] = entering

                for i in range(resources):
                    inverse[p, row, i] /= sign * work[ROW, entering]
                for r in range(resources):
                    factor = 0.0
                    for i in range(resources):
                        factor += inverse[p, r, i] * usage[p, i, entering]
                    if r != row and factor != 0.0:
                        for i in range(resources):
                            inverse[p, r, i] -= factor * inverse[p, row, i]
            for i in range(resources):
                prices[k, case, i] = -reduced[p, columns - resources + i]
