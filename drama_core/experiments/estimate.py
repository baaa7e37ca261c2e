"""The entry points that all problem families share."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from numpy.typing import ArrayLike

from drama_core._utils.cores import MAX_PATHS, MOST_THREADS, check_memory, usable_cores
from drama_core._utils.errors import InputError, whole_number
from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.progress_bar import progress_bar
from drama_core.experiments.work import estimated_work
from drama_core.problems.allocation.requests import Request
from drama_core.problems.policy import Policy
from drama_core.problems.problem import Problem
from drama_core.problems.results import Estimate, Outcomes, Run, Sampled
from drama_core.problems.rule import RuledPolicy

DEFAULT_PATHS = 200
SMALLER = "Use fewer requests, or fewer futures."


def simulate(
    problem: Problem,
    policy: Policy,
    seed: int = 0,
    path: int = 0,
    arrivals: ArrayLike | Sequence[Request] | None = None,
    *,
    forecast: Problem | None = None,
) -> Run:
    """Run a policy on one path of requests.

    Parameters
    ----------
    problem : Multisecretary, Matching, Network or Allocation
        The stock and the demand.
    policy : Policy
        Such as ``CE()``.
    seed : int, default 0
        The same seed gives every policy the same requests.
    path : int, default 0
        Which of the paths that `regret` averages.
    arrivals : sequence, optional
        Requests in place of the random ones: values for `Multisecretary`, `Request` objects for
        `Allocation`, and otherwise types.
    forecast : problem, optional
        A problem of the same kind. The policy plans for its demand, and meets that of `problem`.

    Returns
    -------
    Run
        The reward, hindsight's reward and every decision.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.uniform(), horizon=4, budget=2)
    >>> run = dc.simulate(problem, dc.CE(), arrivals=[0.6, 0.7, 0.9, 0.1])
    >>> run.steps["action"].tolist(), round(run.regret, 2)
    ([1, 1, 0, 0], 0.3)
    """
    problem = checked_problem(problem).planned_with(forecast)
    check_memory(estimated_work(problem, policy).megabytes, SMALLER)
    return problem.run(policy, _seed(seed), whole_number(path, "The path number"), arrivals)


def regret(
    problem: Problem,
    policy: Policy,
    paths: int | None = None,
    seed: int = 0,
    threads: int | None = 1,
    sharp: bool | None = None,
    *,
    forecast: Problem | None = None,
) -> Estimate:
    """Return a policy's expected regret: its mean loss against knowing every request in advance.

    Parameters
    ----------
    problem : Multisecretary, Matching, Network or Allocation
        The stock and the demand.
    policy : Policy
        Such as ``CE()``.
    paths : int, optional
        The number of paths to sample. Without it, the result is exact where the policy has a recursion,
        and otherwise comes from 200 paths.
    seed : int, default 0
        The same seed gives every policy the same requests.
    threads : int or None, default 1
        None uses every core. The result does not depend on it.
    sharp : bool, optional
        Whether to reduce variance, by adding to Optimal's regret what the policy loses against Optimal.
        By default it is on wherever Optimal is cheap to solve. False gives the plain mean over paths.
    forecast : problem, optional
        A problem of the same kind. The policy plans for its demand, and meets that of `problem`.

    Returns
    -------
    Estimate
        Its `mean` is the regret, and its `margin` half of the 95% interval.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> round(dc.regret(problem, dc.CE()).mean, 3)
    2.021
    >>> dc.regret(problem, dc.CE(), paths=100).paths
    100
    """
    problem = checked_problem(problem).planned_with(forecast)
    plan = Plan.of(problem, policy, paths, seed, threads, sharp)
    if plan.exact:
        return problem.exact_estimate(policy)
    with progress_bar(plan.steps, policy.name) as bar:
        return plan.estimate(bar.update)


def outcomes(
    problem: Problem,
    policy: Policy,
    paths: int,
    seed: int = 0,
    threads: int | None = 1,
    *,
    forecast: Problem | None = None,
) -> Outcomes:
    """Return a policy's reward and hindsight's on each of many paths.

    Parameters
    ----------
    problem : Multisecretary, Matching, Network or Allocation
        The stock and the demand.
    policy : Policy
        Such as ``CE()``.
    paths : int
        The number of paths.
    seed : int, default 0
        The same seed gives every policy the same requests.
    threads : int or None, default 1
        None uses every core. The result does not depend on it.
    forecast : problem, optional
        A problem of the same kind. The policy plans for its demand, and meets that of `problem`.

    Returns
    -------
    Outcomes
        The arrays `reward`, `hindsight` and `regret`, with an entry for each path.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> dc.outcomes(problem, dc.CE(), paths=30).regret.shape
    (30,)
    """
    paths = whole_number(paths, "The number of paths", 1)
    plan = Plan.of(checked_problem(problem).planned_with(forecast), policy, paths, seed, threads, sharp=False)
    with progress_bar(plan.steps, policy.name) as bar:
        sampled = plan.sample(bar.update)
    return Outcomes(sampled.reward, sampled.hindsight)


@dataclass(frozen=True)
class Plan:
    """How one regret will be found. Making it checks the arguments, and computes nothing."""

    problem: Problem
    policy: Policy
    steps: int  # the paths; an exact result counts for as many on a progress bar
    seed: int
    threads: int
    reduce_variance: bool
    exact: bool

    @classmethod
    def of(
        cls,
        problem: Problem,
        policy: Policy,
        paths: int | None,
        seed: int,
        threads: int | None,
        sharp: bool | None,
        prefer_exact: bool = False,
    ) -> Self:
        checked_problem(problem).check(policy)
        exact = (paths is None or prefer_exact) and problem.has_recursion(policy)
        if exact and paths is None:
            return cls(problem, policy, DEFAULT_PATHS, 0, 1, reduce_variance=False, exact=True)
        sharp = (sharp is None or sharp) and problem.can_reduce_variance()
        paths = DEFAULT_PATHS if paths is None else whole_number(paths, "The number of paths", 1, MAX_PATHS)
        threads = usable_cores() if threads is None else whole_number(threads, "The number of threads", 1)
        if not exact:
            check_memory(estimated_work(problem, policy, sharp).megabytes, SMALLER)
        return cls(problem, policy, paths, _seed(seed), min(threads, MOST_THREADS), sharp, exact)

    def estimate(self, advance: Callable[[int], object]) -> Estimate:
        """By Monte Carlo."""
        return self.problem.estimate(self.policy, self.sample(advance), self.reduce_variance)

    def sample(self, advance: Callable[[int], object]) -> Sampled:
        parts = []
        size = self.threads * self._paths_between_reports()
        for start in range(0, self.steps, size):
            batch = range(start, min(start + size, self.steps))
            parts += self._shared_out(batch)
            advance(len(batch))
        return Sampled.join(parts)

    def _paths_between_reports(self) -> int:
        """Enough that solving a rule's tables again for each batch adds little."""
        work = estimated_work(self.problem, self.policy, self.reduce_variance)
        # A user's `act` may be far slower than the estimate says.
        seconds = 2.0 if isinstance(self.policy, RuledPolicy) else 0.1
        return max(1, int(max(seconds, 30 * work.setup) / max(work.path, 1e-9)))

    def _shared_out(self, batch: range) -> list[Sampled]:
        threads = min(self.threads, len(batch))
        if threads == 1:
            return [self.problem.sample(self.policy, self.seed, batch, self.reduce_variance)]
        cuts = [len(batch) * part // threads for part in range(threads + 1)]
        with ThreadPoolExecutor(threads) as pool:
            jobs = [
                pool.submit(
                    copy_context().run,
                    self.problem.sample,
                    self.policy,
                    self.seed,
                    batch[a:b],
                    self.reduce_variance,
                )
                for a, b in pairwise(cuts)
            ]
            return [job.result() for job in jobs]


def fluid_bound(problem: Problem) -> float:
    """Return the best reward if demand equalled its expectation.

    Parameters
    ----------
    problem : Multisecretary, Matching or Network
        The stock and the demand.

    Returns
    -------
    float
        An upper bound on hindsight's expected reward, and so on every policy's.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> round(dc.fluid_bound(problem), 1)
    437.5
    """
    return checked_problem(problem).fluid_bound()


def optimal_value(problem: Problem) -> float:
    """Return the expected reward of the best policy that does not see the future.

    Parameters
    ----------
    problem : Multisecretary or Network
        A network needs whole, fixed consumption and few enough states.

    Returns
    -------
    float
        The expected reward of `Optimal`.

    Examples
    --------
    >>> import drama_core as dc
    >>> round(dc.optimal_value(dc.Multisecretary(dc.uniform(), horizon=2, budget=1)), 3)
    0.625
    """
    return checked_problem(problem).optimal_value()


def checked_problem(problem: Problem) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"A {type(problem).__name__} is not a problem. Pass one first, such as dc.Multisecretary(...)."
        )
    return problem


def _seed(seed: int) -> int:
    return whole_number(seed, "The seed", 0, MAX_SEED)
