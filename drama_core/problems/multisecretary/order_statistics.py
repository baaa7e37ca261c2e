"""Expected order statistics and expected hindsight, without sampling.

With N(x) ~ Binomial(n, P(value > x)) the number of values above x:

    E[b-th largest]         = x0 + integral from x0 of P(N(x) >= b) dx
    E[sum of the b largest] = b x0 + integral from x0 of E[min(N(x), b)] dx

for any x0 that the b-th largest surely exceeds. Both need only the integral of N(x)'s mass
function, which is a finite sum over empty intervals and Gauss-Legendre quadrature elsewhere.
"""

import math

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.compiled import kernel
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.pieces import ANCHOR_X, POWER, Q_HIGH, X_HIGH, X_LOW

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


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
    _add_binomials(n, 1 - values.cdf(points), widths, first, mass, np.empty(len(mass)))

    budgets = np.arange(low, high + 1)
    counts = first + np.arange(len(mass))
    at_least = np.cumsum(mass[::-1])[::-1][budgets - first]
    fewer = (np.cumsum(counts * mass) - counts * mass)[budgets - first]
    above = n * (values.tail_integral(q_high) - x_high * (1 - q_high))
    largest = x_low + at_least
    return largest, budgets * largest + fewer + above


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
def _add_binomials(n: int, chances: Floats, weights: Floats, first: int, mass: Floats, row: Floats) -> None:
    """Add weight * Binomial(n, chance) to `mass`, which starts at the count `first`."""
    size = mass.shape[0]
    for i in range(chances.shape[0]):
        p = min(max(chances[i], 1e-100), 1.0 - 1e-16)
        odds = p / (1.0 - p)
        mode = min(max(int((n + 1) * p) - first, 0), size - 1)
        row[mode] = total = term = 1.0
        top = mode
        while top + 1 < size and term > 1e-18:
            term *= odds * (n - first - top) / (first + top + 1)
            top += 1
            row[top] = term
            total += term
        term, bottom = 1.0, mode
        while bottom > 0 and term > 1e-18:
            term *= (first + bottom) / (odds * (n - first - bottom + 1))
            bottom -= 1
            row[bottom] = term
            total += term
        share = weights[i] / total
        for k in range(bottom, top + 1):
            mass[k] += share * row[k]
