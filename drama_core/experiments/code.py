"""The Python lines that reproduce a result."""

import pprint
from collections.abc import Iterable, Sequence

import msgspec

from drama_core.experiments.tasks import Point
from drama_core.model.policy import Policy
from drama_core.scenarios.saving import to_json
from drama_core.scenarios.scenario import Scenario, Source
from drama_core.scenarios.value_sources import Designed

SCENARIO_FILE = "scenario.json"


def runs_code(scenario: Scenario, path: int = 0) -> str:
    setup, (problem,) = _problems([scenario])
    policies = _listed("policies", (_policy(scenario.policy(name)) for name in scenario.policies))
    which = f"seed={scenario.seed}" + (f", path={path}" if path else "")
    loop = (
        f"runs = [dc.simulate(problem, policy, {which}) for policy in policies]\nfor run in runs:\n   "
        " print(run.policy, run.regret)"
    )
    return _program(*setup, f"problem = {problem}", policies, loop)


def regret_code(points: Sequence[Point]) -> str:
    """Every sweep is all its problems under all its policies."""
    setup, problems = _problems([point.scenario for point in points])
    sampling = f"paths={points[0].scenario.paths}, seed={points[0].scenario.seed}"
    options = {True: "{}", False: f"dict({sampling}, sharp=True)"}
    calls = (f"({_policy(point.scenario.policy(point.policy))}, {options[point.exact]})" for point in points)
    loop = (
        "results = []\nfor policy, sampling in policies:\n    for problem in problems:\n"
        "        results.append(dc.regret(problem, policy, **sampling))\n        print(policy, "
        "problem.horizon, results[-1])"
    )
    return _program(*setup, _listed("problems", problems), _listed("policies", calls), loop)


def profile_code(scenario: Scenario, periods: Sequence[int]) -> str:
    setup, (problem,) = _problems([scenario])
    policies = _listed("policies", (_policy(scenario.policy(name)) for name in scenario.policies))
    sampling = f"paths={scenario.paths}, seed={scenario.seed}"
    work = (
        f"periods = {pprint.pformat(list(periods), compact=True)}\n"
        f"profiles = [dc.profile(problem, policy, periods, {sampling}) for policy in policies]\n"
        f"regrets = [dc.regret(problem, policy, {sampling}).samples for policy in policies]"
    )
    return _program(*setup, f"problem = {problem}", policies, work)


def values_code(scenario: Scenario) -> str:
    setup, (problem,) = _problems([scenario])
    return _program(
        *setup, f"values = {problem}.values", "print(values.gaps, values.beta, values.epsilon0, values.delta)"
    )


def _program(*parts: str) -> str:
    body = "\n".join(parts)
    return ("import math\n" if "=math.inf" in body else "") + f"import drama_core as dc\n\n{body}\n"


def _listed(name: str, items: Iterable[str]) -> str:
    return f"{name} = [\n" + "".join(f"    {item},\n" for item in dict.fromkeys(items)) + "]"


def _policy(policy: Policy) -> str:
    return "dc." + repr(policy).replace(", simulator=None", "").replace(", kept=False", "").replace(
        "=inf", "=math.inf"
    )


def _problems(scenarios: Sequence[Scenario]) -> tuple[list[str], list[str]]:
    """Lines that define the sources, and an expression for each scenario's problem."""
    sources = list(dict.fromkeys(scenario.source for scenario in scenarios))
    setup, problems = dict[Source, str](), []
    for scenario in scenarios:
        source = scenario.source
        suffix = f"_{sources.index(source) + 1}" if len(sources) > 1 else ""
        if isinstance(source, Designed):
            setup[source] = f"values{suffix} = {_design(source)}"
            problems.append(
                f"dc.Multisecretary(values{suffix}, horizon={scenario.horizon}, budget={scenario.budget})"
            )
        else:
            setup[source] = setup.get(source) or f"scenario{suffix} = {_loading(scenario)}"
            problems.append(
                f"scenario{suffix}.but(horizon={scenario.horizon}, share={float(scenario.share)!r}).problem()"
            )
    return list(setup.values()), problems


def _design(source: Designed) -> str:
    clusters = "".join(f"    dc.{cluster!r},\n" for cluster in source.clusters)
    values = f"dc.clustered([\n{clusters}]{f', spacing={source.spacing!r}' if source.spacing else ''})"
    return f"dc.discrete(*{values}.atoms)" if source.separate_types and source.spacing else values


def _loading(scenario: Scenario) -> str:
    if scenario.source.uploaded:
        return f'dc.load_scenario("{SCENARIO_FILE}")  # make it the scenario, then Share > Save'
    saved = pprint.pformat(msgspec.json.decode(to_json(scenario)), width=100, compact=True, sort_dicts=False)
    return f"dc.load_scenario(\n{saved}\n)"
