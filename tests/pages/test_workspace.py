"""Demand, Fulfillment and Backtest share one set of orders, warehouses, costs and unit."""

import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.costs import BANDS, PRICES
from drama_core.experiments.scenarios.saving import to_json, to_link
from tests.locations import SAVED
from tests.pages.entered import open_file, scenario_of, space_of
from tests.pages.test_backtest import LOG, press, upload
from tests.pages.test_orders import text_of


@pytest.fixture
def go(visit):
    """Opens another page with the same visitor's data."""
    return lambda app, name: visit(name, session={"visit": app.session_state["visit"]})


def sites(app):
    return app.multiselect(key="sites").value


def test_what_is_entered_on_one_page_is_used_on_the_others(visit, go):
    app = visit("demand")
    upload(app, "upload:orders", LOG)
    upload(app, "upload:warehouses", "name,zip,stock\nWest,89501,30\nEast,12207,70\n", "sites.csv")
    app.radio(key="unit").set_value("miles").run()
    app.radio(key="costs:kind").set_value(PRICES).run()
    assert "100 units" in text_of(app)
    assert "are cheaper from West" in text_of(app)
    assert app.selectbox(key="split").value == 0.3
    source = scenario_of(app).source
    assert ([site.name for site in source.warehouses], source.unit) == (["West", "East"], "miles")

    app = go(app, "fulfillment")
    scenario = scenario_of(app)
    assert scenario.problem().stock.tolist() == [30, 70]
    run = dc.simulate(scenario.problem(), dc.Nearest(), seed=scenario.seed)
    by_distance = scenario.with_source(costs=None).problem()
    miles = by_distance.distance(dc.simulate(by_distance, dc.Nearest(), seed=scenario.seed).reward)
    assert scenario.problem().distance(run.reward) == pytest.approx(4 * scenario.horizon + 0.005 * miles)
    assert "the least possible cost" in text_of(app)
    app.multiselect(key="sites").set_value(["West", "East", "Dallas"]).run()

    app = go(app, "backtest")
    assert "This page shows your own **orders.csv**" in text_of(app)
    assert (sites(app), app.radio(key="unit").value) == (["West", "East", "Dallas, TX"], "miles")
    press(app, "Back to the example")
    app = go(app, "demand")
    assert "nearer Sacramento" in text_of(app)
    assert space_of(app).one_resource == presets.DEFAULT


def test_the_first_name_replaces_made_up_warehouses_and_stays_for_the_next_upload(visit):
    app = visit("demand")
    upload(app, "upload:orders", "city,country,qty\nBerlin,DE,5\nMadrid,ES,3\nMilan,IT,1\n")
    assert "these are made up: Berlin and Madrid" in text_of(app)
    app.multiselect(key="sites").set_value(["Paris"]).run()
    assert sites(app) == ["Paris, France"]
    assert "stands in for your second" in text_of(app)
    upload(app, "upload:orders", LOG)
    assert sites(app) == ["Paris, France"]


def test_any_two_of_several_warehouses_can_be_compared(visit):
    app = visit("demand")
    upload(app, "upload:orders", LOG)
    app.selectbox(key="site1").set_value("Chicago").run()
    app.selectbox(key="site0").set_value("Chicago").run()
    assert [site.name for site in scenario_of(app).source.warehouses] == ["Chicago", "Reno"]


def test_a_question_shows_its_rows_and_takes_an_answer(visit):
    app = visit("demand")
    upload(app, "upload:orders", "zip,country,qty\n10001,US,20\n94103,US,20\n2000,AU,2\n")
    assert "Australia" in app.warning[0].value
    assert ["2000", "AU", "2"] in [row for table in app.table for row in table.value.to_numpy().tolist()]
    assert "Used 2 rows with 40 units" in text_of(app)
    app.button(key="orders:answer:0:1").click().run()
    assert "Used 3 rows with 42 units" in text_of(app)
    assert not app.warning


def test_warehouses_and_rates_are_confirmed_in_the_same_way(visit):
    app = visit("demand")
    upload(app, "upload:warehouses", "name,zip,Stock,Available stock\nA,89501,55,5\nB,84101,28,12\n")
    assert "**83 units**" in text_of(app)
    app.button(key="warehouses:answer:0:1").click().run()
    assert "**17 units**" in text_of(app)
    app.radio(key="costs:kind").set_value(BANDS).run()
    upload(app, "upload:rates", "up to miles,ground rate,air rate\n100,8,12\n200,9,15\n")
    app.selectbox(key="rates:price").set_value("air rate").run()
    assert "**12 to 15 a unit**" in text_of(app)
    app.radio(key="unit").set_value("km").run()
    assert space_of(app).data.costs.rates("km").limits[0] == pytest.approx(160.9344)


def test_a_refused_table_can_be_mended_by_a_choice(visit):
    parts = {"a.csv": b"plz,qty\n10115,1\n80331,2\n", "b.csv": b"qty,plz\n3,20095\n1,50667\n1,70173\n"}
    app = visit("demand")
    app.file_uploader[0].set_value([(name, data, "text/csv") for name, data in parts.items()]).run()
    assert "Say which country" in app.error[0].value
    app.selectbox(key="orders:country").set_value("DE").run()
    assert "Used 5 rows with 8 units" in text_of(app)
    assert "a.csv and 1 more file" in text_of(app)
    app.selectbox(key="orders:country").set_value(None).run()
    assert "Say which country" in app.error[0].value
    assert "Used 5 rows with 8 units" in text_of(app)


def test_pasted_rows_are_kept_until_they_can_be_used(visit):
    app = visit("demand")
    for rows, left in (("zip\tqty\n10001\t0", "zip\tqty\n10001\t0"), ("zip\tqty\n10001\t4\n94103\t3", "")):
        app.text_area(key="paste:orders").set_value(rows)
        app.button(key="paste:orders:use").click().run()
        assert (app.text_area(key="paste:orders").value, bool(app.error)) == (left, bool(left))
    assert "**7 units in 2 rows**" in text_of(app)


def test_a_link_of_demand_opens_whole(visit):
    source = presets.CALIFORNIA_UTAH.but(gaps=((-50.0, 80.0),), unit="miles", metric="manhattan")
    scenario = presets.DEFAULT.but(name="Ours", source=source, share=0.31, seed=9)
    app = visit("demand", s=to_link(scenario)).run()
    assert scenario_of(app) == scenario
    assert (app.selectbox(key="split").value, app.radio(key="unit").value) == (0.31, "miles")


def test_a_link_whose_two_warehouses_share_a_name_opens(visit):
    twins = (dc.Warehouse("Depot", 38.6, -121.5), dc.Warehouse("Depot", 40.8, -111.9))
    scenario = presets.DEFAULT.but(source=presets.CALIFORNIA_UTAH.but(warehouses=twins))
    assert sites(visit("demand", s=to_link(scenario)).run()) == ["Depot", "Depot (2)"]


@pytest.mark.parametrize("file", ["v1-two-warehouses.json", "v1-values.json", "v1-orders.json"])
def test_a_saved_scenario_opens_whole_in_place_of_an_upload(visit, file):
    scenario = dc.load_scenario(SAVED / file)
    app = visit("demand")
    upload(app, "upload:orders", "zip,qty\n10001,1\n94103,2\n", "earlier.csv")
    open_file(app, to_json(scenario))
    assert scenario_of(app) == scenario
    assert "earlier.csv" not in text_of(app)
