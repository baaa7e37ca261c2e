"""Names a scenario in one line, for a figure that is seen away from the app."""

from drama_core._utils.text import count, percent
from drama_core.experiments.scenarios.scenario import Scenario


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
