"""Thresholds that are found from the last period back, for every spell and budget.

Optimal: with h the chance of one more period and V the next period's value, averaged over its spell,
the threshold is h (V(b) - V(b - 1)).

RAMS with infinitely many futures: the threshold is the integral over x of P(N(x) >= b), where N(x) counts
the values still to come above x. Those chances obey the same kind of recursion, at a few hundred x.
"""

import copy
import math
from typing import Any, NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import kernel
from drama_core._utils.cores import check_memory
from drama_core._utils.progress import tick
from drama_core.distributions.pieces import X_HIGH, X_LOW, locate, mass_below_on, tail_integral_on
from drama_core.problems.multisecretary.changing.hindsight import cell_edges, lowest_worth
from drama_core.problems.multisecretary.process import Process

CELLS_AT_ONCE = 4_000_000
PERIODS_BETWEEN_TICKS = 128
NEGLIGIBLE = 1e-13
NODES_IN_TAIL = 6  # for each factor of e in the chance


class Chain(NamedTuple):
    law_at: Ints
    transition: Floats
    continues: Floats


class Backward:
    """Holds one stretch of periods at a time, and the state from which each stretch is found again."""

    def __init__(self, process: Process, budget: int) -> None:
        self.process = process
        self.chain = Chain(process.law_at, process.transition, process.continues)
        self.shape = process.spell_count, budget + 1
        self.stride = min(stride_for(process, budget, self.rows_of_state()), process.longest)
        rows = self.stride + self.rows_of_state() * (1 + process.longest / self.stride)
        check_memory(8e-6 * rows * math.prod(self.shape), "Use fewer requests or less stock, or use CE.")
        self.rows = np.empty((self.stride, *self.shape))
        self.saved = {}
        state = self.after_the_end()
        for start in reversed(range(0, process.longest, self.stride)):
            self.saved[start] = copy.deepcopy(state)
            self._fill(state, start)
        self.first_state = state

    def rows_of_state(self) -> int:
        return 1

    def after_the_end(self) -> Any:
        raise NotImplementedError

    def step_back(self, state: Any, start: int, rows: Floats) -> None:
        """Fill `rows` with the thresholds from period `start` on, and bring `state` back to that period."""
        raise NotImplementedError

    def _fill(self, state: Any, start: int) -> None:
        periods = min(self.stride, self.process.longest - start)
        for first in reversed(range(0, periods, PERIODS_BETWEEN_TICKS)):
            tick()
            self.step_back(
                state, start + first, self.rows[first : min(first + PERIODS_BETWEEN_TICKS, periods)]
            )
        self.start = start

    def thresholds(self, periods: Ints, budgets: Ints) -> Floats:
        """Period x spell x budget, for a run of periods."""
        found = np.empty((len(periods), self.shape[0], len(budgets)))
        columns = np.minimum(budgets, self.shape[1] - 1)  # a unit for every request is as good as more
        starts = periods - periods % self.stride
        for start in np.unique(starts).tolist():
            self._go_to(start)
            rows = periods[starts == start] - start
            found[starts == start] = self.rows[rows[0] : rows[-1] + 1][..., columns]
        return found

    def along(self, spells: list[Ints], budgets: list[Ints]) -> list[Floats]:
        """The thresholds that several paths meet."""
        found = [np.empty(len(each)) for each in budgets]
        for start in sorted(self.saved):
            self._go_to(start)
            for path, thresholds in enumerate(found):
                periods = np.arange(start, min(start + self.stride, len(thresholds)))
                thresholds[periods] = self.rows[
                    periods - start, spells[path][periods], budgets[path][periods]
                ]
        return found

    def _go_to(self, start: int) -> None:
        if start != self.start:
            self._fill(copy.deepcopy(self.saved[start]), start)


def stride_for(process: Process, budget: int, rows_of_state: int) -> int:
    """As long as memory allows, but not so short that the saved states would take more."""
    fitting = CELLS_AT_ONCE // (process.spell_count * (budget + 1))
    return max(fitting, math.isqrt(process.longest * rows_of_state), 1)


class OptimalThresholds(Backward):
    @property
    def value(self) -> float:
        return float(self.process.first_spell @ self.first_state[:, -1])

    def after_the_end(self) -> Floats:
        return np.zeros(self.shape)

    def step_back(self, state: Floats, start: int, rows: Floats) -> None:
        tables, offsets = self.process.stacked
        _optimal(
            self.chain, tables, offsets, self.process.must_fill, start, state, np.empty(self.shape), rows
        )


@kernel
def _optimal(
    chain: Chain,
    tables: Floats,
    offsets: Ints,
    must_fill: bool,
    start: int,
    values: Floats,
    kept: Floats,
    rows: Floats,
) -> None:
    spells, width = values.shape
    for t in range(start + rows.shape[0] - 1, start - 1, -1):
        for spell in range(spells):
            for b in range(width):
                total = 0.0
                for following in range(spells):
                    total += chain.transition[spell, following] * values[following, b]
                kept[spell, b] = chain.continues[t] * total
        for spell in range(spells):
            law = chain.law_at[t, spell]
            table = tables[offsets[law] : offsets[law + 1]]
            piece: Index = np.int64(0)
            mean = tail_integral_on(table, piece, 0.0)
            rows[t - start, spell, 0] = np.inf
            for b in range(1, width):
                threshold = kept[spell, b] - kept[spell, b - 1]
                if must_fill and b >= chain.continues.shape[0] - t:
                    threshold = -np.inf
                if threshold <= table[0, X_LOW]:
                    values[spell, b] = kept[spell, b - 1] + mean
                else:
                    piece = locate(table, X_HIGH, threshold, piece)
                    q = mass_below_on(table, piece, threshold)
                    values[spell, b] = (
                        kept[spell, b] + tail_integral_on(table, piece, q) - threshold * (1.0 - q)
                    )
                rows[t - start, spell, b] = threshold


