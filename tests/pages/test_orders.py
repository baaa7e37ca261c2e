import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from drama_core._utils.text import csv_bytes
from drama_core.experiments.record import changes
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios import editing, presets
from drama_core.experiments.scenarios.from_demand import value_source
from drama_core.explain.sentences.shipping import decisions
from tests.pages.entered import scenario_of, space_of, with_share_menu

LOG = "zip,date,units,boxes\n" + "".join(
    f"{code},2024-01-{day + 1:02},2,1\n"
    for day, code in enumerate(["10001", "94103", "02134", "98101", "00000"] * 5)
)
SMALL = presets.shipping_scenario("California and Utah, two warehouses").but(horizon=60, longest=100, paths=3)


def upload(app, content):
    return app.file_uploader[0].set_value(("orders.csv", content.encode(), "text/csv")).run()


def text_of(app):
    return " ".join(element.value for element in [*app.markdown, *app.caption]).replace("\\", "")


def test_an_upload_is_accounted_for_and_its_columns_can_be_changed(visit):
    app = upload(visit("demand"), LOG)
    assert "Used 20 rows with 40 units, and left out 5" in text_of(app)
    assert "placeholder" in text_of(app)
    app.selectbox(key="orders:weight").set_value("boxes").run()
    assert "Used 20 rows with 20 units" in text_of(app)


@pytest.mark.parametrize("query", [{}, {"present": "1"}])
def test_the_heading_names_the_demand_on_screen(visit, query):
    text = text_of(visit("demand", **query))
    assert "California and Utah" in text and presets.DEFAULT.name not in text
    assert "two groups: **92%** are nearer Sacramento and **8%** nearer Salt Lake City" in text


def test_a_bad_upload_changes_nothing(visit):
    app = upload(visit("demand"), LOG)
    before = scenario_of(app), space_of(app).orders
    upload(app, "postal code\n00-950\n31-042\n")
    assert "not US ZIP codes" in app.error[0].value
    assert (scenario_of(app), space_of(app).orders) == before


@pytest.mark.parametrize(
    "content", ["value\n5\n", "zip\n10001\n", "lat,lon\n-33.9,151.2\n-36.8,174.8\n21.3,-157.9\n"]
)
def test_tiny_uploads_draw(visit, content):
    app = upload(visit("demand"), content)
    assert not app.exception and not app.error
    assert "This page shows your own **orders.csv**" in text_of(app)


@pytest.mark.parametrize("name", ["fulfillment", "regret"])
@pytest.mark.parametrize(
    "scenario",
    [
        SMALL.but(policies=SMALL.offered, kept_futures=False),
        SMALL.but(share=0.0),
        SMALL.but(share=0.5),
        SMALL.but(share=2.0, horizon=1),
        SMALL.but(source=presets.SHIPPING["The paper's unit square"]),
        presets.shipping_from("log", value_source(dc.read_demand(LOG.encode()))[0]).but(paths=3),
    ],
)
def test_fulfillment_scenarios_draw(visit, name, scenario):
    app = visit(name, scenario)
    assert not app.error
    assert len(app.table[0].value) >= 3


def test_adding_a_warehouse_divides_the_stock_again(visit):
    app = visit("fulfillment", SMALL)
    app.multiselect(key="sites").set_value(["Sacramento", "Salt Lake City, UT", "Los Angeles"]).run()
    sites = scenario_of(app).problem().warehouses
    assert (sites[-1].name, sum(site.stock for site in sites)) == ("Los Angeles, CA", 60)
    assert sites[-1].stock > 20


def test_typed_stock_is_kept_exactly_and_names_stay_text():
    rows = editing.warehouse_table(SMALL.source.warehouses).assign(
        Stock=[41, 30], Name=["=cmd()", "<b>x</b>"]
    )
    problem = changes.with_warehouses(Workspace(), editing.warehouses_from(rows), SMALL).fulfillment.problem()
    assert problem.stock.tolist() == [41, 30]
    text = csv_bytes(decisions(problem, {"CE": dc.simulate(problem, dc.CE())})).decode()
    assert ",'=cmd()" in text and ",=cmd" not in text


def test_large_uploads_are_coarsened_without_losing_weight():
    rng = np.random.default_rng(0)
    values = dc.Demand(pd.DataFrame({"value": dc.bimodal().quantile(rng.random(80_000)), "weight": 1.0}))
    source, notes = value_source(values)
    assert (sum(source.weights), len(source.values) <= 50_000, len(notes)) == (80_000, True, 1)
    assert source.distribution().gaps[0][:2] == pytest.approx((0.25, 0.75), abs=0.001)
    points = dc.Demand(
        pd.DataFrame({"zip": None, "lat": 45 + rng.random(80_000), "lon": rng.random(80_000), "weight": 1.0})
    )
    places = value_source(points)[0].places
    assert (sum(places.weight), len(places.lat) <= 50_000) == (80_000, True)


def test_reading_a_file_again_keeps_the_warehouses_and_share_has_what_is_shown(visit):
    app = upload(visit("demand"), LOG)
    app.multiselect(key="sites").set_value(["Newark, NJ"]).run()
    app.selectbox(key="orders:weight").set_value("boxes").run()
    assert app.multiselect(key="sites").value == ["Newark, NJ"]
    assert "cannot carry uploaded data" in with_share_menu(app).run().info[0].value
