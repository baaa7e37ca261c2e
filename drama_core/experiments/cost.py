"""What a job will cost, estimated before it runs.

The constants are rough measurements on one core of a cloud server, good to a factor of about three.
"""

import math

from drama_core.policies import CE, IRT, BayesSelector, Optimal, Policy, Sampling, Static
from drama_core.scenarios.products import Products
from drama_core.scenarios.scenario import Scenario
from drama_core.scenarios.shipping import Shipping


def path_seconds(scenario: Scenario, name: str) -> float:
    """One more Monte Carlo path."""
    policy, horizon = scenario.policy(name), scenario.horizon
    if isinstance(scenario.source, Shipping):
        return _matching_path(scenario.source, policy, horizon, scenario.futures)
    if isinstance(scenario.source, Products):
        return _network_path(scenario.source, policy, horizon, scenario.futures)
    draws = scenario.futures * math.sqrt(horizon) if name == "RAMS" else 0
    return 5e-5 + 5e-8 * horizon + 2e-7 * draws


def _matching_path(source: Shipping, policy: Policy, horizon: int, futures: int) -> float:
    types, nodes = len(source.places.demand().table), len(source.warehouses) + 1
    seconds = 1e-3 + nodes * (2e-8 * types + 3e-7 * horizon)
    if isinstance(policy, CE | BayesSelector):
        seconds += nodes**1.7 * (7e-8 * types * math.log(horizon + 1) + 1e-7 * horizon)
    if isinstance(policy, Sampling):
        each = 4e-8 * nodes**1.9 if policy.kept else 4e-9 * nodes**1.5 * (horizon + 200)
        seconds += each * horizon * futures
    return seconds


def _network_path(source: Products, policy: Policy, horizon: int, futures: int) -> float:
    types, resources = len(source.rewards), len(source.capacity)
    few = source.spread == "fixed" and not source.varied_consumption
    columns = types * (1 if few else 256 if source.varied_consumption else 64)
    period, setup = 6e-6, 1e-3 + (2e-4 * horizon * resources if source.varied_consumption else 0)
    if isinstance(policy, Sampling):
        small = math.comb(types + resources, resources) <= 2000
        each = (4e-7 if small else 1.2e-6 * types) if few else 1e-6 * horizon * math.sqrt(resources)
        each += 2e-9 * horizon * types if len(source.probabilities) > 1 or policy.kept else 0
        period += 3e-5 + futures * each
    elif not isinstance(policy, Static | IRT | Optimal):
        period += 3e-5 + 6e-7 * columns
    return setup + period * horizon
