"""The Python lines that reproduce a result, and end in its figure."""

import pprint
from collections.abc import Iterable, Sequence
from typing import Any

import msgspec

from drama_core._utils.story import NEUTRAL
from drama_core.experiments.floors import FloorJob
from drama_core.experiments.halfway_choice import BETAS, HORIZONS, PATHS
from drama_core.experiments.scenarios.presets import span
from drama_core.experiments.scenarios.saving import to_json
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.tasks import FLOOR, Point

SCENARIO_FILE = "scenario.json"
WIDTH = 100


def runs_code(scenario: Scenario, path: int = 0, period: int | None = None) -> str:
    """With `period`, the lines also print each policy's decision then."""
    which = f"seed={scenario.seed}" + (f", path={path}" if path else "")
    lines = [f"runs = {{name: dc.simulate(problem, policy, {which}) for name, policy in policies.items()}}"]
    if period is not None:
        lines.append(
            f"print(pd.DataFrame({{name: run.steps.iloc[{period - 1}] for name, run in runs.items()}}))"
        )
    return _program(*_one_problem(scenario), *lines, _plot("runs", scenario))


def profile_code(scenario: Scenario, periods: Sequence[int]) -> str:
    sampling = f"paths={scenario.paths}, seed={scenario.seed}"
    for_each = "for name, each in policies.items()"
    return _program(
        *_one_problem(scenario),
        _assigned("periods", "[]", map(str, periods)),
        f"profiles = {{name: dc.profile(problem, each, periods, {sampling}) {for_each}}}",
        f"regrets = {{name: dc.regret(problem, each, {sampling}) {for_each}}}",
        f"{_plot('profiles', scenario)}  # or regrets, for the histogram",
    )


def regret_map_code(scenario: Scenario) -> str:
    maps = "maps = {name: dc.regret_map(problem, policy) for name, policy in policies.items()}"
    return _program(*_one_problem(scenario), maps, _plot("maps", scenario))


def endings_code(scenario: Scenario, seed: int | None) -> str:
    return _program(
        "from drama_core.experiments.halfway_choice import endings_of",
        _source(scenario),
        f"endings = endings_of({_problem(scenario)}, seed={seed})",
        "table = endings.table()",
        "print(table)",
    )


def halfway_code(scenario: Scenario) -> str:
    return _program(
        _source(scenario),
        "rows = []",
        f"for T in {list(HORIZONS)}:",
        f"    problem = {_problem(scenario, 'T')}",
        '    rows.append(("Optimal", T, dc.regret(problem, dc.Optimal()).mean))',
        f'    rows.append(("Halfway bound", T, dc.halfway_bound(problem, paths={PATHS}).mean))',
        f"    for beta in {list(BETAS)}:",
        f"        bound = dc.halfway_bound(dc.Multisecretary(dc.bimodal(beta), T, T // 2), paths={PATHS})",
        '        rows.append((f"Halfway bound, β = {beta:g}", T, bound.mean))',
        'table = pd.DataFrame(rows, columns=["policy", "horizon", "regret"])',
        _plot("table", scenario),
    )


def floor_code(jobs: Sequence[FloorJob]) -> str:
    scenario = jobs[0].scenario
    sizes = sorted((job.scenario.horizon, job.scenario.share, job.draws) for job in jobs)
    return _program(
        "from drama_core.problems.network.expected_hindsight import expected_hindsight",
        "from drama_core.problems.network.relaxation import Relaxation",
        _source(scenario),
        _assigned("sizes", "[]", map(str, sizes)),
        "rows = []",
        "for T, share, draws in sizes:",
        f"    problem = {_problem(scenario, 'T', 'share')}",
        f"    hindsight = expected_hindsight(problem, draws, seed={scenario.seed})",
        "    rows.append((T, share, max(hindsight.mean - Relaxation(problem).bound, 0), hindsight.margin))",
        'table = pd.DataFrame(rows, columns=["horizon", "share", "regret", "margin"])',
        "print(table)",
    )


def design_code(scenario: Scenario, stocks: Iterable[int]) -> str:
    """The bars, which are at the scenario's own stock, and then the curves."""
    share = f"stock / {scenario.horizon}"
    compare = _call("dc.compare", [_problem(scenario, share=share), "policies", f'floor="{FLOOR}"'], "    ")
    return _program(
        *_one_problem(scenario),
        f'bars = dc.compare(problem, policies, floor="{FLOOR}")',
        "print(bars)",
        _assigned("stocks", "[]", map(str, sorted(set(stocks)))),
        f"table = pd.concat(\n{compare}.assign(share={share})\n    for stock in stocks\n)",
        _plot("table", scenario),
    )


def values_code(scenario: Scenario) -> str:
    lines = [_source(scenario)]
    if not isinstance(scenario.source, Designed):
        lines.append(f"values = {_problem(scenario)}.values")
    facts = "print(values.gaps, values.beta, values.epsilon0, values.delta)"
    return _program(*lines, facts, _plot("values", scenario))


