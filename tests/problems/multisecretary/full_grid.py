"""Plain recursions over every state, to check the fast ones against."""

import numpy as np
from scipy.stats import binom

NODES, WEIGHTS = np.polynomial.legendre.leggauss(48)


def expected_largest(problem, n):
    """The expected b-th largest worth of n, for b = 1..n, as an integral of binomial tails."""
    worth = problem.worth
    edges = np.unique(worth.table[:, 2:4])
    halves = np.diff(edges)[:, None] / 2
    points = (edges[:-1, None] + halves * (1 + NODES)).ravel()
    tails = binom.sf(np.arange(n)[:, None], n, 1 - worth.cdf(points))
    return worth.low + tails @ (halves * WEIGHTS).ravel()


def rewards(problem, cutoff=None):
    """V[tau, b] under `cutoff(tau, budgets)`, or under the best cut-offs."""
    values, size = problem.values, problem.horizon + 1
    found = np.zeros((size, size))
    budgets = np.arange(1, size)
    for tau in range(1, size):
        spent, kept = found[tau - 1, :-1], found[tau - 1, 1:]
        wanted = values.mass_below(kept - spent) if cutoff is None else cutoff(tau, budgets)
        q = np.clip(np.where(budgets >= tau, 0, wanted), problem.lowest_cutoff, 1)
        found[tau, 1:] = values.tail_integral(q) + (1 - q) * spent + q * kept
    return found
