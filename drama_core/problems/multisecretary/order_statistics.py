"""Expected order statistics and expected hindsight, without sampling.

With N(x) ~ Binomial(n, P(value > x)) the number of values above x:

    E[b-th largest]         = x0 + integral from x0 of P(N(x) >= b) dx
    E[sum of the b largest] = b x0 + integral from x0 of E[min(N(x), b)] dx

for any x0 that the b-th largest surely exceeds. Both need only the integral of N(x)'s mass
function, which is a finite sum over empty intervals and Gauss-Legendre quadrature elsewhere.
"""

import math
from collections.abc import Iterator

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.compiled import inlined, kernel
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.pieces import ANCHOR_X, POWER, Q_HIGH, X_HIGH, X_LOW

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
ROWS_AT_ONCE = 64


def order_statistics(values: Distribution, n: int, low: int, high: int) -> tuple[Floats, Floats]:
    """For b = low..high within 0..n: the expected b-th largest of n, and sum of the b largest.

    The 0-th largest is meaningless and is returned as some finite number.
    """
    reach = math.ceil(4.5 * math.sqrt(n)) + 2  # Hoeffding: beyond this lies less than 1e-17
    q_low = max(0.0, 1 - (high + reach) / n)
    q_high = min(1.0, 1 - (low - reach) / n)
    x_low, x_high = values.quantile([q_low, q_high])
    points, widths = _quadrature(values, n, q_low, q_high)
    first = max(0, low - 2 * reach - 2)
    mass = np.zeros(min(n, high + 2 * reach + 2) - first + 1)
    _add_binomials(n, 1 - values.cdf(points), widths, first, mass, np.empty((3, len(mass))))

    budgets = np.arange(low, high + 1)
    counts = first + np.arange(len(mass))
    at_least = np.cumsum(mass[::-1])[::-1][budgets - first]
    fewer = (np.cumsum(counts * mass) - counts * mass)[budgets - first]
    above = n * (values.tail_integral(q_high) - x_high * (1 - q_high))
    largest = x_low + at_least
    return largest, budgets * largest + fewer + above


def expected_largest(
    values: Distribution, first: int, lows: Ints, highs: Ints
) -> Iterator[tuple[int, Floats]]:
    """mu(n, b), the expected b-th largest of n, for n = first, first + 1, ... and b between its edges.

    It yields blocks of rows in rising n, each after the budget of its first column. A block overwrites
    the one before. The recurrence mu(n - 1, b) = ((n - b) mu(n, b) + b mu(n, b + 1)) / n is stable only
    as n falls. So the last row is integrated, a row of each block is saved on the way down, and each
    block is filled in from that.
    """
    starts = np.arange(0, len(lows), ROWS_AT_ONCE)
    ends = np.minimum(starts + ROWS_AT_ONCE, len(lows)) - 1
    bottoms = np.maximum(np.minimum.reduceat(lows, starts), 1)
    # The recurrence loses its highest budget at each step.
    tops = np.minimum(np.maximum.reduceat(highs - np.arange(len(lows)), starts), first)
    low, n = int(bottoms.min()), first + len(lows) - 1
    high = int(tops.max()) + len(lows) - 1
    window = order_statistics(values, n, low, high)[0] if low <= high else np.empty(0)
    budgets = np.arange(low, high + 1, dtype=float)
    saved = []
    for start, end, bottom, top in np.column_stack([starts, ends, bottoms, tops])[::-1].tolist():
        _one_fewer(window, budgets, n, n - first - end)
        n, window = first + end, window[: max(len(window) - (n - first - end), 0)]
        saved.append((start, end, bottom, window[bottom - low : max(top + end + 1 - low, 0)].copy()))
    buffer = np.empty(ROWS_AT_ONCE * max(len(last_row) for *_, last_row in saved))
    for start, end, bottom, last_row in reversed(saved):
        rows = buffer[: (end + 1 - start) * len(last_row)].reshape(end + 1 - start, len(last_row))
        rows[-1] = last_row
        _fill_upwards(rows, budgets[bottom - low :], first + start)
        yield bottom, rows


