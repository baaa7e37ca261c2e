"""Regret estimates cut into small tasks, which can be cached, stopped and resumed."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.cache import cached, digest
from drama_core._utils.lazy import cached_property
from drama_core.experiments.cost import Cost, combined, exact_cost, paths_per_task, sampling_cost
from drama_core.experiments.exact import exact_estimates
from drama_core.experiments.plan import Plan, shared_passes
from drama_core.experiments.ranking import COMPARISON, EARNINGS, REGRET, ranked_rows
from drama_core.experiments.rewards import exact_hindsight, sampled_hindsight
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.problems.results import Estimate, Sampled

Size = tuple[int, float]  # a horizon and a share
Result = list[Estimate] | Sampled
Results = Mapping[str, Result]
COLUMNS = ["policy", "horizon", "share", *REGRET]
FLOOR = "Optimal"


@dataclass(frozen=True)
class Task:
    """Exact regret at each of `sizes` when `paths` is None, else the outcomes on those paths."""

    key: str
    scenario: Scenario
    policy: str
    paths: range | None
    reduce_variance: bool = False
    sizes: tuple[Size, ...] = ()

    @cached_property
    def cost(self) -> Cost:
        """A sampled task gives the time of all its point's paths."""
        if self.paths is None:
            return exact_cost(self.scenario, self.policy, self.sizes)
        return sampling_cost(self.scenario, self.policy, self.reduce_variance)

    def run(self) -> Result:
        scenario, policy = self.scenario, self.scenario.policy(self.policy)
        if self.paths is None:
            return exact_estimates([scenario.problem_at(*size) for size in self.sizes], policy)
        return scenario.problem().sample(policy, scenario.seed, self.paths, self.reduce_variance)


@dataclass(frozen=True)
class Point:
    """One policy's expected regret in one scenario. `labels` become columns of the table.

    `sampled` asks for Monte Carlo even where there is a recursion, and `plain` for no variance reduction.
    `shared_sizes` are those of all the points that one backward pass serves, the longest first.
    """

    scenario: Scenario
    policy: str
    labels: Mapping[str, object] = field(default_factory=dict)
    sampled: bool = False
    plain: bool = False
    shared_sizes: tuple[Size, ...] = ()

    @property
    def name(self) -> str:
        """A curve along which the radius varies cannot be labelled by its radius."""
        return self.policy if "radius" in self.labels else self.scenario.label(self.policy)

    @property
    def plan(self) -> Plan:
        """Not kept, since it holds the problem, which may be large."""
        return Plan(self.scenario.problem(), self.scenario.policy(self.policy), self.sampled, self.plain)

    @cached_property
    def reduce_variance(self) -> bool:
        return self.plan.reduce_variance

    @property
    def size(self) -> Size:
        return self.scenario.horizon, self.scenario.share

    @property
    def sizes(self) -> tuple[Size, ...]:
        return self.shared_sizes or (self.size,)

    @cached_property
    def exact(self) -> bool:
        return self.plan.exact

    @cached_property
    def tasks(self) -> list[Task]:
        scenario, policy = self.scenario, self.scenario.policy(self.policy)
        if self.exact:
            key = digest(scenario.source, scenario.what_if, self.sizes, policy.spelled_out())
            return [Task(key, scenario, self.policy, None, sizes=self.sizes)]
        key = digest(scenario.identity, policy.spelled_out())
        size = paths_per_task(scenario, self.policy, self.reduce_variance)
        chunks = [range(start, min(start + size, scenario.paths)) for start in range(0, scenario.paths, size)]
        key += f"/{'reduced' if self.reduce_variance else 'plain'}/{scenario.seed}"
        return [
            Task(f"{key}/{c.start}-{c.stop}", scenario, self.policy, c, self.reduce_variance) for c in chunks
        ]

    def outcomes(self, results: Results) -> Sampled | None:
        """The paths finished so far, without holes, so that policies stay paired."""
        parts = []
        for task in self.tasks:
            result = results.get(task.key)
            if not isinstance(result, Sampled):
                break
            parts.append(result)
        return Sampled.join(parts) if parts else None

    def estimate(self, results: Results) -> Estimate | None:
        if not results:  # a page drawn before its cost is checked must not list the tasks
            return None
        first = results.get(self.tasks[0].key)
        if isinstance(first, list):
            return first[self.sizes.index(self.size)]
        outcomes = self.outcomes(results)
        if outcomes is None or len(outcomes.scores) < 2:
            return None
        return self.plan.estimate(outcomes)