def regret_code(points: Sequence[Point], reference: Sequence[Point] = ()) -> str:
    """A sweep is all its policies at every combination of what varies.

    `reference` is what a what-if is set against: the same scenario with nothing wrong.
    """
    scenario = next((each.scenario for each in points if each.scenario.is_misinformed), points[0].scenario)
    if "series" in points[0].labels:
        return _program(*_series(points), _plot("table", scenario))
    loops = {key: _distinct(point.labels[key] for point in points) for key in points[0].labels}
    if len(shares := _distinct(float(point.scenario.share) for point in points)) > 1:
        loops["share"] = shares
    lines = [_two_clusters(scenario) if "gap" in loops else _source(scenario)]
    lines += [_assigned(f"{key}_grid", "[]", map(repr, grid)) for key, grid in loops.items()]
    if len(horizons := _distinct(point.scenario.horizon for point in points)) > 1:
        lines.append(_assigned("horizons", "[]", map(str, horizons)))
    if scenario.is_misinformed:  # the floor knows the truth, and so has another problem
        rivals = [point for point in points if point.policy in scenario.policies]
        floor = [point for point in points if point.name == FLOOR]
        lines += _sweep("table", scenario, rivals, list(loops))
        lines += _sweep("floor", scenario.informed(), floor, list(loops), ".informed()")
        lines.append("table = pd.concat([table, floor])")
    else:
        lines += _sweep("table", scenario, points, list(loops))
    for point in reference:
        right = point.scenario.supposed
        changes = f"what_if=scenario.what_if.but(amount={right.amount!r}, told={right.told})"
        problem = f"scenario.but(horizon={point.scenario.horizon}, {changes}).problem()"
        arguments = [problem, _policy(scenario, point.policy), *_sampling([point])]
        lines += [_call("reference = dc.compare", arguments), "print(reference)  # with nothing wrong"]
    return _program(*lines, _plot("table", scenario))


def beyond_best_code(points: Sequence[Point]) -> str:
    regrets = regret_code(points).rpartition("\ndc.plot")[0]
    words = "" if points[0].scenario.words == NEUTRAL else ", story.html"
    return (
        "from drama_core.experiments.scenarios.what_if import beyond_the_best\n"
        "from drama_core.plots.regret.beyond_best import beyond_best_figure\n"
        f"{regrets}\ntable = beyond_the_best(table)\nbeyond_best_figure(table{words})\n"
    )


def _sweep(
    result: str, scenario: Scenario, points: Sequence[Point], loops: Sequence[str], told: str = ""
) -> list[str]:
    """Lines that assign `result`. Each of `loops` is a variable with a grid."""
    names = _distinct(point.policy for point in points)
    if {"radius", "futures"} & set(loops):
        lines, policies = [], "{" + ", ".join(_entries(scenario, names, loops)) + "}"
    else:
        lines, policies = [_policies(scenario, names)], "policies"
    values = "two_clusters(beta, gap)" if "gap" in loops else "values"
    share = next((key for key in ("share", "amount") if key in loops), None)
    grows = len({point.scenario.horizon for point in points}) > 1
    problem = _problem(scenario, "T" if grows else None, share, values, told)
    function = "dc.scaling" if grows else "dc.compare"
    arguments = [f"lambda T: {problem}", policies, "horizons"] if grows else [problem, policies]
    arguments += _sampling(points)
    if FLOOR in names and not scenario.is_misinformed:
        arguments.append(f'floor="{FLOOR}"')
    if not loops:
        return [*lines, _call(f"{result} = {function}", arguments)]
    labels = ", ".join(f"{key}={key}" for key in loops)
    clauses = "".join(f"    for {key} in {key}_grid\n" for key in loops)
    return [
        *lines,
        f"{result} = pd.concat(\n{_call(function, arguments, '    ')}.assign({labels})\n{clauses})",
    ]


def _series(points: Sequence[Point]) -> list[str]:
    """The paper's panels, where each curve has its own name and policy, and perhaps its own values."""
    sources = _distinct(point.scenario.source for point in points)
    lines, calls = [], []
    for label in _distinct(point.labels["series"] for point in points):
        curve = [point for point in points if point.labels["series"] == label]
        scenario = curve[0].scenario
        values = f"values_{sources.index(scenario.source) + 1}" if len(sources) > 1 else "values"
        lines.append(_source(scenario, values))
        arguments = [
            f"lambda T: {_problem(scenario, 'T', None, values)}",
            f'{{"{label}": {_policy(scenario, curve[0].policy)}}}',
            str([point.scenario.horizon for point in curve]),
        ]
        calls.append(_call("dc.scaling", arguments + _sampling(curve), "    ") + ",\n")
    return [*_distinct(lines), f"table = pd.concat([\n{''.join(calls)}])"]


def _sampling(points: Sequence[Point]) -> list[str]:
    if all(point.exact for point in points):
        return []
    first = points[0]
    arguments = [f"paths={first.scenario.paths}", f"seed={first.scenario.seed}", f"sharp={not first.plain}"]
    return arguments + (["exact=True"] if any(point.exact for point in points) else [])


