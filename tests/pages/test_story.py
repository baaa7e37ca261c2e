"""A scenario's story is told on every page of one resource, and stays plain text."""

import json

import pytest

import drama_core as dc
from drama_core._utils.story import NEUTRAL, Story
from drama_core._utils.text import without_markdown
from drama_core.experiments import by_stock, sweeps
from drama_core.experiments.record import changes
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.dragging import value_step
from drama_core.experiments.scenarios.saving import from_link, to_link
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain.sentences.design import headline
from drama_core.explain.sentences.earnings import earnings_table, share_of_hindsight
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.plots.regret.views.catalogue import VIEWS
from pages.ui.layout import charts
from pages.ui.server import design_results
from tests.pages.figures import figures

HOSTILE = "<b>*$x$"
SMALL = presets.DEFAULT.but(horizon=30, longest=20, paths=4, futures=2, policies=("CE", "RAMS ∞"))


@pytest.mark.parametrize(
    ("value", "unit", "said"),
    [
        (1.4, "€", "€1.40"),
        (-4, "$", "−$4"),
        (0, "R$", "R$0"),
        (0.0123, "$", "$0.0123"),
        (1250, "CHF", "1,250 CHF"),
    ],
)
def test_amounts(value, unit, said):
    assert Story(unit).amount(value) == without_markdown(Story(unit).md.amount(value)) == said


@pytest.mark.parametrize("words", [{"items": " "}, {"unit": "x" * 13}, {"run": 3}])
def test_a_bad_word_is_refused(words):
    with pytest.raises(dc.InputError):
        Story(**words)


def test_seats_in_dollars_give_the_reference_values():
    scenario = by_stock.exact_policies(presets.DEFAULT)
    said = headline(scenario, design_results.results(scenario))
    assert said == "Your seats run out just at the gap. CE loses $363 a flight, and RAMS $141."
    rows = earnings_table({"First come": 17427.74, "CE": 362.79}, 53427.74, "$").to_numpy().tolist()
    assert [row[1:3] for row in rows] == [["$53,428", "100%"], ["$53,065", "99.3%"], ["$36,000", "67.4%"]]
    assert share_of_hindsight(3, 100_000) == "99.997%"


def test_data_speaks_of_orders_and_keeps_its_own_words():
    space = changes.with_data(Workspace(), is_followed=True)
    assert (space.one_resource.words.requests, space.one_resource.unit) == ("orders", "km")
    space = changes.edited(space, space.one_resource.but(story=Story("$", requests="parcels")))
    assert (space.one_resource.words.requests, space.one_resource.unit) == ("parcels", "km")
    assert space.record.design == presets.DEFAULT


@pytest.mark.parametrize("name", presets.BUSINESSES)
def test_a_business_is_kept_in_a_link_and_a_special_case_has_no_story(name):
    scenario = presets.with_preset(presets.PLAIN, name)
    assert from_link(to_link(scenario)) == presets.BUSINESSES[name]
    assert presets.with_preset(scenario, "Uniform values").words == NEUTRAL


@pytest.mark.parametrize("ends", [(80, 400), (0.001, 0.004), (-5e6, 7e6)])
def test_shapes_and_dragging_work_at_any_scale(ends):
    design = presets.bimodal_over(*ends, 1.5, 0.35)
    assert presets.bimodal_shape(design) == (1.5, 0.35)
    assert 40 <= (ends[1] - ends[0]) / value_step(design) <= 400
    shapes = VIEWS["regimes"].points(SMALL.but(source=design))
    assert {presets.span(point.scenario.source) for point in shapes} == {ends}


def test_a_variant_is_named_only_beside_another():
    said = "CwG (practical), RAMS ∞ and Weighted RAMS ∞"
    labels = ["CwG (practical)", "CwG (as published)", "RAMS ∞", "Weighted RAMS ∞"]
    assert without_variants(said, labels) == "CwG (practical), RAMS and Weighted RAMS ∞"


def test_the_radius_matters_in_its_view_as_it_opens():
    points = VIEWS["radius"].points(presets.DEFAULT)
    regrets = tidy_table(points, run_all(points)).query("policy == 'CwG'")["regret"]
    assert regrets.max() > 1.5 * regrets.min()


def test_a_drawn_curve_has_a_point_at_its_own_horizon():
    scenario = presets.DEFAULT.with_curve(dc.ThresholdCurve({-1: 300, 1: 200}))
    assert 300 in {point.scenario.horizon for point in sweeps.over_horizons(scenario)}


def test_words_are_changed_on_design_and_an_empty_one_is_refused(visit):
    app = visit("design", SMALL)
    app.text_input(key="story:requests").set_value("guests").run()
    assert app.number_input(key="horizon").label == "Guests, T"
    assert app.session_state[charts.HEADING].about == "Your design: 30 guests, 15 seats"
    assert "empty" in app.text_input(key="story:items").set_value("").run().error[0].value
    assert app.get("button_group")[0].options == ["CE", "CwG", "RAMS", "RAMS ∞"]


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("design", {}),
        *(("regret", {"against": name}) for name in ("horizon", "budget", "both", "regimes", "radius")),
        ("what_if", {"view": "By length"}),
        ("why", {}),
        ("why", {"show": "Two endings"}),
    ],
)
def test_a_hostile_story_stays_text(visit, page, query):
    app = visit(page, SMALL.but(story=Story(*[HOSTILE] * 6)), **query)
    written = [each.value for each in (*app.markdown, *app.caption)]
    written += [cell for table in app.table for cell in table.value.to_numpy().ravel()]
    written += [each.label for each in (*app.number_input, *app.select_slider)]
    assert not any(HOSTILE in each for each in written)
    assert any(HOSTILE in without_markdown(each) for each in written)
    assert not any(HOSTILE in json.dumps(json.loads(each).get("layout", "")) for each in figures(app))
    answer = app.session_state[charts.HEADING].title
    assert "request" not in answer
