"""Several policies on the same paths, as a table."""

from collections.abc import Callable, Iterable

import pandas as pd

from drama_core._utils.errors import MAX_HORIZON, InputError, shown, whole_number
from drama_core.experiments.estimate import Plan, checked_problem
from drama_core.experiments.naming import Policies, named
from drama_core.experiments.progress_bar import progress_bar
from drama_core.experiments.ranking import Row, ranked_rows
from drama_core.problems.policy import Policy
from drama_core.problems.problem import Problem


def compare(
    problem: Problem,
    policies: Policies,
    paths: int | None = None,
    seed: int = 0,
    threads: int | None = 1,
    sharp: bool | None = None,
    *,
    exact: bool = False,
    floor: str | None = None,
    forecast: Problem | None = None,
) -> pd.DataFrame:
    """A row a policy: its regret, and its paired difference from the policy that loses least.

    `policies` is a list, or a dict from names to policies. `paths`, `seed`, `threads` and `sharp` are
    those of `regret`. With `exact`, `paths` is only for the policies that have no recursion. The policy
    named `floor` is a yardstick, and is left out of the ranking. With a `forecast`, all policies plan for it.
    """
    problem = checked_problem(problem).planned_with(forecast)
    plans = {
        name: Plan.of(problem, policy, paths, seed, threads, sharp, exact)
        for name, policy in _rivals(policies, floor).items()
    }
    (rows,) = _carry_out([plans], floor)
    return pd.DataFrame([{"policy": name, **row} for name, row in rows.items()])


def scaling(
    make_problem: Callable[[int], Problem],
    policies: Policies,
    horizons: Iterable[int],
    paths: int | None = None,
    seed: int = 0,
    threads: int | None = 1,
    sharp: bool | None = None,
    *,
    exact: bool = False,
    floor: str | None = None,
    forecast: Callable[[int], Problem] | None = None,
) -> pd.DataFrame:
    """`compare` on `make_problem(horizon)` for each horizon: a row for each policy and horizon."""
    if not callable(make_problem) or not (forecast is None or callable(forecast)):
        raise InputError(
            "The first argument, and any forecast, must make a problem from a horizon, "
            "such as lambda T: dc.Multisecretary(values, T, T // 2)."
        )
    rivals = _rivals(policies, floor)
    lengths = _horizons(horizons)
    groups = []
    for horizon in lengths:
        problem = checked_problem(make_problem(horizon)).planned_with(forecast(horizon) if forecast else None)
        groups.append(
            {
                name: Plan.of(problem, each, paths, seed, threads, sharp, exact)
                for name, each in rivals.items()
            }
        )
    found = dict(zip(lengths, _carry_out(groups, floor), strict=True))
    return pd.DataFrame(
        [
            {"policy": name, "horizon": horizon, **found[horizon][name]}
            for name in rivals
            for horizon in lengths
        ]
    )


def _rivals(policies: Policies, floor: str | None) -> dict[str, Policy]:
    rivals = named(policies)
    if floor is not None and floor not in list(rivals):
        raise InputError(f"The floor {shown(floor)} names no policy. Choose from {', '.join(rivals)}.")
    return rivals


def _horizons(horizons: Iterable[int]) -> list[int]:
    try:
        given = [] if isinstance(horizons, str) else list(horizons)
    except TypeError:
        given = []
    if not given:
        raise InputError(f"The horizons are {shown(horizons)}. Give a list, such as [100, 1000, 10_000].")
    return sorted({whole_number(each, "A horizon", 1, MAX_HORIZON) for each in given})


def _carry_out(groups: list[dict[str, Plan]], floor: str | None) -> list[dict[str, Row]]:
    """Every plan is made, and so checked, before the first one runs."""
    found = []
    with progress_bar(sum(plan.steps for plans in groups for plan in plans.values())) as bar:
        for plans in groups:
            estimates = {}
            for name, plan in plans.items():
                bar.set_description_str(f"{name}, T = {plan.problem.horizon:,}", refresh=False)
                estimates[name] = plan.estimate(bar.update)
            found.append(ranked_rows(estimates, floor))
    return found