class Counts(NamedTuple):
    """`at_least` is node x spell x b. Up to `sure` it is 1, and beyond `possible` it is 0."""

    at_least: Floats
    sure: Ints
    possible: Ints


def node_count(process: Process) -> int:
    """About one for each standard deviation of an order statistic, which spells make larger."""
    if process.spell_count > 1:
        return 36
    return max(160, math.ceil(math.pi * math.sqrt(process.longest) * (1 if process.is_certain else 0.6)))


class ExpectedFutures(Backward):
    def __init__(self, process: Process, budget: int) -> None:
        self.widths, self.above = value_nodes(process)
        super().__init__(process, budget)

    def rows_of_state(self) -> int:
        return len(self.widths)

    def after_the_end(self) -> Counts:
        nodes = len(self.widths)
        at_least = np.zeros((nodes, *self.shape))
        at_least[:, :, 0] = 1.0
        return Counts(at_least, np.zeros(nodes, dtype=np.int64), np.zeros(nodes, dtype=np.int64))

    def step_back(self, state: Counts, start: int, rows: Floats) -> None:
        self.count_back(self.chain, self.above, start, state, rows)

    def count_back(self, chain: Chain, above: Floats, start: int, state: Counts, rows: Floats) -> None:
        rows[:] = 0.0
        scratch = np.empty(self.shape), np.empty(self.shape[1])
        _expected(chain, self.widths, above, start, state, *scratch, rows)
        rows += lowest_worth(self.process)


def value_nodes(process: Process) -> tuple[Floats, Floats]:
    """Stretches of x over which no law's chance of lying above moves much: their widths and chances."""
    edges = cell_edges(process, 16 * node_count(process))
    if len(edges) < 2:
        return np.zeros(1), np.zeros((1, len(process.laws)))
    widths = np.diff(edges)
    above = np.column_stack([1 - law.cdf((edges[1:] + edges[:-1]) / 2) for law in process.worths])
    angles = np.arcsin(np.sqrt(np.clip(above, 0, 1)))
    moves = np.abs(np.diff(angles, axis=0, prepend=angles[:1])).max(axis=1)
    steps = np.cumsum(moves) * node_count(process) / (math.pi / 2)
    if any(law.approximation and not law.approximation.bounded for law in process.laws):
        # A long tail has much of its worth where the chances are too small to move an angle.
        steps -= NODES_IN_TAIL * np.log(np.maximum(above.max(axis=1), 1e-3 / process.longest))
    steps = np.floor(steps)
    wide = widths > 0.01 * widths.sum()  # such as a gap, which must not be blurred with its neighbours
    groups = np.cumsum((np.diff(steps, prepend=steps[0]) > 0) | wide | np.roll(wide, 1))
    groups -= groups[0]
    totals = np.bincount(groups, widths).astype(float)
    return totals, np.column_stack([np.bincount(groups, widths * chances) / totals for chances in above.T])


@kernel
def _expected(
    chain: Chain,
    widths: Floats,
    above: Floats,
    start: int,
    counts: Counts,
    after: Floats,
    certain: Floats,
    rows: Floats,
) -> None:
    spells, width = after.shape
    for t in range(start + rows.shape[0] - 1, start - 1, -1):
        for b in range(width):
            certain[b] = 0.0
        for node in range(widths.shape[0]):
            at_least = counts.at_least[node]
            low = counts.sure[node] + 1 if chain.continues[t] == 1.0 else 1
            high = min(counts.possible[node] + 2, width) if chain.continues[t] > 0.0 else 1
            for spell in range(spells if low < high else 0):  # one more period, which is of this spell
                p = above[node, chain.law_at[t + 1, spell]]
                fewer, same, out = (
                    at_least[spell, low - 1 : high - 1],
                    at_least[spell, low:high],
                    after[spell, low:high],
                )
                for i in range(high - low):
                    out[i] = same[i] + p * (fewer[i] - same[i])
            for spell in range(spells if low < high else 0):
                out, row = at_least[spell, low:high], rows[t - start, spell, low:high]
                share = widths[node]
                weight, source = chain.continues[t] * chain.transition[spell, 0], after[0, low:high]
                for i in range(high - low):
                    out[i] = weight * source[i]
                    row[i] += share * weight * source[i]
                for following in range(1, spells):
                    weight, source = (
                        chain.continues[t] * chain.transition[spell, following],
                        after[following, low:high],
                    )
                    for i in range(high - low):
                        out[i] += weight * source[i]
                        row[i] += share * weight * source[i]
            certain[low - 1] += widths[node]
            _narrow(counts, node, low - 1, max(high, low) - 1)
        running = 0.0
        for b in range(width - 1, 0, -1):
            running += certain[b]
            for spell in range(spells):
                rows[t - start, spell, b] += running


@kernel
def _narrow(counts: Counts, node: int, sure: int, possible: int) -> None:
    """Round the chances that are all but 1 or 0, so that later steps may pass them by."""
    at_least = counts.at_least[node]
    spells = at_least.shape[0]
    while sure < possible:
        least = 1.0
        for spell in range(spells):
            least = min(least, at_least[spell, sure + 1])
        if least < 1.0 - NEGLIGIBLE:
            break
        sure += 1
        for spell in range(spells):
            at_least[spell, sure] = 1.0
    while possible > sure:
        most = 0.0
        for spell in range(spells):
            most = max(most, at_least[spell, possible])
        if most > NEGLIGIBLE:
            break
        for spell in range(spells):
            at_least[spell, possible] = 0.0
        possible -= 1
    counts.sure[node], counts.possible[node] = sure, possible
