"""What a job will cost, estimated before it runs.

The constants are rough measurements on one core of a cloud server, good to a factor of about three.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from drama_core.distributions.pieces import POWER
from drama_core.experiments.hardness import integer_seconds
from drama_core.policies import CE, IRT, BayesSelector, Optimal, Policy, Sampling, Static
from drama_core.scenarios.products import Products
from drama_core.scenarios.scenario import Scenario
from drama_core.scenarios.shipping import Shipping
from drama_core.scenarios.value_sources import ValueSource

SECONDS_PER_TASK = 0.5
MAX_PATHS_PER_TASK = 500


class Cost(NamedTuple):
    """Processor time, and memory at its peak."""

    seconds: float
    megabytes: float


def combined(costs: Iterable[Cost], kept: bool = False) -> Cost:
    """Jobs done one after another. With `kept`, each stays in memory."""
    seconds, megabytes = zip(Cost(0.0, 0.0), *costs, strict=True)
    return Cost(sum(seconds), (sum if kept else max)(megabytes))


def run_cost(scenario: Scenario, name: str) -> Cost:
    """One path with all its steps, held for a page to draw."""
    horizon, width = scenario.horizon, _resources(scenario)
    seconds = (
        setup_seconds(scenario, name, paths=1) + 2 * path_seconds(scenario, name) + 5e-7 * horizon * width
    )
    if scenario.family == "multisecretary" and name == "RAMS":
        seconds += 3e-8 * horizon * scenario.futures
    if isinstance(scenario.source, Products):  # hindsight is solved again after each mistake
        seconds += 10 * path_seconds(scenario, "Static")
    return Cost(seconds, _working_megabytes(scenario, name) + (1.2e-4 + 2e-5 * width) * horizon)


def estimate_cost(scenario: Scenario, name: str, exact: bool) -> Cost:
    seconds = 0.0 if exact else scenario.paths * path_seconds(scenario, name)
    setups = 1 if exact else math.ceil(scenario.paths / paths_per_task(scenario, name))
    samples = 0.0 if exact else 1e-4 * scenario.paths
    return Cost(
        seconds + setups * setup_seconds(scenario, name), _working_megabytes(scenario, name) + samples
    )


def profile_cost(scenario: Scenario, name: str) -> Cost:
    run = run_cost(scenario, name)
    seconds = (
        scenario.paths * (run.seconds + 1e-3) if name == "RAMS" else 0.1 + 2 * setup_seconds(scenario, name)
    )
    return Cost(seconds, run.megabytes + 2e-4 * scenario.horizon + 1e-3 * scenario.paths)


def paths_per_task(scenario: Scenario, name: str) -> int:
    """About half a second of work, or more where each task must first solve something."""
    seconds = max(SECONDS_PER_TASK, 2 * setup_seconds(scenario, name))
    return int(min(max(seconds / path_seconds(scenario, name), 1), MAX_PATHS_PER_TASK))


def setup_seconds(scenario: Scenario, name: str, paths: int | None = None) -> float:
    """The tables of a threshold rule or of a dynamic program, which a task's paths share."""
    source, horizon = scenario.source, scenario.horizon
    if isinstance(source, Products):
        return (
            6e-9 * _states(scenario) * horizon * len(source.rewards) * (1 if source.spread == "fixed" else 8)
            if name == "Optimal"
            else 0.0
        )
    if not isinstance(source, ValueSource) or name in ("Static", "RAMS"):
        return 0.0
    table = source.distribution().table
    slowdown = 3.0 if len(table) > 50 or (table[:, POWER] != 1).any() else 1.0
    if name == "Optimal":
        return 1e-7 * horizon**1.5 * slowdown * (2 if paths else 1)
    afresh = 1e-7 * len(table) * math.sqrt(horizon) + 8e-6 * horizon if name == "RAMS ∞" else 0.0
    return afresh + 1e-6 * horizon + (0 if paths == 1 else 4e-8 * horizon**1.5 * slowdown)


def _resources(scenario: Scenario) -> int:
    source = scenario.source
    if isinstance(source, Shipping):
        return len(source.warehouses)
    return len(source.capacity) if isinstance(source, Products) else 1


def _states(scenario: Scenario) -> float:
    return math.prod(min(units, 1e6) + 1 for units in scenario.problem().capacity.tolist())


def _working_megabytes(scenario: Scenario, name: str) -> float:
    source, horizon, nodes = scenario.source, scenario.horizon, _resources(scenario) + 1
    futures = scenario.futures if name in ("RAMS", "Dual averaging") else 0
    if isinstance(source, Shipping):
        plans = 2 + (futures if scenario.kept_futures else 0)
        plan = 8 * (nodes + 3) * horizon + 16 * nodes**2 * min(128, 8 + math.sqrt(horizon) / 2)
        return (plans * plan + 40 * nodes * len(source.places.demand().table)) / 1e6
    if isinstance(source, Products):
        few = source.spread == "fixed" and not source.varied_consumption
        drawn = 24 * horizon * (scenario.kept_futures or len(source.probabilities) > 1)
        each = 600 * len(source.rewards) + 24_000 + drawn if few else horizon * (600 + 40 * nodes)
        tables = 8 * _states(scenario) * (2 * math.sqrt(horizon) + 5) if name == "Optimal" else 0
        return (futures * each + tables + horizon * (200 if few else 3000)) / 1e6 + (
            20 if source.varied_consumption else 2
        )
    return (50 * horizon + (160 * horizon if name == "Optimal" else 0) + 16 * futures) / 1e6


def path_seconds(scenario: Scenario, name: str) -> float:
    """One more Monte Carlo path."""
    policy, horizon = scenario.policy(name), scenario.horizon
    if isinstance(scenario.source, Shipping):
        return _matching_path(scenario.source, policy, horizon, scenario.futures)
    if isinstance(scenario.source, Products):
        hindsight = integer_seconds(scenario.source, horizon, scenario.share)
        if scenario.source.varied_consumption:  # each request is a variable of its own
            hindsight = max(hindsight, 2e-4 * horizon * _resources(scenario))
        return hindsight + _network_path(scenario.source, policy, horizon, scenario.futures)
    draws = scenario.futures * math.sqrt(horizon) if name == "RAMS" else 0
    return 4e-5 + 4e-8 * horizon + 1.5e-7 * draws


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
    period = 6e-6
    if isinstance(policy, Sampling):
        small = math.comb(types + resources, resources) <= 2000
        each = (4e-7 if small else 1.2e-6 * types) if few else 1e-6 * horizon * math.sqrt(resources)
        each += 2e-9 * horizon * types if len(source.probabilities) > 1 or policy.kept else 0
        period += 3e-5 + futures * each
    elif not isinstance(policy, Static | IRT | Optimal):
        period += 3e-5 + 6e-7 * columns
    return 1e-3 + period * horizon
