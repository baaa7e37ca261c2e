"""An estimate of regret with reduced variance, on a network whose Optimal is solved.

Regret is Optimal's regret, plus |reward - Optimal's price| for each request that fits and that the
policy treats otherwise than Optimal would with the same capacity. No such term is negative. Optimal's
own regret is sampled too, since expected hindsight has no closed form, but it is the same number for
every policy on a path.
"""

from collections.abc import Sequence

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.progress import tick
from drama_core.problems.network.optimal import OptimalTables
from drama_core.problems.network.setting import Requests, Setting
from drama_core.problems.results import Outcomes, Sampled

EXTRA_DEMANDS = 500  # drawn for each path, to estimate expected hindsight


def sampled(
    optimal: OptimalTables, paths: Sequence[Requests], actions: Ints, outcomes: Outcomes, keys: Sequence[int]
) -> Sampled:
    """Both rewards are moved by a path's luck, which keeps its regret and makes their means far steadier."""
    problem, hindsight = optimal.problem, outcomes.hindsight
    given_away, earned_by_optimal = _against_optimal(optimal, paths, actions)
    floor = hindsight - earned_by_optimal
    if problem.stationary and problem.vertices is not None:
        expected = [_expected_hindsight(problem, *each) for each in zip(paths, hindsight, keys, strict=True)]
        floor = np.array(expected) - optimal.value
    found = floor + given_away
    luck = hindsight - (optimal.value + floor)
    scores = np.where(np.abs(found) > 1e-12 * abs(optimal.value), found, 0.0)
    return Sampled(outcomes.reward - luck, hindsight - luck, scores)


def _against_optimal(
    optimal: OptimalTables, paths: Sequence[Requests], actions: Ints
) -> tuple[Floats, Floats]:
    """What `actions` gave away against Optimal, and what Optimal itself earns, on each path."""
    problem, count = optimal.problem, len(paths)
    rewards = np.tile([path.rewards for path in paths], (2, 1))
    usage = np.tile([path.usage for path in paths], (2, 1, 1))
    capacities = np.tile(problem.usable_capacity, (2 * count, 1))
    given_away, earned = np.zeros(count), np.zeros(count)
    for t in range(problem.horizon):  # the first half of the rows is the policy's, the second Optimal's
        tick()
        fits = (capacities - usage[:, t] >= -1e-9).all(axis=1)
        surplus = np.where(fits, rewards[:, t] - optimal.prices(t, capacities, usage[:, t]), 0.0)
        taken = fits & (surplus >= -problem.tolerance)
        earned += taken[count:] * rewards[count:, t]
        given_away += np.abs(surplus[:count]) * (taken[:count] != actions[:, t])
        taken[:count] = actions[:, t]
        capacities -= usage[:, t] * taken[:, None]
    return given_away, earned


def _expected_hindsight(problem: Setting, requests: Requests, hindsight: float, key: int) -> float:
    """An unbiased estimate from one path, for a stationary network with dual vertices.

    The LP relaxation is averaged over many more demands, less its linear part, whose mean is known.
    The path itself tells how far the integer optimum falls short of the relaxation.
    """
    assert problem.vertices is not None
    surplus = problem.vertices.surplus
    charges = problem.vertices.prices @ problem.usable_capacity
    chances = np.append(problem.probabilities, 0.0)
    counts = np.random.default_rng(key).multinomial(problem.horizon, chances, EXTRA_DEMANDS)[:, :-1]
    bounds = counts @ surplus + charges
    # Each half of the draws takes its slope from the other, which keeps the estimate unbiased.
    slopes = surplus.T[bounds.argmin(axis=1)].reshape(2, EXTRA_DEMANDS // 2, -1).mean(axis=1)
    excess = (counts - problem.expected_demand(0)).reshape(2, EXTRA_DEMANDS // 2, -1).mean(axis=1)
    relaxed = bounds.min(axis=1).mean() - (slopes[::-1] * excess).sum() / 2
    shortfall = (problem.counts(requests.types[None]) @ surplus + charges).min() - hindsight
    return float(relaxed - shortfall)
