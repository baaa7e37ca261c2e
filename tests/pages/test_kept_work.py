"""What a visitor typed, uploaded or saved is neither lost nor changed."""

import json
import os
from dataclasses import replace

import pandas as pd
import pytest

import drama_core as dc
from drama_core.experiments.record import changes
from drama_core.experiments.record.entries import Record
from drama_core.experiments.record.saving import Work, from_file, to_file
from drama_core.experiments.record.tables import ORDERS, Table, read
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios import editing, presets
from drama_core.experiments.scenarios.costs import BANDS, PRICES, Costs
from drama_core.experiments.scenarios.saving import to_json
from drama_core.explain.lesson_steps import STEPS
from pages.ui.controls.table_editor import _Table
from pages.ui.server import uploads
from pages.ui.server.memory_budget import MemoryBudget
from pages.ui.server.streamlit_internals import upload_limit
from tests.locations import SAVED
from tests.pages.entered import open_file, scenario_of, space_of, with_share_menu
from tests.pages.test_backtest import LOG, press, text_of, upload, weekly

SITES = "name,zip,stock\nReno,89501,30000\nAlbany,12207,25000\nMiami,33101,15000\nOmaha,68102,20000\n"


def saved(app):
    visit = app.session_state["visit"]
    return to_file(scenario_of(app), Work(visit.space.record, visit.page, visit.views[visit.page]))


def typed_stock(app):
    return [site.stock for site in space_of(app).shipping.warehouses]


@pytest.fixture
def analyst(visit):
    app = weekly(visit)
    upload(app, "upload:warehouses", SITES, "sites.csv")
    app.radio(key="costs:kind").set_value(PRICES).run()
    app.selectbox(key="orders:weight").set_value(False).run()
    return app.number_input(key="lost_cost").set_value(12.0).run()


def test_a_saved_file_brings_everything_back(visit, analyst):
    app = open_file(visit("backtest"), saved(analyst))
    assert space_of(app).record == space_of(analyst).record
    assert text_of(app.markdown) == text_of(analyst.markdown)
    assert "**orders.csv, with example prices.** RAMS would have" in text_of(app.markdown)


def test_a_file_of_format_4_opens_to_the_same_backtest(visit):
    """Never regenerate it."""
    space = space_of(open_file(visit("backtest"), (SAVED / "v4-work.json").read_bytes()))
    assert [site.stock for site in space.backtest.warehouses] == [30_000, 25_000, 15_000, 20_000]
    assert (space.backtest.cycle_days, space.backtest.lost_cost, space.backtest.rates) == (
        7,
        12,
        dc.Rates(4, 0.005),
    )
    assert (len(space.log.demand.orders), space.log.demand.orders["quantity"].sum()) == (168, 168)


@pytest.mark.parametrize("name", [each.name for each in sorted(SAVED.glob("v[123]-*"))])
def test_every_released_file_and_link_is_shown_whole_over_other_work(name, analyst_space):
    scenario = dc.load_scenario((SAVED / name).read_text().strip() if name.endswith("link") else SAVED / name)
    for space in (Workspace(), analyst_space):
        assert changes.opened(space, scenario).scenario(scenario.family, bool(scenario.what_if)) == scenario


@pytest.fixture(scope="module")
def analyst_space():
    record = from_file((SAVED / "v4-work.json").read_bytes()).work.record
    return Workspace(record, {kind: read(kind, table) for kind, table in record.data.tables.items()})


def test_the_largest_upload_fits_in_the_box_that_opens_a_saved_file(monkeypatch):
    monkeypatch.setattr(upload_limit, "megabytes", lambda: 10)
    tables = {ORDERS: Table.of([("noise.parquet", os.urandom(10**7))])}
    tables |= {kind: Table.of([("noise.xlsx", os.urandom(2 * 10**6))]) for kind in ("warehouses", "rates")}
    record = Record(data=Record().data.replace(tables=tables))
    content = to_file(presets.DEFAULT, Work(record))
    assert len(content) < (upload_limit.saved_megabytes() - 8) * 10**6  # which leaves room for its scenarios
    assert from_file(content).work.record == record
    assert dc.load_scenario(content) == presets.DEFAULT


def spoilt(change):
    content = json.loads((SAVED / "v4-work.json").read_bytes())
    change(content["work"]["record"], content["work"]["record"]["data"])
    return json.dumps(content).encode()


