"""What the Design page shows: at once where that is quick, and otherwise as a job when a drag has ended."""

from functools import partial

from drama_core._utils.cache import digest
from drama_core.experiments import by_stock
from drama_core.experiments.by_stock import StockResult
from drama_core.experiments.cost import combined, estimate_cost
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point
from drama_core.problems.results import Estimate
from pages.ui.server import compute, limits
from pages.ui.server.jobs import job

# Estimated processor time that one step of a drag may take.
CURVES_SECONDS = 0.15
NUMBERS_SECONDS = 0.6
LONGEST_CURVES_SECONDS = 30  # beyond this the page does without them


def quick_results(scenario: Scenario) -> list[StockResult] | None:
    """With curves if they are known or quick, else without them, and None if even that is slow."""
    keys = _curve_keys(scenario)
    missing = [name for name, key in keys.items() if key not in compute.RESULTS]
    if sum(by_stock.every_stock_cost(scenario, name).seconds for name in missing) <= CURVES_SECONDS:
        return _with_curves(scenario, keys)
    missing = [name for name in keys if Point(scenario, name).tasks[0].key not in compute.RESULTS]
    if sum(estimate_cost(scenario, name, exact=True).seconds for name in missing) <= NUMBERS_SECONDS:
        return _without_curves(scenario)
    return None


def compute_the_rest(scenario: Scenario, results: list[StockResult] | None) -> bool:
    """Compute what `quick_results` left out, as far as the limits allow, and say whether there was any."""
    if results is not None and results[0].curve is not None:
        return False
    command = compute.batch_command("budget")
    cost = combined(by_stock.every_stock_cost(scenario, name) for name in scenario.policies)
    allowed = limits.allowed()
    if cost.seconds <= min(LONGEST_CURVES_SECONDS, allowed.seconds) and cost.megabytes <= allowed.megabytes:
        with job("Computing the regret for every stock", cost, "the requests", command):
            _with_curves(scenario, _curve_keys(scenario))
        return True
    if results is None:
        cost = combined(estimate_cost(scenario, name, exact=True) for name in scenario.policies)
        with job("Computing the regret", cost, "the requests", compute.batch_command()):
            _without_curves(scenario)
    return results is None


def _curve_keys(scenario: Scenario) -> dict[str, str]:
    values = digest(scenario.source, scenario.horizon)
    return {name: digest("every stock", values, repr(scenario.policy(name))) for name in scenario.policies}


def _with_curves(scenario: Scenario, keys: dict[str, str]) -> list[StockResult]:
    results = []
    for name, key in keys.items():
        regrets = compute.RESULTS.get(key, partial(by_stock.every_stock, scenario, name))
        results.append(by_stock.result_from(scenario, name, regrets))
    return results


def _without_curves(scenario: Scenario) -> list[StockResult]:
    results = []
    for name in scenario.policies:
        (task,) = Point(scenario, name).tasks
        estimate = compute.RESULTS.get(task.key, task.run)
        assert isinstance(estimate, Estimate)
        results.append(StockResult(scenario.label(name), estimate.mean))
    return results
