"""The floor under a network's regret curves: Optimal where it is cheap, else the Lagrangian bound.

No online policy earns more than the bound, so none loses less than expected hindsight minus the bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from drama_core._utils.cache import digest
from drama_core._utils.errors import InputError
from drama_core.experiments.cost import Cost
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point, cost_of
from drama_core.experiments.work import hindsight_draw_seconds, relaxation_work
from drama_core.problems.network import optimal
from drama_core.problems.network.expected_hindsight import expected_hindsight
from drama_core.problems.network.problem import Network
from drama_core.problems.network.relaxation import Layout, Relaxation

FEWEST_DRAWS, MOST_DRAWS = 30, 1000
SAMPLING_SECONDS = 0.5  # for each point
TOTAL_SECONDS = 10.0


class Floor(NamedTuple):
    """`margin` is half the 95% interval."""

    horizon: int
    share: float
    regret: float
    margin: float


@dataclass(frozen=True)
class FloorJob:
    scenario: Scenario
    draws: int
    cost: Cost

    @property
    def key(self) -> str:
        scenario = self.scenario
        return digest("floor", scenario.source, scenario.horizon, scenario.share, scenario.seed, self.draws)

    def run(self) -> Floor:
        problem = self.scenario.problem_as(Network)
        hindsight = expected_hindsight(problem, self.draws, self.scenario.seed)
        regret = hindsight.mean - Relaxation(problem).bound
        if regret <= problem.tolerance * problem.horizon:
            regret = 0.0
        return Floor(self.scenario.horizon, self.scenario.share, regret, hindsight.margin)


def plan(points: list[Point], allowed: Cost) -> tuple[list[Point], list[FloorJob]]:
    """A sweep's points and its floor. The floor never takes a sweep past what is `allowed`."""
    scenario, sampled = points[0].scenario, points[0].sampled
    if scenario.family != "network" or "Optimal" in scenario.policies:
        return points, []
    sizes = list(dict.fromkeys(point.scenario for point in points))
    if all(optimal.is_cheap(each.problem_as(Network)) for each in sizes):
        with_optimal = points + [Point(each, "Optimal", sampled=sampled) for each in sizes]
        if _spare_seconds(with_optimal, allowed) >= 0:
            return with_optimal, []
    return points, _affordable(sizes, min(TOTAL_SECONDS, _spare_seconds(points, allowed)), allowed.megabytes)


def floor_table(floors: Sequence[Floor]) -> pd.DataFrame:
    return pd.DataFrame(sorted(floors), columns=list(Floor._fields))


def _spare_seconds(points: Sequence[Point], allowed: Cost) -> float:
    cost = cost_of(points)
    return allowed.seconds - cost.seconds if cost.megabytes <= allowed.megabytes else -1.0


def _affordable(sizes: Sequence[Scenario], seconds: float, megabytes: float) -> list[FloorJob]:
    """The cheapest first, for as long as the time lasts."""
    jobs = [job for each in sizes if (job := _job(each)) and job.cost.megabytes <= megabytes]
    chosen = []
    for job in sorted(jobs, key=lambda job: job.cost.seconds):
        seconds -= job.cost.seconds
        if seconds >= 0:
            chosen.append(job)
    return chosen


def _job(scenario: Scenario) -> FloorJob | None:
    problem = scenario.problem_as(Network)
    try:
        work = relaxation_work(Layout(problem))
    except InputError:
        return None
    each = hindsight_draw_seconds(problem)
    draws = int(min(max(SAMPLING_SECONDS / each, FEWEST_DRAWS), MOST_DRAWS))
    return FloorJob(scenario, draws, Cost(work.setup + draws * each, work.megabytes + 4))
