"""The entry points that all problem families share."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

from drama_core._utils.cores import usable_cores
from drama_core._utils.errors import InputError, whole_number
from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.progress_bar import progress_bar
from drama_core.problems.policy import Policy
from drama_core.problems.problem import Problem
from drama_core.problems.results import Estimate, Outcomes, Run, Sampled
from drama_core.problems.rule import RuledPolicy

DEFAULT_PATHS = 200


def simulate(
    problem: Problem,
    policy: Policy,
    seed: int = 0,
    path: int = 0,
    arrivals: Any = None,
    *,
    forecast: Problem | None = None,
) -> Run:
    """Run `policy` on one path. The same seed and path number give all policies the same requests.

    `path` picks one of the paths that `regret` averages. `arrivals` replaces the random requests:
    values for a multisecretary problem, otherwise types. With a `forecast`, the policy plans for that
    problem's demand, and meets this one's.
    """
    return (
        checked_problem(problem)
        .planned_with(forecast)
        .run(policy, _seed(seed), whole_number(path, "The path number"), arrivals)
    )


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
    """Expected regret: exact where a recursion exists and `paths` is not given, else Monte Carlo.

    A `sharp` estimate adds to Optimal's regret what the policy gives away against Optimal. It has far
    less variance, and is the default when `paths` is not given, wherever Optimal is cheap to solve.
    `threads=None` uses every core. The result depends on the seed alone. `forecast` is as for `simulate`.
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
    """The reward and the hindsight optimum on each of the first `paths` paths."""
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
    sharp: bool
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
            return cls(problem, policy, DEFAULT_PATHS, 0, 1, sharp=False, exact=True)
        sharp = (paths is None if sharp is None else sharp) and problem.has_sharp_estimate()
        paths = DEFAULT_PATHS if paths is None else whole_number(paths, "The number of paths", 1)
        threads = usable_cores() if threads is None else whole_number(threads, "The number of threads", 1)
        return cls(problem, policy, paths, _seed(seed), threads, sharp, exact)

    def estimate(self, advance: Callable[[int], object]) -> Estimate:
        if not self.exact:
            return self.problem.estimate(self.policy, self.sample(advance), self.sharp)
        found = self.problem.exact_estimate(self.policy)
        advance(self.steps)
        return found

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
        work = self.problem.rule(self.policy).work() + self.problem.overhead()
        if self.sharp:
            work += self.problem.sharp_work()
        # A user's `act` may be far slower than the estimate says.
        seconds = 2.0 if isinstance(self.policy, RuledPolicy) else 0.1
        return max(1, int(max(seconds, 30 * work.setup) / max(work.path, 1e-9)))

    def _shared_out(self, batch: range) -> list[Sampled]:
        threads = min(self.threads, len(batch))
        if threads == 1:
            return [self.problem.sample(self.policy, self.seed, batch, self.sharp)]
        cuts = [len(batch) * part // threads for part in range(threads + 1)]
        with ThreadPoolExecutor(threads) as pool:
            jobs = [
                pool.submit(
                    copy_context().run, self.problem.sample, self.policy, self.seed, batch[a:b], self.sharp
                )
                for a, b in pairwise(cuts)
            ]
            return [job.result() for job in jobs]


def fluid_bound(problem: Problem) -> float:
    """The best reward if demand equalled its expectation; it bounds expected hindsight above."""
    return checked_problem(problem).fluid_bound()


def optimal_value(problem: Problem) -> float:
    """The expected reward of the best online policy."""
    return checked_problem(problem).optimal_value()


def checked_problem(problem: Problem) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"A {type(problem).__name__} is not a problem. Pass one first, such as dc.Multisecretary(...)."
        )
    return problem


def _seed(seed: int) -> int:
    return whole_number(seed, "The seed", 0, MAX_SEED)
