"""What the Design page shows: at once where that is quick, and otherwise as a job when a drag has ended."""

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

# Estimated processor time that one step of a drag may take.
CURVES_SECONDS = 0.15
NUMBERS_SECONDS = 0.6
LONGEST_CURVES_SECONDS = 30  # beyond this the page does without them


def quick_results(scenario: Scenario) -> list[StockResult] | None:
    """With curves if they are known or quick, else without them, and None if even that is slow."""
    curves = _curve_keys(scenario)
    if _curves_cost(scenario, curves).seconds > CURVES_SECONDS:
        curves = {}
    return _results(scenario, curves) if _numbers_cost(scenario, curves).seconds <= NUMBERS_SECONDS else None


def compute_the_rest(scenario: Scenario) -> bool:
    """Compute what `quick_results` leaves out, as far as the limits allow, and say whether there was any."""
    curves = _curve_keys(scenario)
    cost, allowed = _curves_cost(scenario, curves), limits.allowed()
    if cost.seconds > min(LONGEST_CURVES_SECONDS, allowed.seconds) or cost.megabytes > allowed.megabytes:
        curves, cost = {}, Cost(0, 0)
    numbers = _numbers_cost(scenario, curves)
    if cost.seconds <= CURVES_SECONDS and numbers.seconds <= NUMBERS_SECONDS:
        return False
    with job("Computing the regret", combined([cost, numbers]), "the requests", compute.batch_command()):
        _results(scenario, curves)
    return True


def _curve_keys(scenario: Scenario) -> dict[str, str]:
    values = digest(scenario.source, scenario.horizon)
    names = [name for name in scenario.policies if by_stock.has_curve(scenario, name)]
    return {name: digest("every stock", values, repr(scenario.policy(name))) for name in names}


def _curves_cost(scenario: Scenario, curves: dict[str, str]) -> Cost:
    missing = [name for name, key in curves.items() if key not in compute.RESULTS]
    return combined(by_stock.curve_cost(scenario, name) for name in missing)


def _numbers_cost(scenario: Scenario, curves: dict[str, str]) -> Cost:
    points = [Point(scenario, name) for name in scenario.policies if name not in curves]
    return cost_of(point for point in points if point.tasks[0].key not in compute.RESULTS)


def _results(scenario: Scenario, curves: dict[str, str]) -> list[StockResult]:
    return [
        _with_curve(scenario, name, curves[name]) if name in curves else _without_curve(Point(scenario, name))
        for name in scenario.policies
    ]


def _with_curve(scenario: Scenario, name: str, key: str) -> StockResult:
    every_stock = partial(regret_at_every_budget, scenario.problem_as(Multisecretary), scenario.policy(name))
    return by_stock.result_from(scenario, name, compute.RESULTS.get(key, every_stock))


def _without_curve(point: Point) -> StockResult:
    (task,) = point.tasks
    estimate = point.estimate({task.key: compute.RESULTS.get(task.key, task.run)})
    assert estimate is not None
    return StockResult(point.name, estimate.mean)