def orders(data):
    return data["tables"]["orders"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda record, data: orders(data)["files"][0].update(packed="AAAA"),
            "copy of orders.csv is damaged",
        ),
        (lambda record, data: orders(data)["files"][0].update(size=5), "copy of orders.csv is damaged"),
        (lambda record, data: orders(data)["files"][0].update(size=10**11), "table of over 50 MB"),
        (lambda record, data: orders(data)["choices"].update(colour="red"), "no choice “colour”"),
        (lambda record, data: orders(data)["choices"].update(weight="Boxes"), "Boxes"),
        (lambda record, data: data["restocking"].update(cycle_days=0), "cycle_days"),
        (lambda record, data: data["costs"].update(per_distance=0), "every warehouse costs the same"),
        (lambda record, data: data["warehouses"].append(data["warehouses"][0]), "same name"),
        (lambda record, data: record.update(design=record["network"]), "wrong kind"),
        (lambda record, data: record["supposition"].update(seed=-1), "seed"),
        (lambda record, data: data.update(extra=1), "unknown field"),
    ],
    ids=range(11),
)
def test_a_file_that_cannot_be_opened_changes_nothing(visit, change, message):
    app = visit("design", presets.DEFAULT.but(horizon=40))
    before = space_of(app)
    with_share_menu(open_file(app, spoilt(change)))
    assert message in text_of(app.error)
    assert space_of(app) is before


def test_correcting_one_stock_changes_no_other(analyst):
    rows = editing.warehouse_table(space_of(analyst).shipping.warehouses)
    assert rows["Stock"].tolist() == [30_000, 25_000, 15_000, 20_000]
    rows.loc[0, "Stock"] = 31_000
    space = changes.with_warehouses(space_of(analyst), editing.warehouses_from(rows))
    assert space.fulfillment.problem().stock.tolist() == [31_000, 25_000, 15_000, 20_000]
    analyst.selectbox(key="orders:date").set_value(False).run()
    assert typed_stock(analyst) == [30_000, 25_000, 15_000, 20_000]


def test_typed_stock_returns_after_a_division_by_nearest_demand(analyst):
    given = text_of(analyst.markdown)
    assert text_of(analyst.toggle(key="by_nearest").set_value(True).run().markdown) != given
    assert text_of(analyst.toggle(key="by_nearest").set_value(False).run().markdown) == given


def test_one_undo_restores_what_a_file_or_the_example_replaced(analyst):
    before = space_of(analyst).record
    press(analyst, "Back to the example")
    assert space_of(analyst).record == Record()
    assert analyst.number_input(key="lost_cost").value is None
    press(analyst, "Undo")
    assert space_of(analyst).record == before
    assert "**orders.csv, with example prices.**" in text_of(analyst.markdown)


def test_a_typo_is_refused_and_the_other_warehouses_are_used(visit):
    app = visit("demand")
    app.multiselect(key="sites").set_value(["Reno, NV", "Albny, NY", "Albany, NY", "Dallas"]).run()
    assert app.multiselect(key="sites").value == ["Reno, NV", "Albany, NY", "Dallas, TX"]
    assert "Albny" in text_of(app.error)


def test_a_warehouse_named_before_an_upload_replaces_the_examples(visit):
    app = visit("backtest")
    assert app.multiselect(key="sites").value == []
    app.multiselect(key="sites").set_value(["Omaha, NE"]).run()
    upload(app, "upload:orders", LOG)
    assert [site.name for site in space_of(app).backtest.warehouses] == ["Omaha, NE"]


def test_undo_and_redo_take_one_change_at_a_time(visit):
    app = visit("design")
    shown = [scenario_of(app)]
    for edit in (
        lambda: app.number_input(key="budget").set_value(30),
        lambda: app.number_input(key="horizon").set_value(80),
        lambda: app.selectbox(key="preset:Values from 0 to 1").select("Three types"),
        lambda: app.number_input(key="seed").set_value(3),
    ):
        shown.append(scenario_of(edit().run()))
    assert (shown[-1].budget, shown[-1].horizon) == (30, 80)
    assert [scenario_of(app.button(key="undo").click().run()) for _ in range(4)] == shown[-2::-1]
    assert app.button(key="undo").disabled
    assert [scenario_of(app.button(key="redo").click().run()) for _ in range(4)] == shown[1:]


