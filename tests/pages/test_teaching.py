import re

import pytest

from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import from_link, to_link
from drama_core.explain.lesson_steps import STEPS
from pages.ui.layout.navigation import TITLES
from tests.pages.entered import scenario_of
from tests.pages.figures import figures

SMALL = presets.DEFAULT.but(horizon=200, longest=200, paths=10, policies=presets.DEFAULT.offered)


@pytest.mark.parametrize("number", range(1, len(STEPS)))
def test_each_step_at_both_ends_of_its_control(visit, number):
    app = visit("start", step=str(STEPS[number].number))
    assert STEPS[number].title in app.subheader[0].value
    for setting in (STEPS[number].options[0], STEPS[number].options[-1]):
        app.select_slider[0].set_value(setting).run()
        assert not app.exception and not app.error
        assert any(
            re.search(r"(regret|On average|loses least).*\*\*|\*\*.*regret", text.value)
            for text in app.markdown
            if text.value != STEPS[number].text
        )


def test_a_step_can_be_left_after_its_control_has_moved(visit):
    app = visit("start", step="3", setting3="0.2")
    assert app.select_slider[0].value == 0.2
    app.button(key="next").click().run()
    assert not app.exception and "Be conservative" in app.subheader[0].value


def test_a_path_from_two_warehouses_says_what_a_value_is(visit):
    app = visit("sample_path", SMALL.but(source=presets.CALIFORNIA_UTAH))
    assert any("ship it from Sacramento" in text.value for text in app.caption)


@pytest.mark.parametrize("show", ["Decision", "Many paths"])
@pytest.mark.parametrize(
    "changes", [{}, {"share": 0.0}, {"share": 1.2}, {"horizon": 1}, {"source": presets.CALIFORNIA_UTAH}]
)
def test_the_other_views_of_a_path(visit, show, changes):
    app = visit("sample_path", SMALL.but(**changes), show=show)
    assert figures(app) and not app.error


@pytest.mark.parametrize("against", ["both", "regimes", "radius", "futures"])
def test_maps_of_regimes(visit, against):
    app = visit("regret", SMALL, against=against)
    assert not app.error
    app.toggle(key="regret:code").set_value(True).run()
    assert "dc.plot(table, story)" in app.code[0].value


@pytest.mark.parametrize("panel", "abcd")
def test_the_papers_panels(visit, panel):
    app = visit("paper", panel=panel)
    assert len(app.table[0].value) >= 5


def test_the_paper_page_recomputes(visit):
    app = visit("paper")
    assert all(f"({letter}) " in str(figures(app)) for letter in "abcd")
    assert any("Our results agree" in each.value for each in app.markdown)
    app.radio(key="panel").set_value("c").run().toggle(key="live:c").set_value(True).run()
    assert "Recomputed 28 of 28" in app.success[0].value and "0.00%" in app.success[0].value


@pytest.mark.parametrize("name", TITLES)
def test_presentation_mode(visit, name):
    assert any(button.label == "Leave" for button in visit(name, present="1").button)


def test_the_address_holds_the_scenario(visit):
    app = visit("sample_path", s=to_link(SMALL), seed="77")
    assert scenario_of(app) == SMALL.but(seed=77)
    app.number_input(key="horizon").set_value(120).run()
    token = app.query_params["s"]
    assert from_link(token if isinstance(token, str) else token[0]) == SMALL.but(seed=77, horizon=120)


@pytest.mark.parametrize("query", [{"s": "broken"}, {"seed": "-3"}])
def test_a_damaged_link_says_so_and_still_shows_a_result(visit, query):
    app = visit("sample_path", **query)
    assert "Nothing was changed" in app.error[0].value
    assert figures(app)


def test_a_displaced_design_can_be_brought_back(visit):
    mine = presets.with_design(SMALL, presets.DESIGNS["Uniform values"].but(spacing=0.1))
    app = visit("design", mine)
    app.selectbox(key="preset:Values from 0 to 1").select("Three types").run()
    next(button for button in app.button if button.label == "Undo").click().run()
    assert scenario_of(app) == mine
