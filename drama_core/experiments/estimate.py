"""The entry points that all problem families share."""

from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import pairwise
from typing import Any

from drama_core.model.policy import Policy
from drama_core.model.problem import Problem
from drama_core.model.results import Estimate, Outcomes, Run, Sampled
from drama_core.sampling.randomness import MAX_SEED
from drama_core.support.cores import usable_cores
from drama_core.support.errors import InputError, whole_number

DEFAULT_PATHS = 200


def simulate(problem: Problem, policy: Policy, seed: int = 0, path: int = 0, arrivals: Any = None) -> Run:
    """Run `policy` on one path. The same seed and path number give all policies the same requests.

    `path` picks one of the paths that `regret` averages. `arrivals` replaces the random requests:
    values for a multisecretary problem, otherwise types.
    """
    return _problem(problem).run(policy, _seed(seed), whole_number(path, "The path number"), arrivals)


def regret(
    problem: Problem,
    policy: Policy,
    paths: int | None = None,
    seed: int = 0,
    threads: int | None = 1,
    sharp: bool | None = None,
) -> Estimate:
    """Expected regret: exact where a recursion exists and `paths` is not given, else Monte Carlo.

    A `sharp` estimate adds to Optimal's regret what the policy gives away against Optimal. It has far
    less variance, and is the default when `paths` is not given, wherever Optimal is cheap to solve.
    `threads=None` uses every core. The result depends on the seed alone.
    """
    if paths is None and _problem(problem).has_recursion(policy):
        return problem.exact_estimate(policy)
    sharp = (paths is None if sharp is None else sharp) and _problem(problem).has_sharp_estimate()
    sampled = _sample(problem, policy, DEFAULT_PATHS if paths is None else paths, seed, threads, sharp)
    return problem.estimate(sampled, sharp)


def outcomes(
    problem: Problem, policy: Policy, paths: int, seed: int = 0, threads: int | None = 1
) -> Outcomes:
    """The reward and the hindsight optimum on each of the first `paths` paths."""
    sampled = _sample(problem, policy, paths, seed, threads, sharp=False)
    return Outcomes(sampled.reward, sampled.hindsight)


def _sample(
    problem: Problem, policy: Policy, paths: int, seed: int, threads: int | None, sharp: bool
) -> Sampled:
    _problem(problem)
    paths = whole_number(paths, "The number of paths", 1)
    seed = _seed(seed)
    threads = usable_cores() if threads is None else whole_number(threads, "The number of threads", 1)
    threads = min(threads, paths)
    if threads == 1:
        return problem.sample(policy, seed, range(paths), sharp)
    cuts = [paths * part // threads for part in range(threads + 1)]
    with ThreadPoolExecutor(threads) as pool:
        jobs = [
            pool.submit(copy_context().run, problem.sample, policy, seed, range(a, b), sharp)
            for a, b in pairwise(cuts)
        ]
        return Sampled.join([job.result() for job in jobs])


def fluid_bound(problem: Problem) -> float:
    """The best reward if demand equalled its expectation; it bounds expected hindsight above."""
    return _problem(problem).fluid_bound()


def optimal_value(problem: Problem) -> float:
    """The expected reward of the best online policy."""
    return _problem(problem).optimal_value()


def _problem(problem: Problem) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"A {type(problem).__name__} is not a problem. Pass one first, such as dc.Multisecretary(...)."
        )
    return problem


def _seed(seed: int) -> int:
    return whole_number(seed, "The seed", 0, MAX_SEED)