def sharing_passes(points: Sequence[Point]) -> list[Point]:
    """The same points, with one task for all the exact ones that differ only in size."""
    alike = defaultdict[Hashable, list[int]](list)
    for place, point in enumerate(points):
        scenario = point.scenario
        if scenario.family == "multisecretary" and point.exact:
            alike[scenario.source, scenario.what_if, scenario.policy(point.policy)].append(place)
    found = list(points)
    for places in alike.values():
        for group in shared_passes([points[place].plan for place in places]):
            sizes = tuple(dict.fromkeys(points[places[each]].size for each in group))
            for each in group:
                found[places[each]] = replace(points[places[each]], shared_sizes=sizes)
    return found


def cost_of(points: Iterable[Point]) -> Cost:
    """Known before any task is listed, since even the list can be too long."""
    jobs = {(p.scenario.source, p.scenario.what_if, p.sizes, p.scenario.policy(p.policy)): p for p in points}
    return combined(
        exact_cost(p.scenario, p.policy, p.sizes)
        if p.exact
        else sampling_cost(p.scenario, p.policy, p.reduce_variance)
        for p in jobs.values()
    )


def sampled_estimate(samples: Floats) -> Estimate | None:
    return Estimate.from_samples(samples) if len(samples) > 1 else None


def tasks_of(points: Iterable[Point]) -> list[Task]:
    """Every point's first task before any second one, so a rough picture comes early."""
    ranked = [(rank, task) for point in points for rank, task in enumerate(point.tasks)]
    ranked.sort(key=lambda pair: (pair[0], pair[1].scenario.horizon))
    return list({task.key: task for _, task in ranked}.values())


def run_all(points: Iterable[Point]) -> dict[str, Result]:
    return {task.key: task.run() for task in tasks_of(points)}


@cached(1024)
def _exact_hindsight(scenario: Scenario, has_exact_regret: bool) -> float | None:
    return exact_hindsight(scenario.problem(), has_exact_regret)


def hindsight_of(points: Sequence[Point], results: Results) -> float:
    """What hindsight earns in expectation. The points are of one scenario, and one of them has a result."""
    exact = _exact_hindsight(points[0].scenario, any(point.exact for point in points))
    if exact is not None:
        return exact
    return sampled_hindsight(filter(None, (point.outcomes(results) for point in points)))


def tidy_table(points: Sequence[Point], results: Results) -> pd.DataFrame:
    """A row for each point that has a result. A margin is half the 95% interval.

    `difference` is paired, from the policy that loses least in the same scenario, Optimal aside.
    """
    found = [(point, estimate) for point in points if (estimate := point.estimate(results)) is not None]
    rivals = defaultdict[Scenario, dict[str, Estimate]](dict)
    alike = defaultdict[Scenario, list[Point]](list)
    for point, estimate in sorted(found, key=lambda pair: pair[0].name):  # a tie goes by name, as in compare
        rivals[point.scenario][point.name] = estimate
        alike[point.scenario].append(point)
    ranked = {
        scenario: ranked_rows(group, FLOOR, hindsight_of(alike[scenario], results))
        for scenario, group in rivals.items()
    }
    rows = []
    for point, _ in found:
        place = {"policy": point.name, "horizon": point.scenario.horizon, "share": point.scenario.share}
        rows.append({**point.labels, **place, **ranked[point.scenario][point.name]})
    if not rows:
        return pd.DataFrame(columns=[*points[0].labels, *COLUMNS, *COMPARISON, *EARNINGS])
    return pd.DataFrame(rows)
