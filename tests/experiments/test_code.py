from dataclasses import replace
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
import pytest

import drama_core as dc
from drama_core.experiments import code, sweeps
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import to_json
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain import lesson, paper
from drama_core.explain.lesson_steps import STEPS
from drama_core.plots.regret.views.catalogue import VIEWS, views_for
from tests.locations import SAVED

SMALL = presets.PLAIN.but(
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
    dc.load_scenario(SAVED / "v1-orders.json").but(paths=2),
]


def execute(lines):
    names = {}
    *body, last = lines.splitlines()
    exec("\n".join(body), names)
    assert isinstance(eval(last, names), go.Figure)
    return names


def assert_reproduced(points):
    expected = tidy_table(points, run_all(points))
    found = execute(code.regret_code(points))["table"]
    keys = [key for key in ("policy", "horizon", "share", *points[0].labels) if key in found]
    found, expected = (each.sort_values(keys, ignore_index=True) for each in (found, expected))
    pd.testing.assert_frame_equal(found, expected[found.columns], rtol=1e-12)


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
    assert [run.regret for run in execute(code.runs_code(scenario))["runs"].values()] == expected


def test_the_lines_reproduce_a_regret_curve(scenario):
    assert_reproduced(sweeps.over_horizons(scenario))


@pytest.mark.parametrize("against", views_for(SMALL))
def test_the_lines_reproduce_every_sweep(against):
    scenario = SMALL.but(policies=("CwG",), longest=12) if against == "both" else SMALL
    assert_reproduced(VIEWS[against].points(scenario))


def test_the_lines_sample_when_the_page_does():
    assert_reproduced(sweeps.over_horizons(SMALL, sampled=True))


@pytest.mark.parametrize("panel", paper.PANELS.values(), ids=paper.PANELS)
def test_the_lines_reproduce_the_papers_panels(panel):
    points = [
        replace(point, scenario=point.scenario.but(paths=3))
        for point in panel.points()
        if point.scenario.horizon <= 200
    ]
    found = execute(code.regret_code(points))["table"]
    assert sorted(found["regret"]) == sorted(tidy_table(points, run_all(points))["regret"])


def test_the_lines_print_one_decision(capsys):
    runs = execute(code.runs_code(SMALL, period=7))["runs"]
    assert f"{runs['CwG (as published)'].steps['value'][6]:.6f}" in capsys.readouterr().out


def test_the_lines_reproduce_values_and_profiles():
    assert execute(code.values_code(SMALL))["values"].gaps == dc.bimodal().gaps
    expected = dc.profile(SMALL.problem(), dc.RAMS(4), [1, 20], paths=3, seed=5)
    assert (
        execute(code.profile_code(SMALL, [1, 20]))["profiles"]["RAMS"].fan.tolist() == expected.fan.tolist()
    )


def test_the_lines_reproduce_the_first_lesson():
    scenario = lesson.retold(STEPS[1].scenario(0.4), presets.DEFAULT)
    names = {}
    exec(lesson.fixed_threshold_code(scenario, 0.4), names)
    assert names["score"] == pytest.approx(lesson.fixed_threshold_run(scenario, 0.4).reward)
