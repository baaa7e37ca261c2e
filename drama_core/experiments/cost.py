"""What a job will cost, estimated before it runs, to within a factor of about three."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.work import Work, estimated_work, exact_work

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


def _work(scenario: Scenario, name: str, reduce_variance: bool = False) -> Work:
    return estimated_work(scenario.problem(), scenario.policy(name), reduce_variance)


def run_cost(scenario: Scenario, name: str) -> Cost:
    """One path with all its steps, held for a page to draw."""
    work = _work(scenario, name)
    resources = len(scenario.problem().first_stock)
    return Cost(work.single + 2 * work.path, work.megabytes + (1.2e-4 + 2e-5 * resources) * scenario.horizon)


def map_cost(scenario: Scenario, name: str) -> Cost:
    """A path, and the policy's threshold in a hundred of its periods."""
    run = run_cost(scenario, name)
    return Cost(run.seconds + 0.2 + 3 * _work(scenario, name).single, run.megabytes + 2)


def exact_cost(scenario: Scenario, name: str, sizes: Sequence[tuple[int, float]]) -> Cost:
    """At each (horizon, share) of one group from `shared_passes`."""
    work = exact_work([scenario.problem_at(*size) for size in sizes], scenario.policy(name))
    return Cost(work.setup, work.megabytes)


def sampling_cost(scenario: Scenario, name: str, reduce_variance: bool) -> Cost:
    work = _work(scenario, name, reduce_variance)
    tasks = math.ceil(scenario.paths / paths_per_task(scenario, name, reduce_variance))
    return Cost(scenario.paths * work.path + tasks * work.setup, work.megabytes + 1e-4 * scenario.paths)


def profile_cost(scenario: Scenario, name: str) -> Cost:
    run = run_cost(scenario, name)
    if scenario.problem().has_recursion(scenario.policy(name)):
        seconds = 0.1 + 2 * _work(scenario, name).setup
    else:
        seconds = scenario.paths * (run.seconds + 1e-3) + sampling_cost(scenario, name, True).seconds
    return Cost(seconds, run.megabytes + 2e-4 * scenario.horizon + 1e-3 * scenario.paths)


def paths_per_task(scenario: Scenario, name: str, reduce_variance: bool = False) -> int:
    """About half a second of work, or more where each task must first solve something."""
    work = _work(scenario, name, reduce_variance)
    seconds = max(SECONDS_PER_TASK, 2 * work.setup)
    return int(min(max(seconds / work.path, 1), MAX_PATHS_PER_TASK))
