"""Expected hindsight on a network with fixed rewards and consumption, from few draws of demand.

Hindsight is nearly linear in the numbers of requests. Taking off a linear part whose mean is 0 leaves
the mean as it was, and a fraction of the variance.
"""

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.progress import tick
from drama_core._utils.randomness import Purpose, stream
from drama_core.problems.network.packing import Packing
from drama_core.problems.network.setting import Setting
from drama_core.problems.problem import in_parts
from drama_core.problems.results import Estimate

PILOT_DRAWS = 60  # that give the slopes; they are not averaged, which keeps the estimate unbiased
PERIODS_AT_ONCE = 100_000


def expected_hindsight(problem: Setting, draws: int, seed: int) -> Estimate:
    program = Packing(problem.rewards[None], problem.consumption[None])
    demands = _demands(problem, PILOT_DRAWS + draws, seed)
    slopes = np.mean([_surplus(problem, program, each) for each in demands[:PILOT_DRAWS]], axis=0)
    best = []
    for demand in demands[PILOT_DRAWS:]:
        tick()
        best.append(problem.rewards @ program.solve_in_integers(demand, problem.usable_capacity))
    linear_part = (demands[PILOT_DRAWS:] - problem.expected_demand(0)) @ slopes
    return Estimate.from_samples(np.array(best) - linear_part)


def _demands(problem: Setting, draws: int, seed: int) -> Ints:
    counts = []
    for part in in_parts(range(draws), PERIODS_AT_ONCE // problem.horizon):
        keys = np.array([stream(seed, index, Purpose.VARIANCE_REDUCTION) for index in part])
        counts.append(problem.counts(problem.draw_types(keys, 0)))
    return np.concatenate(counts)


def _surplus(problem: Setting, program: Packing, demand: Ints) -> Floats:
    """What one more request of each type would add to the linear program."""
    tick()
    program.set_demand(demand)
    (duals,) = program.solve(problem.usable_capacity).duals
    return np.maximum(problem.rewards - problem.consumption @ duals, 0.0)
