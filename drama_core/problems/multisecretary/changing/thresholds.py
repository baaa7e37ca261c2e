"""Thresholds as values, which mean the same whatever distribution the requests really come from."""

from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.pieces import POWER
from drama_core.problems.multisecretary.changing.hindsight import cell_edges
from drama_core.problems.multisecretary.paths import threshold_of
from drama_core.problems.multisecretary.process import Process

GRID = 2048  # points for each distribution; between them, a curved one is taken as flat


class Thresholds(NamedTuple):
    """Take a value above its threshold, and one equal to it with the chance `ties`.

    Both are period x spell x budget, or broadcast to that.
    """

    values: Floats
    ties: Floats = np.ones((1, 1, 1))

    @classmethod
    def at_cutoffs(cls, values: Distribution, cutoffs: Floats) -> "Thresholds":
        """`cutoffs` is period x budget."""
        cutoffs = cutoffs[:, None]
        thresholds = threshold_of(values, cutoffs)
        if not len(values.atoms[0]):
            return cls(thresholds)
        through = values.cdf(thresholds)
        atoms = through - values.mass_below(thresholds)
        return cls(thresholds, np.where(atoms > 1e-12, (through - cutoffs) / np.maximum(atoms, 1e-12), 1.0))

    def floored(self, floor: float) -> "Thresholds":
        low = self.values < floor
        ties = np.where(low, 1.0, self.ties) if self.ties.size > 1 or self.ties.flat[0] < 1 else self.ties
        return Thresholds(np.maximum(self.values, floor), np.clip(ties, 0.0, 1.0))

    def cutoffs(self, law: Distribution, spell: int) -> Floats:
        """Period x budget: the chance of passing a value from `law`."""
        thresholds, ties = (each[:, min(spell, each.shape[1] - 1)] for each in self)
        below = law.mass_below(thresholds)
        return below if (ties == 1).all() else below + (1 - ties) * (law.cdf(thresholds) - below)

    def at(self, periods: Ints, spells: Ints, columns: Ints) -> "Thresholds":
        cells = periods, spells, columns
        return Thresholds._make(
            each[tuple(np.minimum(index, size - 1) for index, size in zip(cells, each.shape, strict=True))]
            for each in self
        )

    def cleared_by(self, values: Floats, coins: Floats) -> Bools:
        return (values > self.values) | ((values == self.values) & (coins < self.ties))


class FluidThresholds:
    """The threshold above which as many values are expected, this period's included, as there is budget."""

    def __init__(self, process: Process) -> None:
        self.process = process
        if process.has_phases:
            curved = any((law.table[:, POWER] != 1).any() for law in process.laws)
            edges = np.union1d(cell_edges(process, GRID if curved else 2), [law.low for law in process.laws])
            self.points = np.repeat(edges, 2)  # just below each and just above
            sides = [np.column_stack([law.mass_below(edges), law.cdf(edges)]).ravel() for law in process.laws]
            self.above = 1 - np.maximum.accumulate(sides, axis=1)

    def table(self, periods: Ints, budgets: Ints) -> Thresholds:
        process = self.process
        if not process.has_phases:
            return Thresholds.at_cutoffs(
                process.pattern.average, 1 - budgets / process.expected_left[periods, None]
            )
        rows = [self._of_phases(process.expected_counts[t], budgets) for t in periods.tolist()]
        return Thresholds._make(np.array(each)[:, None] for each in zip(*rows, strict=True))

    def _of_phases(self, counts: Floats, budgets: Ints) -> tuple[Floats, Floats]:
        falling = counts @ self.above
        last = len(falling) - 1
        first = np.minimum(np.searchsorted(-falling, -budgets - 1e-9), last)
        beyond = np.searchsorted(-falling, 1e-9 - budgets, side="right")
        before = np.maximum(first - 1, 0)
        share = (falling[before] - budgets) / np.maximum(falling[before] - falling[first], 1e-300)
        left, right = self.points[before], self.points[first]
        exactly = beyond > first  # across a gap, the threshold is drawn in its middle
        thresholds = np.where(
            exactly, (right + self.points[beyond - 1]) / 2, left + np.clip(share, 0, 1) * (right - left)
        )
        ties = np.where(~exactly & (left == right), 1 - share, 1.0)
        return np.where(first == 0, -np.inf, thresholds), np.where(first == 0, 1.0, ties)
