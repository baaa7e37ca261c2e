"""The entry points that all problem families share."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from drama_core._utils.cores import check_memory
from drama_core._utils.errors import whole_number
from drama_core.experiments.plan import SMALLER, Plan, checked_problem, checked_seed
from drama_core.experiments.progress_bar import progress_bar
from drama_core.experiments.work import estimated_work
from drama_core.problems.allocation.requests import Request
from drama_core.problems.policy import Policy
from drama_core.problems.problem import Problem
from drama_core.problems.results import Estimate, Outcomes, Run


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
    return problem.run(policy, checked_seed(seed), whole_number(path, "The path number"), arrivals)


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
    with progress_bar(plan.paths, policy.name) as bar:
        return plan.estimate(plan.sample(bar.update))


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
    with progress_bar(plan.paths, policy.name) as bar:
        sampled = plan.sample(bar.update)
    return Outcomes(sampled.reward, sampled.hindsight)


def fluid_bound(problem: Problem) -> float:
    """Return the best reward if demand equalled its expectation.

    Parameters
    ----------
    problem : Multisecretary, Matching or Network
        The stock and the demand.

    Returns
    -------
    float
        An upper bound on every policy's expected reward. With a known horizon it bounds hindsight's too.
        With an uncertain one it is the bound of Bai et al. (2023), in which each value counts by the chance
        that its period comes. Hindsight knows the end, and may earn more than that.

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
