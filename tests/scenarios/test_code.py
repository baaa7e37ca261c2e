from pathlib import Path

import pytest

import drama_core as dc
from drama_core.experiments import code, sweeps
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.scenarios import presets
from drama_core.scenarios.saving import to_json
from drama_core.teaching import lesson

SMALL = presets.DEFAULT.but(
    horizon=40, longest=20, paths=3, seed=5, futures=4, policies=("CwG", "RAMS", "RAMS ∞")
)
SCENARIOS = [
    SMALL,
    presets.with_design(SMALL, presets.DESIGNS["12 types as 12 clusters"]),
    SMALL.but(source=presets.CALIFORNIA_UTAH, name='")\nraise SystemExit("'),
    presets.shipping_scenario("The paper's unit square").but(horizon=30, longest=20, paths=3),
    presets.network_scenario("Two resources, rewards with a gap").but(
        horizon=20, longest=20, paths=2, futures=2
    ),
    dc.load_scenario(Path(__file__).with_name("saved") / "v1-orders.json").but(paths=2),
]


def execute(lines):
    names = {}
    exec(lines, names)
    return names


@pytest.fixture(params=SCENARIOS)
def scenario(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(code.SCENARIO_FILE).write_bytes(to_json(request.param))
    return request.param


def test_the_lines_reproduce_a_path(scenario):
    expected = [
        dc.simulate(scenario.problem(), scenario.policy(name), scenario.seed).regret
        for name in scenario.policies
    ]
    assert [run.regret for run in execute(code.runs_code(scenario))["runs"]] == expected


def test_the_lines_reproduce_a_regret_curve(scenario):
    points = sweeps.over_horizons(scenario)
    assert [e.mean for e in execute(code.regret_code(points))["results"]] == tidy_table(
        points, run_all(points)
    )["regret"].tolist()


@pytest.mark.parametrize(
    "sweep", [sweeps.over_budgets, sweeps.over_radii, sweeps.over_futures, sweeps.over_regimes]
)
def test_the_lines_reproduce_the_maps_of_regimes(sweep):
    points = sweep(SMALL)
    assert {e.mean for e in execute(code.regret_code(points))["results"]} == set(
        tidy_table(points, run_all(points))["regret"]
    )


def test_the_lines_reproduce_values_and_profiles():
    assert execute(code.values_code(SMALL))["values"].gaps == dc.bimodal().gaps
    expected = dc.profile(SMALL.problem(), dc.RAMS(4), [1, 20], paths=3, seed=5)
    assert execute(code.profile_code(SMALL, [1, 20]))["profiles"][1].fan.tolist() == expected.fan.tolist()


def test_the_lines_reproduce_the_first_lesson():
    scenario = lesson.STEPS[1].scenario(0.4)
    assert execute(lesson.fixed_threshold_code(scenario, 0.4))["score"] == pytest.approx(
        lesson.fixed_threshold_run(scenario, 0.4).reward
    )
