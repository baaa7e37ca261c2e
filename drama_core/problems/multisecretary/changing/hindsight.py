"""Expected hindsight, without sampling.

With N(x) the number of values above x, the B best sum to B x0 + the integral from x0 of E min(B, N(x)) dx,
where x0 is 0, or the lowest value if the budget must be filled. N(x)'s law comes from its generating
function, at the roots of unity.
"""

import math

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.progress import tick
from drama_core.distributions.pieces import ANCHOR_X, POWER, X_HIGH, X_LOW
from drama_core.problems.multisecretary.order_statistics import expected_hindsight as of_one_law
from drama_core.problems.multisecretary.process import Process

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
DEVIATIONS = 4.5  # Hoeffding: a count strays this many times the root of its periods with chance below 1e-17


def expected_hindsight(process: Process, budget: int) -> float:
    if budget not in process.hindsight_by_budget:
        process.hindsight_by_budget[budget] = _over_lengths(process, budget)
    return process.hindsight_by_budget[budget]


def _over_lengths(process: Process, budget: int) -> float:
    total = 0.0
    for length, chance in zip(process.lengths.tolist(), process.chances.tolist(), strict=True):
        tick()
        if len(process.laws) == 1:
            total += chance * of_one_law(process.worths[0], length, budget)
        else:
            total += chance * _of_length(process, length, min(budget, length))
    return total


def lowest_worth(process: Process) -> float:
    return min(law.low for law in process.worths) if process.must_fill else 0.0


def cell_edges(process: Process, count: int) -> Floats:
    """Every knot of every law, and `count` more for each, spaced like the spread of an order statistic."""
    edges = [np.array([lowest_worth(process)])]
    for law in process.worths:
        curved = law.table[law.table[:, POWER] != 1]
        rising = np.where(curved[:, ANCHOR_X] <= curved[:, X_LOW], 1, -1)
        widths = rising * (curved[:, X_HIGH] - curved[:, X_LOW])
        graded = curved[:, [ANCHOR_X]] + widths[:, None] * 0.6 ** np.arange(1, 20 if len(curved) < 20 else 1)
        edges += [law.table[:, X_LOW], law.table[:, X_HIGH], np.clip(graded.ravel(), law.low, law.high)]
        edges.append(law.quantile(np.sin(np.linspace(0, math.pi / 2, count)) ** 2))
    return np.unique(np.concatenate(edges))


def _of_length(process: Process, length: int, budget: int) -> float:
    pattern = process.pattern
    # Spells make a count stray further, and so make the integrand smoother.
    memory = 1.0 if pattern.lengths is None else float(pattern.lengths.max())
    edges = cell_edges(process, 24 + math.ceil(2 * math.sqrt(length / memory)))
    middles, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    empty = np.all([law.cdf(edges[:-1]) == law.mass_below(edges[1:]) for law in process.worths], axis=0)
    points = np.concatenate([middles[empty], (middles[~empty, None] + halves[~empty, None] * _NODES).ravel()])
    widths = np.concatenate([2 * halves[empty], (halves[~empty, None] * _WEIGHTS).ravel()])
    above = np.column_stack([1 - law.cdf(points) for law in process.worths])

    periods = np.diff(np.minimum(process.phase_ends, length), prepend=0)
    means = above @ (periods if process.spell_count == 1 else length * process.first_spell)
    taken = np.minimum(means, budget)
    unsure = np.abs(means - budget) < DEVIATIONS * math.sqrt(length * (2 * memory - 1))
    unsure &= length * above.max(axis=1) > 1e-6  # so far out, two values hardly come and rounding would count
    size = length + 1 + length % 2  # odd, so that every frequency but 0 has a mirror image
    angles = 2 * np.pi * np.arange(size // 2 + 1) / size
    roots = np.exp(-1j * angles)
    # By Parseval's identity, a mean is a sum over frequencies.
    capped = np.fft.rfft(np.minimum(np.arange(size), budget)).conj() * np.where(angles > 0, 2, 1) / size
    for node in np.flatnonzero(unsure):
        tick()
        spreads = above[node] * (1 - above[node])
        least_variance = spreads @ periods if process.spell_count == 1 else spreads.min() * length
        # The generating function is at most exp(-variance (1 - cos angle)), which leaves few frequencies.
        alive = int(np.searchsorted(least_variance * (1 - roots.real), 42))
        factors = 1 + above[node, :, None] * (roots[:alive] - 1)
        if process.spell_count == 1:
            transform = np.prod(factors ** periods[:, None], axis=0)
        else:
            transform = _through_spells(process, factors, length)
        taken[node] = (transform @ capped[:alive]).real
    return budget * lowest_worth(process) + float(widths @ taken)


def _through_spells(process: Process, factors: np.ndarray, length: int) -> np.ndarray:
    """The generating function of a count along the chain of spells, by repeated squaring."""
    step = factors[:, None] * process.transition[:, :, None]
    row = process.first_spell[:, None] * np.ones_like(factors)
    while length:
        if length & 1:
            row = (row[:, None] * step).sum(axis=0)
        step = (step[:, :, None] * step[None]).sum(axis=1)
        length >>= 1
    return row.sum(axis=0)
