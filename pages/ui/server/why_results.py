"""The Why page's results: cached for all visitors, and computed as jobs when missing."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from drama_core._utils.cache import digest
from drama_core.experiments.cost import Cost, combined, exact_cost
from drama_core.experiments.decision_costs import Choice, Situation, choice_in, drawn_grid
from drama_core.experiments.halfway_choice import (
    BETAS,
    HORIZONS,
    Growth,
    bounds,
    optimal_regrets,
    papers_values,
)
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.problems.multisecretary.compensation import CostGrid, RegretMap, regret_map
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.server import compute
from pages.ui.server.jobs import job

Value = TypeVar("Value")


def _exact_cost(scenario: Scenario, name: str) -> Cost:
    """With an allowance for reading a map, or for sampling a bound, which take about as long."""
    seconds, megabytes = exact_cost(scenario, name, [(scenario.horizon, scenario.share)])
    return Cost(0.2 + 3 * seconds, 4 + megabytes)


def _from_each_map(scenario: Scenario, read: Callable[[RegretMap], Value], *key: object) -> dict[str, Value]:
    """By each policy's label. A map cannot be shared between visitors, so what is read from it is kept."""
    problem = scenario.problem_as(Multisecretary)
    cost = combined(_exact_cost(scenario, name) for name in scenario.policies)

    def value(name: str) -> Value:
        policy = scenario.policy(name)
        whole_key = digest(*key, scenario.identity, policy.spelled_out())
        return compute.RUNS.get(whole_key, lambda: read(regret_map(problem, policy)))

    reduce = "the requests or the number of policies"
    with job("Computing the cost of each decision", cost, reduce, compute.batch_command()):
        return {scenario.label(name): value(name) for name in scenario.policies}


def cost_grids(scenario: Scenario) -> dict[str, CostGrid]:
    return _from_each_map(scenario, drawn_grid, "cost grid")


def choices(scenario: Scenario, situation: Situation) -> dict[str, Choice]:
    """Of the policies that have not frozen their threshold by then."""
    found = _from_each_map(scenario, partial(choice_in, situation=situation), "choice", situation)
    return {name: choice for name, choice in found.items() if choice is not None}


def growth(scenario: Scenario) -> Growth:
    def kept(find: Callable[[Scenario], Value], case: Scenario) -> Value:
        return compute.RESULTS.get(digest(find.__name__, case.source, case.share), partial(find, case))

    cost = combined(_exact_cost(scenario.but(horizon=horizon), "Optimal") for horizon in HORIZONS)
    with job("Computing the halfway bound", cost, "the number of values", compute.batch_command()):
        by_beta = {beta: kept(bounds, papers_values(beta)) for beta in BETAS}
        return Growth(kept(bounds, scenario), kept(optimal_regrets, scenario), by_beta)