def test_a_row_that_is_held_back_stays_when_a_column_is_added():
    rows = pd.DataFrame({"Product": ["A"], "Probability": [0.9], "Uses X": [1.0]})
    typed = pd.DataFrame({"Product": ["A", "B"], "Probability": [0.9, 0.5], "Uses X": [1.0, 2.0]})
    renewed = _Table(rows, typed, rows).renewed(rows.assign(**{"Uses Y": 0.0}))
    assert renewed.original.fillna(-1).to_numpy().tolist() == [["A", 0.9, 1, 0], ["B", 0.5, 2, -1]]


def test_the_published_cwg_stays_off_in_a_saved_file(visit):
    app = visit("regret", presets.DEFAULT.but(longest=100))
    assert app.get("button_group")[1].value == ["CwG"]
    app.get("button_group")[1].set_value([]).run()
    assert open_file(visit("regret"), saved(app)).get("button_group")[1].value == []


def test_a_choice_that_is_kept_in_the_address_is_not_sent_back(visit):
    slider = visit("play").slider(key="candidates").set_value(31).run().slider(key="candidates")
    assert (slider.value, slider.proto.set_value) == (31, False)


def test_uploaded_warehouses_are_in_no_link(visit):
    app = visit("fulfillment", presets.default_for("matching").but(horizon=20, paths=2))
    assert "s" in app.run().query_params
    upload(app, "upload:warehouses", "name,zip,stock\nSecret,89501,10\nOther,12207,10\n")
    assert "s" not in app.query_params
    assert "cannot carry uploaded data" in with_share_menu(app).run().info[0].value


def test_a_needed_question_is_never_folded_away(visit):
    app = visit("backtest")
    upload(app, "upload:orders", "date,zip\n01/02/2025,10001\n03/02/2025,94103\n04/05/2025,60601\n")
    press(app, "Looks right")
    assert "Answer the question" in text_of(app.warning)
    assert not [each for each in app.expander if "was read" in each.label]
    assert app.button(key="orders:answer:0:0")


def test_the_command_for_pasted_rows_comes_with_their_file(visit):
    app = visit("backtest")
    app.text_area(key="paste:orders").set_value(LOG)
    app.button(key="paste:orders:use").click().run().number_input(key="backtest:cycle_days").set_value(
        7
    ).run()
    app.toggle(key="backtest:command").set_value(True).run()
    assert "pasted-orders.csv" in app.code[0].value
    assert "First save the orders as pasted-orders.csv" in text_of(app.caption)
    assert space_of(app).log.table.source() == LOG.encode()


def test_the_oldest_uploads_leave_the_history_when_room_is_short(monkeypatch):
    monkeypatch.setattr(uploads, "HELD", MemoryBudget(10))
    other = uploads.claim(4)
    assert uploads.hold_first([12, 9, 5, 3], None)[0] == 2
    with pytest.raises(dc.InputError, match="too many visitors"):
        uploads.hold_first([9, 7], None)
    del other
    assert uploads.hold_first([30, 20, 15], None)[0] == 1


def test_within_a_band_nearest_is_still_nearest():
    scenario = presets.default_for("matching").but(horizon=200)
    priced = scenario.with_source(costs=Costs(BANDS))
    by_distance, by_price = (dc.simulate(each.problem(), dc.Nearest()).steps for each in (scenario, priced))
    assert by_price["action"].tolist() == by_distance["action"].tolist()
    assert set((priced.problem().lost_cost - by_price["reward"]).round(6)) <= {6, 8.5, 11, 15}
    assert dc.load_scenario(to_json(priced)) == priced


def test_a_scenarios_stock_does_not_depend_on_the_order_of_its_warehouses():
    sites = [replace(site, stock=1) for site in presets.default_for("matching").source.warehouses]
    scenario = presets.default_for("matching").but(horizon=7)
    forward, backward = (
        scenario.with_source(warehouses=each, by_nearest_demand=False).problem().stock.tolist()
        for each in (sites, sites[::-1])
    )
    assert forward == backward[::-1] != [1] * 5


def test_a_slider_that_the_published_cwg_disables_shows_the_radius_in_use(visit):
    (step,) = [each for each in STEPS if each.control == "Radius"]
    slider = visit(
        "start", step=str(step.number), published="true", **{f"setting{step.number}": "4"}
    ).select_slider[0]
    assert (slider.disabled, slider.value) == (True, 2)
