"""Several policies on the same paths, as a table."""

from collections.abc import Callable, Iterable
from itertools import islice

import pandas as pd

from drama_core._utils.errors import MAX_HORIZON, InputError, shown, whole_number
from drama_core.experiments.exact import exact_estimates
from drama_core.experiments.naming import Policies, named
from drama_core.experiments.plan import Plan, checked_problem, shared_passes
from drama_core.experiments.progress_bar import progress_bar
from drama_core.experiments.ranking import Row, ranked_rows
from drama_core.experiments.rewards import exact_hindsight, sampled_hindsight
from drama_core.problems.policy import Policy
from drama_core.problems.problem import Problem
from drama_core.problems.results import Estimate, Sampled

MAX_HORIZONS = 100_000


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
    """Return a table of the expected regret of several policies on the same requests.

    Parameters
    ----------
    problem : Multisecretary, Matching, Network or Allocation
        The stock and the demand.
    policies : list or dict
        The policies, or a dict from names to policies.
    paths, seed, threads, sharp
        As for `regret`.
    exact : bool, default False
        Use `paths` only for the policies that have no exact regret.
    floor : str, optional
        The name of a policy to leave out of the ranking, such as "Optimal".
    forecast : problem, optional
        A problem of the same kind. Every policy plans for its demand, and meets that of `problem`.

    Returns
    -------
    pandas.DataFrame
        A row for each `policy`: its `regret` with `stderr` and `margin` (95%), the `method` and `paths`,
        its paired `difference` from the best with `difference_margin`, a `verdict` and a `note`.
        `hindsight` is what hindsight earns in expectation, and `reward` is that less the regret. Hindsight
        is exact on one resource, and elsewhere its mean over the paths, whose error `margin` leaves out.
        `plot` draws it.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> dc.compare(problem, [dc.Static(), dc.CE()])["verdict"].tolist()
    ['behind', 'best']
    """
    problem = checked_problem(problem).planned_with(forecast)
    plans = {
        name: Plan.of(problem, policy, paths, seed, threads, sharp, exact)
        for name, policy in _rivals(policies, floor).items()
    }
    (rows,) = _carry_out([plans], floor)
    return pd.DataFrame([{"policy": name, **rows[name]} for name in plans])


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
    """Return a table of how the expected regret of several policies grows with the horizon.

    Parameters
    ----------
    make_problem : callable
        Makes the problem for a horizon.
    policies : list or dict
        The policies, or a dict from names to policies.
    horizons : iterable of int
        The horizons to try.
    paths, seed, threads, sharp, exact, floor
        As for `compare`.
    forecast : callable, optional
        Makes the forecast for a horizon.

    Returns
    -------
    pandas.DataFrame
        The columns of `compare` and `horizon`, with a row for each policy and horizon. `plot` draws it.

    Examples
    --------
    >>> import drama_core as dc
    >>> table = dc.scaling(lambda T: dc.Multisecretary(dc.bimodal(), T, T // 2), [dc.CE()], [100, 10_000])
    >>> table["regret"].round(2).tolist()
    [0.65, 6.06]
    """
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
        given = [] if isinstance(horizons, str) else list(islice(horizons, MAX_HORIZONS + 1))
    except TypeError:
        given = []
    if not given:
        raise InputError(f"The horizons are {shown(horizons)}. Give a list, such as [100, 1000, 10_000].")
    whole_number(len(given), "The number of horizons", 1, MAX_HORIZONS)
    return sorted({whole_number(each, "A horizon", 1, MAX_HORIZON) for each in given})


def _carry_out(groups: list[dict[str, Plan]], floor: str | None) -> list[dict[str, Row]]:
    """Every plan is made, and so checked, before the first one runs."""
    found: list[dict[str, Estimate]] = [{} for _ in groups]
    samples: dict[int, Sampled] = {}
    with progress_bar(sum(plan.paths for plans in groups for plan in plans.values())) as bar:
        for name in sorted(groups[0]):  # so that a tie for the best does not go by the order given
            plans = [each[name] for each in groups]
            for places in shared_passes(plans):
                longest = plans[places[0]]
                bar.set_description_str(f"{name}, T = {longest.problem.horizon:,}", refresh=False)
                if longest.exact:
                    estimates = exact_estimates([plans[place].problem for place in places], longest.policy)
                    bar.update(sum(plans[place].paths for place in places))
                else:
                    samples[places[0]] = longest.sample(bar.update)
                    estimates = [longest.estimate(samples[places[0]])]
                for place, estimate in zip(places, estimates, strict=True):
                    found[place][name] = estimate
    rows = []
    for place, group in enumerate(groups):
        plans = list(group.values())
        hindsight = exact_hindsight(plans[0].problem, any(plan.exact for plan in plans))
        hindsight = sampled_hindsight([samples[place]]) if hindsight is None else hindsight
        rows.append(ranked_rows(found[place], floor, hindsight))
    return rows
