import json
import math
import re
from pathlib import Path

import pandas as pd
import pytest

import drama_core as dc
from drama_core.cli.main import main
from drama_core.experiments import code
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import from_link, to_json, to_link
from drama_core.experiments.scenarios.what_if import DIALS, WhatIf
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain.lesson_steps import STEPS
from drama_core.explain.typical import most_typical_seed
from drama_core.plots.regret.views import catalogue
from drama_core.plots.regret.views.view import Display
from pages.ui.server import compute
from pages.ui.server.compute import MORE_PATHS
from tests.locations import SAVED
from tests.pages.entered import scenario_of, space_of
from tests.pages.figures import figures

UNIFORM = presets.with_design(presets.PLAIN, presets.DESIGNS["Uniform values"]).but(horizon=400, paths=5)
TAUGHT = {name for step in STEPS for name in step.scenario(step.default).policies}
UPLOAD = dc.load_scenario(SAVED / "v1-values.json")


@pytest.fixture(autouse=True)
def few_paths(monkeypatch):
    monkeypatch.setattr(compute, "MORE_PATHS", ())


def sentence(app):
    return next(
        text.value for text in app.markdown if re.search("choice of policy|least on average", text.value)
    )


def test_it_opens_on_what_the_error_costs(visit):
    app = visit("what_if", UNIFORM.but(longest=100_000))
    assert scenario_of(app).longest == presets.WHAT_IF_LONGEST
    assert "On average, the wrong forecast raises CE's loss from 0.573 to 7.50 a run.**" in sentence(app)
    assert app.table[0].value.set_index("Policy").loc["CE", "Lost on average"] == r"7\.50"
    assert set(scenario_of(app).policies) <= TAUGHT
    app.select_slider[0].set_value(0.0).run()
    assert "With nothing wrong, CE loses 0.573" in sentence(app)


@pytest.mark.parametrize("kind", DIALS)
@pytest.mark.parametrize(
    ("base", "view"),
    [(UNIFORM, "By how much"), (UPLOAD, "By length"), (UNIFORM.but(source=presets.CALIFORNIA_UTAH), "Path")],
)
def test_every_kind_on_designs_and_data(visit, kind, base, view):
    policies = ("CE", "CwG", "Learning RAMS", "RAMS ∞", "Optimal")
    scenario = base.but(
        horizon=60, longest=50, paths=3, futures=3, policies=policies, what_if=WhatIf.usual(kind)
    )
    app = visit("what_if", scenario, view=view)
    assert [error.value for error in app.error] == [] and sentence(app)
    names = app.table[0].value["Policy"].tolist()
    assert "Best possible" in names
    assert ("Optimal for the forecast" in names) == scenario.is_misinformed


def test_it_opens_on_a_typical_path(visit):
    opening = scenario_of(visit("what_if"))
    assert opening.seed == most_typical_seed(opening)


def test_other_pages_keep_to_the_textbook_case(visit):
    app = visit("sample_path", UNIFORM.but(what_if=WhatIf("drift", 0.25)))
    assert scenario_of(app).what_if is None
    assert space_of(app).supposed.what_if == WhatIf("drift", 0.25)


def test_links_files_and_the_command_carry_the_settings(tmp_path, monkeypatch):
    scenario = UNIFORM.but(horizon=100, policies=("CE", "Optimal"), what_if=WhatIf("drift", 0.5))
    assert from_link(to_link(scenario)) == scenario
    monkeypatch.chdir(tmp_path)
    Path("s.json").write_bytes(to_json(scenario))
    assert main(["regret", "s.json", "--against", "amount", "--jobs", "1", "--figure", "s.html"]) == 0
    found = pd.read_csv("s-regret.csv").query("amount == 0.5").set_index("policy")["regret"].to_dict()
    assert found == pytest.approx(
        {"CE": 7.1667, "Optimal for the forecast": 7.3218, "Optimal": 0.2819}, rel=1e-3
    )


@pytest.mark.parametrize("against", ["amount", "horizon"])
def test_the_python_lines_reproduce_the_curves(against):
    scenario = UNIFORM.but(
        horizon=30, longest=50, policies=("CE", "Learning CE"), what_if=WhatIf("error", 0.2)
    )
    points, names = catalogue.VIEWS[against].points(scenario), {}
    exec(code.regret_code(points), names)
    expected = tidy_table(points, run_all(points))["regret"]
    assert sorted(names["table"]["regret"]) == pytest.approx(sorted(expected))


