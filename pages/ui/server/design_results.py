"""The Design page's results. Curves that are slow come after the page is drawn."""

from functools import partial

from drama_core._utils.cache import digest
from drama_core.experiments import by_stock
from drama_core.experiments.by_stock import StockResult
from drama_core.experiments.cost import Cost, combined
from drama_core.experiments.exact import regret_at_every_budget
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point, cost_of
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.server import compute, limits
from pages.ui.server.jobs import job

# Estimated processor time.
PROMPT_SECONDS = 0.5  # the page waits this long for its curves
LONGEST_SECONDS = 30  # beyond this it does without them


def results(scenario: Scenario, seconds: float = PROMPT_SECONDS) -> list[StockResult]:
    """With curves, if the missing ones take no more than `seconds`."""
    curves, cost = _affordable_curves(scenario, seconds)
    points = {name: Point(scenario, name) for name in scenario.policies if name not in curves}
    numbers = cost_of(point for point in points.values() if point.tasks[0].key not in compute.RESULTS)
    with job("Computing the regret", combined([cost, numbers]), "the requests", compute.batch_command()):
        return [
            _with_curve(scenario, name, curves[name]) if name in curves else _without_curve(points[name])
            for name in scenario.policies
        ]


def affords_curves(scenario: Scenario) -> bool:
    return bool(_affordable_curves(scenario, LONGEST_SECONDS)[0])


def add_slow_curves(scenario: Scenario, shown: list[StockResult]) -> bool:
    """Compute the curves that `shown` lacks, as far as the limits allow, and say whether there are any."""
    return not any(each.curve for each in shown) and any(
        each.curve for each in results(scenario, LONGEST_SECONDS)
    )


def _curve_keys(scenario: Scenario) -> dict[str, str]:
    values = digest(scenario.source, scenario.horizon)
    names = [name for name in scenario.policies if by_stock.has_curve(scenario, name)]
    return {name: digest("every stock", values, repr(scenario.policy(name))) for name in names}


def _affordable_curves(scenario: Scenario, seconds: float) -> tuple[dict[str, str], Cost]:
    """Each curve's key and the cost of those that are missing, or none if that is too much."""
    curves, allowed = _curve_keys(scenario), limits.allowed()
    missing = [name for name, key in curves.items() if key not in compute.RESULTS]
    cost = combined(by_stock.curve_cost(scenario, name) for name in missing)
    if cost.seconds > min(seconds, allowed.seconds) or cost.megabytes > allowed.megabytes:
        return {}, Cost(0, 0)
    return curves, cost


def _with_curve(scenario: Scenario, name: str, key: str) -> StockResult:
    every_stock = partial(regret_at_every_budget, scenario.problem_as(Multisecretary), scenario.policy(name))
    return by_stock.result_from(scenario, name, compute.RESULTS.get(key, every_stock))


def _without_curve(point: Point) -> StockResult:
    (task,) = point.tasks
    estimate = point.estimate({task.key: compute.RESULTS.get(task.key, task.run)})
    assert estimate is not None
    return StockResult(point.name, estimate.mean)