def _one_problem(scenario: Scenario) -> list[str]:
    return [_source(scenario), f"problem = {_problem(scenario)}", _policies(scenario, scenario.policies)]


def _is_plain_design(scenario: Scenario) -> bool:
    return isinstance(scenario.source, Designed) and scenario.what_if is None


def _source(scenario: Scenario, values: str = "values") -> str:
    source = scenario.source
    if isinstance(source, Designed) and _is_plain_design(scenario):
        clusters = "".join(f"    dc.{cluster!r},\n" for cluster in source.clusters)
        design = f"dc.clustered([\n{clusters}]{f', spacing={source.spacing!r}' if source.spacing else ''})"
        return f"{values} = " + (
            f"dc.discrete(*{design}.atoms)" if source.separate_types and source.spacing else design
        )
    if source.uploaded:
        return f'scenario = dc.load_scenario("{SCENARIO_FILE}")  # make it the scenario, then Share > Save'
    saved = pprint.pformat(
        msgspec.json.decode(to_json(scenario)), width=WIDTH, compact=True, sort_dicts=False
    )
    return f"scenario = dc.load_scenario(\n{saved}\n)"


def _two_clusters(scenario: Scenario) -> str:
    assert isinstance(scenario.source, Designed)
    low, high = span(scenario.source)
    return (
        f"def two_clusters(beta, gap, low={float(low)!r}, high={float(high)!r}):\n"
        "    width = (high - low) * (1 - gap) / 2\n"
        "    lower = dc.Cluster(low, low + width, beta_high=beta)\n"
        "    upper = dc.Cluster(max(high - width, lower.high), high, beta_low=beta)\n"
        "    return dc.clustered([lower, upper])\n"
    )


def _problem(
    scenario: Scenario,
    horizon: str | None = None,
    share: str | None = None,
    values: str = "values",
    told: str = "",
) -> str:
    """`horizon` and `share` name variables that replace the scenario's own. `told` is a call to add."""
    length = horizon or scenario.horizon
    stock = share or repr(float(scenario.share))
    if scenario.what_if is not None and share == "amount":
        return f"scenario.but(horizon={length}, what_if=scenario.what_if.but(amount=amount)){told}.problem()"
    if not _is_plain_design(scenario):
        return f"scenario.but(horizon={length}, share={stock}){told}.problem()"
    budget = f"round({stock} * {length})" if horizon or share else scenario.budget
    return f"dc.Multisecretary({values}, horizon={length}, budget={budget})"


def _policies(scenario: Scenario, names: Iterable[str]) -> str:
    return _assigned("policies", "{}", _entries(scenario, names))


def _entries(scenario: Scenario, names: Iterable[str], variables: Sequence[str] = ()) -> list[str]:
    labels = {name: name if "radius" in variables else scenario.label(name) for name in names}
    return [f'"{label}": {_policy(scenario, name, variables)}' for name, label in labels.items()]


def _policy(scenario: Scenario, name: str, variables: Sequence[str] = ()) -> str:
    """An option whose key is among `variables` is set from the variable of that name."""
    policy = scenario.policy(name)
    settings = {key: "math.inf" if text == "inf" else text for key, text in policy.settings_shown().items()}
    settings |= {option.argument: option.key for option in policy.card.options if option.key in variables}
    return f"dc.{type(policy).__name__}({', '.join(f'{key}={text}' for key, text in settings.items())})"


def _plot(result: str, scenario: Scenario) -> str:
    if scenario.words == NEUTRAL:
        return f"dc.plot({result})"
    story = _call("story = dc.Story", [repr(word) for word in vars(scenario.words).values()])
    return f"{story}\ndc.plot({result}, story)"


def _distinct(items: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(items))


def _filled(items: Iterable[str], indent: str) -> str:
    """As many items to a line as fit."""
    lines = [indent]
    for item in items:
        if lines[-1].strip() and len(lines[-1]) + len(item) >= WIDTH:
            lines.append(indent)
        lines[-1] += f"{item}, "
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _assigned(name: str, brackets: str, items: Iterable[str]) -> str:
    listed = list(items)
    line = f"{name} = {brackets[0]}{', '.join(listed)}{brackets[1]}"
    return line if len(line) <= WIDTH else f"{name} = {brackets[0]}\n{_filled(listed, '    ')}{brackets[1]}"


def _call(function: str, arguments: Sequence[str], indent: str = "") -> str:
    line = f"{indent}{function}({', '.join(arguments)})"
    return (
        line if len(line) <= WIDTH else f"{indent}{function}(\n{_filled(arguments, indent + '    ')}{indent})"
    )


def _program(*lines: str) -> str:
    body = "\n".join(filter(None, lines))
    imports = {"import math": "=math.inf" in body, "import pandas as pd": "pd." in body}
    head = "".join(f"{line}\n" for line, needed in imports.items() if needed)
    return f"{head}import drama_core as dc\n\n{body}\n"