def test_bad_settings_are_refused_and_patterns_are_plotted():
    for bad in (lambda: WhatIf("uncertainty", 2), lambda: WhatIf("spells", math.nan)):
        with pytest.raises(dc.InputError):
            bad()
    with pytest.raises(dc.InputError, match="one resource"):
        presets.default_for("network").but(what_if=WhatIf("error", 0.1))
    assert dc.plot(dc.phases([dc.uniform(), dc.uniform(1, 2)])).data[0].type == "heatmap"


def test_by_how_much_ranks_from_its_own_chart_with_enough_paths(visit, monkeypatch):
    monkeypatch.setattr(compute, "MORE_PATHS", MORE_PATHS)
    monkeypatch.setitem(DIALS, "error", DIALS["error"]._replace(amounts=(0.0, 0.3)))
    scenario = presets.PLAIN.but(
        policies=presets.WHAT_IF_POLICIES, seed=presets.WHAT_IF_SEED, what_if=WhatIf("error", 0.3)
    )
    app = visit("what_if", scenario, view="By how much")
    said = re.search(r"Learning CE loses least on average, about (\d\.\d+)", sentence(app))[1]
    (curve,) = [each for each in json.loads(figures(app)[0])["data"] if "Learning" in each.get("name", "")]
    drawn, margin = map(float, curve["text"][-1].split(" ± "))
    assert float(said) == pytest.approx(drawn, abs=0.006)
    assert margin < 0.07 and drawn == pytest.approx(2.15, abs=0.1)


def test_slow_policies_keep_to_the_paths_that_were_asked_for(monkeypatch):
    monkeypatch.setattr(compute, "MORE_PATHS", MORE_PATHS)
    quick = presets.PLAIN.but(policies=("Learning CE",), what_if=WhatIf("error", 0.3))
    assert compute.with_more_paths(quick.but(paths=5000)).paths == 5000
    assert compute.with_more_paths(quick.but(horizon=5000, policies=("Learning RAMS",))).paths == quick.paths


def test_optimal_for_the_forecast_meets_optimal_where_nothing_is_wrong():
    scenario = UNIFORM.but(horizon=20, policies=("Optimal",), what_if=WhatIf("error", 0.2))
    view = catalogue.VIEWS["amount"]
    points = view.points(scenario)
    trusting, informed = view.figure(tidy_table(points, run_all(points)), scenario, Display()).data
    assert len(trusting.text) == len(informed.text) == len(DIALS["error"].amounts)
    assert trusting.text[3] == informed.text[3] and trusting.text[0] != informed.text[0]


def test_an_uncertain_end_opens_on_its_story_and_leaves_the_other_kinds_alone(visit):
    mine = UNIFORM.but(horizon=40, longest=480, policies=("CwG",), what_if=WhatIf("error", -0.1))
    app = visit("what_if", mine, view="By how much")
    app.button_group(key="what_if:kind").set_value("uncertainty").run()
    said = next(text.value for text in app.markdown if "falls ever further behind" in text.value)
    assert re.search(r"from 1\.15 to 0\.0089\d*, with the most requests", said)
    labels = [note["text"] for note in json.loads(figures(app)[0])["layout"]["annotations"]]
    assert [re.search("<b>(.*)</b>", each)[1] for each in labels] == ["Weighted RAMS ∞", "RAMS ∞", "CE"]
    app.button_group(key="policies:multisecretary").set_value(["CE"]).run()
    assert scenario_of(app).policies == ("CE",)
    app.button_group(key="what_if:kind").set_value("error").run()
    assert scenario_of(app) == mine and app.button_group(key="view").value == "By how much"


@pytest.mark.parametrize(
    "changes",
    [
        {"what_if": WhatIf("uncertainty", 0.0, told=True)},
        {"what_if": WhatIf("uncertainty", 0.5, told=False)},
        {"share": 2.0},
        {"policies": ("Optimal",)},
    ],
)
def test_the_story_is_told_only_where_it_is_true(visit, changes):
    story = UNIFORM.but(
        longest=100, policies=presets.UNCERTAIN_END_POLICIES, what_if=WhatIf.usual("uncertainty")
    )
    app = visit("what_if", story.but(**changes), view="Beyond the best")
    assert scenario_of(app).policies == story.but(**changes).policies and not app.error
    assert any(text.value.startswith("**With the most requests") for text in app.markdown)
