"""Describes a scenario in a line or two."""

from drama_core._utils.text import count, percent
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import DistanceSaved


def scenario_line(scenario: Scenario, swept: bool = False) -> str:
    """Its name, requests and stock. In a `swept` figure the requests run up to the scenario's longest."""
    noun = "order" if scenario.family == "matching" else "request"
    if swept:
        requests = f"up to {count(scenario.longest, noun)}"
        stock = f"stock for {percent(scenario.share)} of them"
    else:
        requests = count(scenario.horizon, noun)
        stock = f"{count(scenario.budget, 'unit')} of stock"
    if scenario.family == "network":
        stock = f"{scenario.share:.3g} times the listed capacity"
    return f"{scenario.name}: {requests}, {stock}"


def meaning_of_values(scenario: Scenario) -> str:
    """Empty unless the values come from two warehouses."""
    if not isinstance(scenario.source, DistanceSaved):
        return ""
    first, second = (site.name for site in scenario.source.warehouses)
    return (
        f"A request is an order, and to take it is to ship it from {first}. Its value is the distance that "
        f"this saves against shipping from {second}."
    )
