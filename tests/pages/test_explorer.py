import re

import pytest

from drama_core.experiments.scenarios.presets import CALIFORNIA_UTAH, DESIGNS, PLAIN
from pages.ui.layout.navigation import TITLES
from tests.pages.entered import scenario_of
from tests.pages.figures import figures

SMALL = PLAIN.but(horizon=200, longest=500, paths=20)


@pytest.mark.parametrize("name", TITLES)
def test_every_page_opens_on_a_result(visit, name):
    app = visit(name)
    assert app.title[0].value
    assert figures(app)
    assert not app.error


@pytest.mark.parametrize("name", ["design", "sample_path", "regret"])
@pytest.mark.parametrize(
    "changes",
    [
        {"share": 0.0},
        {"share": 1.5},
        {"horizon": 1},
        {"source": CALIFORNIA_UTAH},
        {"source": DESIGNS["Three types"], "policies": SMALL.offered},
        {"source": DESIGNS["1,200 types as 1,200 clusters"]},
    ],
)
def test_pages_cope_with_edge_cases(visit, name, changes):
    assert not visit(name, SMALL.but(**changes)).error


def test_a_negative_budget_is_refused_and_the_rest_is_kept(visit):
    app = visit("sample_path", SMALL)
    app.number_input(key="budget").set_value(-5).run()
    assert "0 or more" in app.error[0].value
    assert scenario_of(app) == SMALL
    assert figures(app)
    app.number_input(key="budget").set_value(60).run()
    assert not app.error
    assert scenario_of(app).budget == 60


def test_the_budget_scales_with_the_horizon_and_new_path_moves_the_seed(visit):
    app = visit("sample_path", SMALL)
    app.number_input(key="horizon").set_value(400).run()
    next(button for button in app.button if button.label == "New path").click().run()
    assert (app.number_input(key="budget").value, app.number_input(key="seed").value) == (200, SMALL.seed + 1)


def test_the_static_tail_is_flagged_when_it_dominates(visit):
    published = SMALL.with_policies(["CwG"])
    assert "static tail" in visit("sample_path", published).warning[0].value
    assert not visit("sample_path", published.but(horizon=1000)).warning


def test_design_reads_out_the_clustering(visit):
    app = visit("design", SMALL)
    app.selectbox(key="preset:Values from 0 to 1").select("A gap with thin edges (β = 1)").run()
    assert [metric.value for metric in app.metric][:4] == ["1", "50%", "0", "$T^{0.25}$"]
    app.selectbox(key="preset:Values from 0 to 1").select("12 types as 12 clusters").run()
    assert [metric.value for metric in app.metric][:4] == ["0", "2.38%", "0", "bounded"]


def test_regret_against_the_budget(visit):
    app = visit("regret", SMALL, against="budget")
    assert any(re.match(r".+ loses most .* with stock for [\d.]+% of", text.value) for text in app.markdown)


def test_an_unknown_warehouse_is_refused_beside_its_box(visit):
    app = visit("demand")
    app.multiselect(key="sites").set_value(["Sacramento", "Atlantis, ZZ"]).run()
    assert "No place was found" in app.error[0].value
    assert any("nearer Sacramento" in text.value for text in app.markdown)


def test_a_value_just_entered_is_not_sent_back_to_undo_the_next_key_press(visit):
    def slider(app):
        return app.select_slider(key="longest")

    app = visit("regret", SMALL)
    assert slider(app).proto.set_value
    slider(app).set_value(200).run()
    assert scenario_of(app).longest == 200
    assert not slider(app).proto.set_value
    assert slider(app.button(key="undo").click().run()).proto.set_value
    assert slider(app).value == 500
