"""Two endings: the argument of Theorem 1 of Besbes, Kanoria and Kumar (2025), with one split.

Someone sees the first half of the values at once, takes the best k, and then sees the rest at once. No
online policy does better. With x(j) and y(j) the j-th largest value of each half, one more from the first
half gains x(k + 1) - y(B - k). The best choice goes on while that is positive in expectation, and
hindsight while it really is. The difference is a lower bound on every policy's regret.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.cores import MAX_PATHS
from drama_core._utils.errors import InputError, whole_number
from drama_core._utils.randomness import MAX_SEED
from drama_core.problems.intervals import caveats
from drama_core.problems.multisecretary.backward import DEVIATIONS, SPARE_BUDGETS
from drama_core.problems.multisecretary.order_statistics import order_statistics
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.problem import in_parts
from drama_core.problems.results import Estimate

VALUES_AT_ONCE = 100_000


class TwoEndings(NamedTuple):
    """One first half, two second halves, and the regret of each number `taken` from the first."""

    first_half: Floats  # each half is sorted, the best first
    rich: Floats
    poor: Floats
    taken: Ints
    regret_if_rich: Floats
    regret_if_poor: Floats


def halfway_bound(problem: Multisecretary, paths: int = 10_000, seed: int = 0) -> Estimate:
    """Return a lower bound on the expected regret of every online policy.

    It is the regret of someone who sees the first half of the requests at once, chooses how many to
    take, and then sees the rest at once. It is positive because a rich second half and a poor one call
    for different choices. With thin edges (beta > 0) it grows like a power of the horizon. With sharp
    edges one split gives only a constant, where the true floor grows like a logarithm or faster.

    Parameters
    ----------
    problem : Multisecretary
        With unchanging demand and a known horizon.
    paths : int, default 10000
        The number of paths to sample.
    seed : int, default 0
        Their seed. They are not the paths that `regret` draws from that seed.

    Returns
    -------
    Estimate
        The bound, with its standard error.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(beta=1), horizon=100, budget=50)
    >>> round(dc.halfway_bound(problem).mean, 2), round(dc.regret(problem, dc.Optimal()).mean, 2)
    (0.08, 0.32)
    """
    first, second, fewest, most = _split(problem)
    paths = whole_number(paths, "The number of paths", 1, MAX_PATHS)
    rng = np.random.default_rng(whole_number(seed, "The seed", 0, MAX_SEED))
    if fewest == most:
        return Estimate(0.0)
    # Only the ranks near even pace can matter, so a path costs about the root of the horizon.
    budget, values = problem.usable_budget, problem.centred
    pace = budget / problem.horizon
    reach = DEVIATIONS * math.sqrt(pace * (1 - pace) * first) + SPARE_BUDGETS
    low, high = max(fewest, int(pace * first - reach)), min(most, int(pace * first + reach))
    expected = order_statistics(values, second, budget - high + 1, budget - low)[0][::-1]
    losses = []
    for part in in_parts(range(paths), VALUES_AT_ONCE // (high - low)):
        early = values.quantile(_ranked_uniforms(rng, len(part), first, low + 1, high))
        late = values.quantile(_ranked_uniforms(rng, len(part), second, budget - high + 1, budget - low))
        gains = early - late[:, ::-1]
        losses.append(np.maximum(np.where(early >= expected, -gains, gains), 0.0).sum(axis=1))
    samples = np.concatenate(losses)
    return replace(Estimate.from_samples(samples), notes=caveats(samples, 0.0, should_vary=False))


def two_endings(problem: Multisecretary, seed: int | None = None) -> TwoEndings:
    """The regret of each choice at halfway, after a rich second half and after a poor one.

    Those have a standard deviation more, and fewer, of the values that even pace takes than
    expected, and are otherwise evenly spread. So is the first half, unless `seed` picks a path's.
    """
    first, second, fewest, most = _split(problem)
    budget = problem.usable_budget
    pace = budget / problem.horizon
    surprise = math.sqrt(pace * (1 - pace) * second)
    rich = _evenly_spread(problem, second, math.ceil(pace * second + surprise - 1e-9))
    poor = _evenly_spread(problem, second, math.floor(pace * second - surprise + 1e-9))
    if seed is None:
        early = _evenly_spread(problem, first, round(pace * first))
    else:
        early = np.sort(problem.arrivals(whole_number(seed, "The seed", 0, MAX_SEED))[1][:first])[::-1]
    taken = np.arange(fewest, most + 1)

    def regrets(late: Floats) -> Floats:
        gains = (
            np.maximum(early, problem.floor)[taken[:-1]] - np.maximum(late, problem.floor)[budget - taken[1:]]
        )
        totals = np.append(0.0, np.cumsum(gains))
        return totals.max() - totals

    return TwoEndings(early, rich, poor, taken, regrets(rich), regrets(poor))


def _split(problem: Multisecretary) -> tuple[int, int, int, int]:
    """The lengths of the two halves, and the fewest and the most worth taking from the first."""
    if not (isinstance(problem, Multisecretary) and problem.is_textbook):
        raise InputError(
            "The halfway bound needs one resource, with unchanging demand and a known horizon. "
            "Use the regret of dc.Optimal() as the floor for other problems."
        )
    first = problem.horizon // 2
    second = problem.horizon - first
    return first, second, max(problem.usable_budget - second, 0), min(problem.usable_budget, first)


def _ranked_uniforms(rng: np.random.Generator, paths: int, n: int, first: int, last: int) -> Floats:
    """The first-th to the last-th largest of n uniforms, a row a path, by their exponential spacings."""
    spacings = rng.standard_exponential((paths, last - first + 1))
    spacings[:, 0] = rng.standard_gamma(first, paths)
    from_top = np.cumsum(spacings, axis=1)
    return 1 - from_top / (from_top[:, -1:] + rng.standard_gamma(n + 1 - last, (paths, 1)))


def _evenly_spread(problem: Multisecretary, count: int, above: int) -> Floats:
    """`count` falling values, of which `above` lie above the cut-off of even pace."""
    above = min(max(above, 0), count)
    cutoff = 1 - problem.usable_budget / problem.horizon
    high = 1 - (1 - cutoff) * (np.arange(above) + 0.5) / max(above, 1)
    low = cutoff * (1 - (np.arange(count - above) + 0.5) / max(count - above, 1))
    return problem.values.quantile(np.concatenate([high, low]))