@kernel
def _one_fewer(window: Floats, budgets: Floats, n: int, steps: int) -> None:
    for step in range(steps):
        share = 1.0 / (n - step)
        for i in range(window.shape[0] - step - 1):
            window[i] += budgets[i] * share * (window[i + 1] - window[i])


@kernel
def _fill_upwards(rows: Floats, budgets: Floats, first: int) -> None:
    for row in range(rows.shape[0] - 1, 0, -1):
        share, known, out = 1.0 / (first + row), rows[row], rows[row - 1]
        for i in range(rows.shape[1] - (rows.shape[0] - row)):
            out[i] = known[i] + budgets[i] * share * (known[i + 1] - known[i])


def expected_hindsight(values: Distribution, n: int, budget: int) -> float:
    budget = min(budget, n)
    return float(order_statistics(values, n, budget, budget)[1][0]) if budget else 0.0


def _quadrature(values: Distribution, n: int, q_low: float, q_high: float) -> tuple[Floats, Floats]:
    """Points and weights for an integral over x between two quantiles."""
    # Panels about one standard deviation of an order statistic wide: even steps in arcsin(sqrt(q)).
    angles = np.arcsin(np.sqrt([q_low, q_high]))
    panels = math.ceil((angles[1] - angles[0]) * 2 * math.sqrt(n)) + 1
    x_low, x_high = values.quantile([q_low, q_high])
    first, last = np.searchsorted(values.table[:, Q_HIGH], [q_low, q_high])
    rows = values.table[first : last + 1]
    curved = rows[rows[:, POWER] != 1]
    width = np.where(curved[:, ANCHOR_X] <= curved[:, X_LOW], 1, -1) * (curved[:, X_HIGH] - curved[:, X_LOW])
    graded = curved[:, [ANCHOR_X]] + width[:, None] * 0.7 ** np.arange(1, 30)
    even = values.quantile(np.sin(np.linspace(angles[0], angles[1], panels + 1)) ** 2)
    edges = np.concatenate([even, rows[:, X_LOW], rows[:, X_HIGH], graded.ravel(), [x_low, x_high]])
    edges = np.unique(np.clip(edges, x_low, x_high))

    middle, half = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    empty = values.cdf(edges[:-1]) == values.mass_below(edges[1:])
    points = middle[~empty, None] + half[~empty, None] * _NODES
    weights = half[~empty, None] * _WEIGHTS
    return np.concatenate([middle[empty], points.ravel()]), np.concatenate([2 * half[empty], weights.ravel()])


@kernel
def _add_binomials(
    n: int, chances: Floats, weights: Floats, first: int, mass: Floats, scratch: Floats
) -> None:
    """Add weight * Binomial(n, chance) to `mass`, which starts at the count `first`."""
    size = mass.shape[0]
    row, up, down = scratch[0], scratch[1], scratch[2]
    for k in range(size):
        up[k] = (n - first - k) / (first + k + 1)
        down[k] = (first + k) / (n - first - k + 1)
    for i in range(chances.shape[0]):
        p = min(max(chances[i], 1e-100), 1.0 - 1e-16)
        mode = min(max(int((n + 1) * p) - first, 0), size - 1)
        row[mode] = 1.0
        above, sum_above = _terms(p / (1.0 - p), up[mode : size - 1], row[mode + 1 :])
        below, sum_below = _terms((1.0 - p) / p, down[1 : mode + 1][::-1], row[:mode][::-1])
        share = weights[i] / (1.0 + sum_above + sum_below)
        terms, sums = row[mode - below : mode + above + 1], mass[mode - below : mode + above + 1]
        for k in range(terms.shape[0]):
            sums[k] += share * terms[k]


@inlined
def _terms(odds: float, ratios: Floats, out: Floats) -> tuple[int, float]:
    """The terms on one side of the mode, until they are negligible: their number and their sum."""
    term, total = 1.0, 0.0
    for k in range(ratios.shape[0]):
        term *= odds * ratios[k]
        out[k] = term
        total += term
        if term <= 1e-18:
            return k + 1, total
    return ratios.shape[0], total
