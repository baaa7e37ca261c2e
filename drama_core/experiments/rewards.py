"""What hindsight earns in expectation. A policy's expected reward is that less its regret."""

from collections.abc import Iterable

from drama_core.problems.multisecretary.changing.hindsight import expected_hindsight
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.problem import Problem
from drama_core.problems.results import Sampled


def exact_hindsight(problem: Problem, has_exact_regret: bool) -> float | None:
    """On one resource, unless it would cost far more than the regrets themselves."""
    if isinstance(problem, Multisecretary) and (has_exact_regret or problem.can_reduce_variance()):
        return float(expected_hindsight(problem.process, problem.budget))
    return None


def sampled_hindsight(samples: Iterable[Sampled]) -> float:
    """Policies meet the same paths, so the one that has met most of them speaks for all."""
    return float(max((each.hindsight for each in samples), key=len).mean())
