"""Chooses a game's requests so that the player has real choices. No policy's score is consulted."""

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.cache import cached
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.problems.multisecretary.problem import Multisecretary

# Sample path shows path 0 and the lesson path 2, which would give a game's future away.
PATHS = range(1, 100, 2)
MISMATCH = 2
RULE = (
    "An offer is *high* if it lies above the threshold that would use up the stock on average. The game "
    f"deals again until the number of high offers differs from the stock by at least {MISMATCH}, and "
    "taking them as they come would not be a perfect game. It never looks at a policy's score."
)


def has_real_choices(problem: Multisecretary, values: Floats) -> bool:
    """Whether these requests meet `RULE`."""
    threshold = float(problem.values.quantile(1 - problem.budget / problem.horizon))
    high = values[values > threshold]
    if abs(len(high) - problem.budget) < MISMATCH:
        return False
    best = np.sort(values)[-problem.budget :]
    obvious = np.sort(high[: problem.budget])
    if not problem.must_fill:
        best = best[best > 0]
        obvious = obvious[obvious > 0]
    return not np.array_equal(obvious, best)


@cached(maxsize=64)
def dealt_path(scenario: Scenario) -> int:
    """The seed's first path with real choices, or its first path if these values seldom give any."""
    problem = scenario.problem_as(Multisecretary)
    suitable = (path for path in PATHS if has_real_choices(problem, problem.arrivals(scenario.seed, path)[1]))
    return next(suitable, PATHS[0])
