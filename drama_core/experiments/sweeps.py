"""The sets of points behind each regret chart."""

from collections.abc import Callable, Sequence

from drama_core._utils.errors import InputError
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.what_if import DIALS
from drama_core.experiments.tasks import Point, sharing_passes
from drama_core.policies.threshold_curve import DRAWN

LONGEST_SAMPLED_RAMS = 5000  # on the Regret page; longer curves would take minutes


def horizons(longest: int, shortest: int = 100) -> list[int]:
    """Steps of 1, 2, 5 that end at `longest`."""
    steps = [digit * 10**power for power in range(1, 9) for digit in (1, 2, 5)]
    steps = [step for step in steps if step < longest * 0.8]
    return [*[step for step in steps if step >= shortest or step in steps[-3:]], longest]


def with_exact_rams(scenario: Scenario) -> Scenario:
    """With RAMS ∞, whose regret on one resource is exact, in place of RAMS."""
    return scenario.with_policies(["RAMS ∞" if name == "RAMS" else name for name in scenario.policies])


def with_floor(scenario: Scenario) -> list[str]:
    """The chosen policies, and Optimal wherever it can always be computed."""
    return list(dict.fromkeys([*scenario.policies, *scenario.source.floor]))


def curves(
    scenarios: Sequence[Scenario],
    sampled: bool,
    labels: Callable[[Scenario], dict[str, object]] = lambda _: {},
) -> list[Point]:
    """Each policy in each scenario, and then the floor, which always knows the true demand."""
    first = scenarios[0]
    pairs = [(each, name) for name in first.policies for each in scenarios]
    pairs += [(each.informed(), name) for name in first.source.floor for each in scenarios]
    return sharing_passes([Point(each, name, labels(each), sampled) for each, name in dict.fromkeys(pairs)])


def applicable(scenario: Scenario, longest: bool = False) -> tuple[Scenario | None, list[str]]:
    """The scenario without the policies that cannot run on it, and each one's reason."""
    problem = (scenario.but(horizon=_longest(scenario)) if longest else scenario).problem()
    usable, reasons = [], []
    for name in scenario.policies:
        try:
            problem.check(scenario.policy(name))
            usable.append(name)
        except InputError as error:
            reasons.append(str(error))
    return scenario.but(policies=usable) if usable else None, reasons


def _longest(scenario: Scenario) -> int:
    return min(scenario.longest, scenario.source.longest_horizon or scenario.longest)


def at_horizon(scenario: Scenario, sampled: bool = False, floor: bool = False) -> list[Point]:
    if floor:
        return curves([scenario], sampled)
    return [Point(scenario, name, sampled=sampled) for name in scenario.policies]


def each_path(scenario: Scenario) -> list[Point]:
    """For the regret of single paths, where variance reduction would add nothing."""
    return [Point(scenario, name, sampled=True, plain=True) for name in scenario.policies]


def against_nearest(scenario: Scenario) -> list[Point]:
    return [Point(scenario, name) for name in dict.fromkeys(["Nearest", *scenario.policies])]


def over_horizons(scenario: Scenario, sampled: bool = False) -> list[Point]:
    steps = set(horizons(_longest(scenario)))
    if DRAWN in scenario.policies:  # it was drawn for this many requests
        steps.add(min(scenario.horizon, max(steps)))
    return curves([scenario.but(horizon=horizon) for horizon in sorted(steps)], sampled)


def over_setting(
    scenario: Scenario, field: str, settings: Sequence[float], names: Sequence[str], sampled: bool
) -> list[Point]:
    return [
        Point(scenario.but(**{field: each}), name, {field: each}, sampled)
        for name in names
        for each in settings
    ]


def what_it_costs(scenario: Scenario) -> tuple[list[Point], list[Point]]:
    """Every policy, and the first of them with nothing wrong. Neither changes with the path on show."""
    scenario = scenario.but(seed=DEFAULT.seed)
    now = scenario.supposed
    right = now.but(told=True) if now.kind == "error" else now.but(amount=DIALS[now.kind].none)
    first = next((name for name in scenario.policies if name not in scenario.source.floor), "CE")
    points = curves([scenario.but(policies=list(dict.fromkeys([first, *scenario.policies])))], sampled=False)
    return points, [Point(scenario.but(what_if=right), first)]
