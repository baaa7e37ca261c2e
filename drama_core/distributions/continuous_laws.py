"""A continuous law as a table of flat pieces.

The line is cut into cells, finer where the density changes. Each cell becomes two pieces that keep
its mass and its mean, so G is right at every cut. Each far tail is one piece that keeps them too.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError
from drama_core.distributions import pieces
from drama_core.distributions.clusters import MAX_VALUE
from drama_core.distributions.distribution import Approximation, Distribution, empty_intervals

# Where a tail may be cut, the farthest first. Even the longest horizon seldom has a value beyond the first.
TAIL_MASSES = 2.0 ** -np.arange(40, 16, -1)
ROUGHNESS = 1e-3  # a cell is halved while its bend times the cube root of its mass exceeds this
SHARP_BEND = 0.01
MAX_CELLS = 2000
MAX_HALVINGS = 60

_points, _weights = np.polynomial.legendre.leggauss(8)
NODES = (_points + 1) / 2
WEIGHTS = _weights / 2


@dataclass(frozen=True)
class Curves:
    """What is asked of a law. `corners` are the values at which its density is known to jump."""

    name: str
    low: float
    high: float
    density: Callable[[Any], Any]
    cdf: Callable[[Any], Any]
    quantile: Callable[[Any], Any]
    upper_quantile: Callable[[Any], Any]
    corners: tuple[float, ...] = ()

    @property
    def bounded(self) -> bool:
        return math.isfinite(self.high - self.low)

    def no_mean(self) -> InputError:
        return InputError(
            f"{self.name} has no finite mean, so expected rewards do not exist. "
            "Use a lighter tail, or cut it off with scipy.stats.truncate."
        )

    def check_size(self, values: Any) -> None:
        if not (np.abs(values) <= MAX_VALUE).all():
            raise InputError(
                f"{self.name} has values beyond {MAX_VALUE:g}, or SciPy cannot compute them. "
                "Check its parameters, or use a larger unit or a lighter tail."
            )


class Cells(NamedTuple):
    """`shares` has a row a cell: the share of its mass below each of the NODES."""

    knots: Floats
    below: Floats
    shares: Floats

    @property
    def masses(self) -> Floats:
        return np.diff(self.below)

    @property
    def bends(self) -> Floats:
        """How far each cell is from a flat density, beyond what rounding explains."""
        rounding = np.spacing(np.abs(self.knots[1:])) / np.diff(self.knots)
        rounding += 1e-16 / np.maximum(self.masses, 1e-300)
        return np.maximum(np.abs(self.shares - NODES).max(axis=1) - 8 * rounding, 0.0)


def tabulate_continuous(law: Curves) -> Distribution:
    if law.bounded:
        knots = np.array([law.low, *law.corners, law.high])
        cells = _cells(law, knots, law.cdf(knots), _inside(law, knots[:-1], knots[1:]))
        if law.low < law.high and cells.bends.max() < 1e-10:
            law.check_size(knots)
            table = pieces.build(knots[:-1], knots[1:], cells.masses, knots[:-1], 0.0)
            return Distribution(table, empty_intervals(table))
    usual = law.quantile(np.array([0.01, 0.99]))
    spread = float(usual[1] - usual[0])
    if not spread > 0:
        law.check_size(usual)
        raise InputError(f"{law.name} is too narrow to tell its values apart. Use dc.discrete for one value.")
    first, reach_down = _tail(law, -1, spread)
    last, reach_up = _tail(law, 1, spread)
    ends = np.array([first - reach_down, last + reach_up])
    law.check_size(ends)
    cells = _refined(law, first, last, spread)

    # Two flat pieces that meet at the cell's mean keep it if the lower has the share 1 - mean.
    means = np.clip(1 - cells.shares @ WEIGHTS, 1e-6, 1 - 1e-6)
    x = _interleaved(cells.knots, cells.knots[:-1] + means * np.diff(cells.knots))
    q = _interleaved(cells.below, cells.below[:-1] + (1 - means) * cells.masses)
    x = np.concatenate([ends[:1], x, ends[1:]])
    q = np.concatenate([[0.0], q, [1.0]])
    table = pieces.build(x[:-1], x[1:], np.diff(q), x[:-1], 0.0)
    gaps = tuple(gap for gap in empty_intervals(table) if 1e-9 < gap.quantile < 1 - 1e-9)
    approximation = Approximation(
        law.name,
        error=_error(cells, means),
        tail_mass=float(max(cells.below[0], 1 - cells.below[-1])),
        bounded=law.bounded,
        beta_known=not gaps and not _thins_out_inside(cells),
    )
    return Distribution(table, gaps, outer_beta=_outer_beta(law), approximation=approximation)


def _inside(law: Curves, lows: Floats, highs: Floats) -> Floats:
    return np.asarray(law.cdf(lows[:, None] + (highs - lows)[:, None] * NODES))


def _cells(law: Curves, knots: Floats, below: Floats, inside: Floats) -> Cells:
    if np.isnan(below).any() or np.isnan(inside).any():
        raise InputError(f"SciPy cannot compute {law.name} everywhere. Give a sample of it to dc.empirical.")
    below = np.maximum.accumulate(np.clip(below, 0.0, 1.0))
    masses = np.diff(below)[:, None]
    shares = np.where(masses > 0, (inside - below[:-1, None]) / masses, NODES)
    return Cells(knots, below, np.clip(shares, 0.0, 1.0))


def _refined(law: Curves, first: float, last: float, spread: float) -> Cells:
    tails = 2.0 ** -np.concatenate([np.arange(5, 32, 0.5), np.arange(32, 40)])
    seeds = [*law.quantile(tails), *law.quantile(np.arange(1, 16) / 16), *law.upper_quantile(tails)]
    knots = np.unique([first, last, *(x for x in (*seeds, *law.corners) if first < x < last)])
    below = law.cdf(knots)
    inside = _inside(law, knots[:-1], knots[1:])
    for _ in range(MAX_HALVINGS):
        cells = _cells(law, knots, below, inside)
        roughness = cells.bends * np.cbrt(cells.masses) * (np.diff(knots) > 1e-12 * spread)
        worst = np.argsort(-roughness)[: max(MAX_CELLS - len(roughness), 0)]
        split = np.sort(worst[roughness[worst] > ROUGHNESS])
        if len(split) == 0:
            break
        middles = (knots[split] + knots[split + 1]) / 2
        inside[split] = _inside(law, knots[split], middles)
        inside = np.insert(inside, split + 1, _inside(law, middles, knots[split + 1]), axis=0)
        below = np.insert(below, split + 1, law.cdf(middles))
        knots = np.insert(knots, split + 1, middles)
    return cells


def _tail(law: Curves, side: int, spread: float) -> tuple[float, float]:
    """Where the cells stop on one side, and the width of the flat piece that has the mean of the rest."""
    end = law.high if side > 0 else law.low
    quantile = law.upper_quantile if side > 0 else law.quantile
    usual = float(quantile(0.01))
    if abs(end - usual) <= spread:
        return end, 0.0
    for wanted in TAIL_MASSES:
        cut = float(quantile(wanted))
        if abs(end - cut) <= spread:
            return end, 0.0
        mass = float(1 - law.cdf(cut) if side > 0 else law.cdf(cut))  # as the table will round it
        width = math.nan
        if 0.5 < mass / wanted < 2:
            width = 2 * _excess(law, cut, side, abs(end - cut), abs(cut - usual) / 64) / mass
        if abs(cut) + width <= MAX_VALUE:
            break
    return cut, min(width, abs(end - cut))


def _excess(law: Curves, cut: float, side: int, room: float, step: float) -> float:
    """E[(distance beyond `cut`)+], summed over stretches that double in length."""
    total = 0.0
    for start in range(0, 256, 8):
        edges = np.minimum(step * (2.0 ** np.arange(start, start + 9) - 1), room)
        distances = edges[:-1, None] + np.diff(edges)[:, None] * NODES
        density = np.nan_to_num(law.density(cut + side * distances), posinf=0.0)
        terms = np.diff(edges) * ((distances * density) @ WEIGHTS)
        total += float(terms.sum())
        if terms[-1] <= 1e-12 * total:
            return total
        # Under a power law the terms form a geometric series.
        earlier, ratio = terms[-2:] / terms[-3:-1]
        if abs(ratio - earlier) < 1e-10 and math.isinf(room):
            break
    if not ratio < 1 - 1e-6:
        raise law.no_mean()
    return total + float(terms[-1] * ratio / (1 - ratio))


def _interleaved(outer: Floats, inner: Floats) -> Floats:
    return np.insert(outer, np.arange(1, len(outer)), np.clip(inner, outer[:-1], outer[1:]))


def _error(cells: Cells, means: Floats) -> float:
    """The largest area between the two CDFs over one cell, which is twice what G can be off by."""
    mean = means[:, None]
    fitted = np.where(mean > NODES, NODES * (1 - mean) / mean, 1 - (1 - NODES) * mean / (1 - mean))
    areas = np.abs(fitted - cells.shares) @ WEIGHTS * cells.masses * np.diff(cells.knots)
    return float(areas.max())


def _thins_out_inside(cells: Cells) -> bool:
    """Whether the density may reach zero between two denser parts: halving never flattens such a dip."""
    density = cells.masses / np.diff(cells.knots)
    rim = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
    lowest = density[1:-1] <= np.minimum(density[:-2], density[2:])
    dips = (density < 0.9 * rim) & (cells.bends > SHARP_BEND)
    return bool((lowest & dips[1:-1]).any())


def _outer_beta(law: Curves) -> float:
    """Near an edge, mass grows like distance ** (β + 1)."""
    if not law.bounded:
        return 0.0
    masses = np.array([1e-9, 1e-7])
    distances = np.array([law.quantile(masses) - law.low, law.high - law.upper_quantile(masses)])
    betas = math.log(100) / np.log(distances[:, 1] / distances[:, 0]) - 1
    return round(float(betas[np.isfinite(betas)].max(initial=0.0)), 1)
