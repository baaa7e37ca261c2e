"""Sample path, Network, Demand and Fulfillment speak in the scenario's words and currency."""

import json
import re

import pytest

import drama_core as dc
from drama_core._utils.story import Story
from drama_core._utils.text import without_markdown
from drama_core.experiments.record import changes
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios import presets
from pages.ui.layout import charts
from tests.pages.figures import figures

STORY = Story("£", "*bed*", "*beds*", "<i>guest", "<i>guests")
SIZES = {"horizon": 40, "paths": 4, "futures": 2, "story": STORY}
BEDS, HUB = presets.DEFAULT.but(**SIZES), presets.default_for("network").but(**SIZES)
NUMBER = r"\d[\d,.]*"


@pytest.mark.parametrize(
    ("page", "scenario", "query"),
    [("sample_path", BEDS, {"show": view}) for view in ("Path", "Map", "Decision", "Many paths")]
    + [("network", HUB, {"view": view}) for view in ("Path", "Prices")],
)
def test_a_view_tells_the_story_as_plain_text_with_what_was_earned(visit, page, scenario, query):
    app = visit(page, scenario, **query)
    drawn = json.dumps([json.loads(each).get("layout") for each in figures(app)], ensure_ascii=False)
    assert "£" in drawn and "<i>guest" not in drawn and not re.search("(?i)request|stock", drawn)
    said = " ".join(each.value for each in app.main.markdown if "**Regret** is" not in each.value)
    assert "*bed" not in said.replace("\\*", "") and "<i>" not in said
    assert len(re.findall(NUMBER, app.session_state[charts.HEADING].title)) <= 2
    table = app.table[0].value.map(without_markdown).set_index("Policy")
    assert table["Earned"].str.startswith("£").all() and {"Hindsight", "First come"} <= set(table.index)
    if query != {"show": "Many paths"}:
        run = dc.simulate(scenario.problem(), dc.FirstCome(), scenario.seed)
        assert table.loc["First come"].tolist()[:2] == [
            f"£{run.reward:,.0f}",
            f"{run.reward / run.hindsight:.1%}",
        ]


def test_network_opens_on_named_flights_in_dollars():
    opening = presets.default_for("network")
    assert opening.unit == "$" and "Boston→Denver" in opening.problem().resources


def test_the_currency_of_the_costs_is_used_on_fulfillment_and_demand(visit):
    app = visit("fulfillment", presets.default_for("matching").but(horizon=60, paths=2, futures=2))
    app.radio(key="costs:kind").set_value("prices").run()
    app.text_input(key="costs:currency").set_value("€").run()
    scenario = app.session_state["visit"].space.fulfillment
    run = dc.simulate(scenario.problem(), scenario.policy("RAMS"), scenario.seed)
    cost, share = re.findall(NUMBER.replace(",", ""), app.session_state[charts.HEADING].title)
    assert f"pays €{cost}" in app.session_state[charts.HEADING].title
    assert float(share) == pytest.approx(
        100 * run.regret / scenario.problem().distance(run.hindsight), rel=0.01
    )
    demand = visit("demand", session={"visit": app.session_state["visit"]})
    assert "(€)" in json.loads(figures(demand)[0])["layout"]["xaxis2"]["title"]["text"]


def test_the_words_given_to_your_orders_reach_fulfillment():
    space = changes.with_data(Workspace(), is_followed=True)
    space = changes.edited(space, space.one_resource.but(story=STORY))
    assert space.fulfillment.words.requests == space.demand.words.requests == STORY.requests
