import shlex

import pandas as pd
import pytest

import drama_core as dc
from drama_core._utils.text import csv_bytes
from drama_core.cli.main import main
from drama_core.experiments.record.today import STOCK_FILE, Today
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios import editing
from drama_core.explain.sentences import routing as captions
from drama_core.io.stock import stock_table
from pages.ui.server import compute
from tests.pages.entered import space_of
from tests.pages.test_backtest import LOG, press, text_of, upload
from tests.pages.test_kept_work import open_file, saved

STOCK = "product,Reno,Allentown\n**Mug**,3,40\nCap,0,2\n"
NEW = "order id,zip,product,qty\n1,69101,**Mug**,2\n2,94103,Cap,3\n3,00000,Cap,1\n4,10001,Hat,1\n"


def entered(visit):
    """In the opposite order to the guide's."""
    app = visit("route")
    upload(app, "upload:new orders", NEW, "today.csv")
    assert "today.csv, with an invented history, made-up warehouses and made-up" in text_of(app.markdown)
    upload(app, "upload:warehouses", STOCK, "stock.csv")
    upload(app, "upload:orders", LOG)
    return app


def test_it_opens_on_an_example_in_which_every_unit_is_accounted_for(visit):
    today = Today.of(Workspace())
    routes = today.routes()
    assert f"**Invented example.** {captions.answer(routes)}" in text_of(visit("route").markdown)
    assert routes.shipments["order"].nunique() == 40
    before, after = (
        sum(site.units for site in each) for each in (today.settings.warehouses, routes.warehouses)
    )
    assert before - after == routes.shipments.dropna(subset="warehouse")["units"].sum() > 0


def test_own_orders_are_routed_in_private_saved_and_undone(visit):
    app = entered(visit)
    app.number_input(key="route:days_left").set_value(5).run()
    app.number_input(key="backtest:cycle_days").set_value(7).run()
    assert "3 lines could not be routed in full" in text_of(app.markdown)
    assert app.table[-1].value["Order"].tolist() == ["2", "3", "4"]
    assert r"2 × \*\*Mug\*\*" in app.table[-2].value["Items"].tolist()
    today = Today.of(space_of(app))
    assert compute.RUNS.peek(today.key) is None

    assert Today.of(space_of(open_file(visit("route"), saved(app)))).key == today.key
    press(app, "Undo")
    press(app, "Undo")
    assert app.number_input(key="route:days_left").value == 14


def test_the_command_writes_the_pages_tables(visit, tmp_path, monkeypatch, capsys):
    app = entered(visit)
    app.radio(key="costs:kind").set_value("prices").run().number_input(key="costs:per_parcel").set_value(
        8
    ).run()
    today = Today.of(space_of(app))
    assert today.settings.rates.per_parcel == 8
    monkeypatch.chdir(tmp_path)
    for name, text in {"orders.csv": LOG, "today.csv": NEW, "stock.csv": STOCK}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / STOCK_FILE).write_bytes(csv_bytes(stock_table(today.settings.warehouses)))
    assert main(shlex.split(today.command)[1:]) == 0
    routes = today.routes()
    assert captions.answer(routes) in capsys.readouterr().out
    for name, table in captions.TABLES.items():
        assert (tmp_path / f"today-{name}.csv").read_bytes() == csv_bytes(table(routes))
    assert dc.read_warehouses("today-stock-left.csv") == list(routes.warehouses)

    base = ["route", "orders.csv", "--orders", "today.csv", "--days-left", "14"]
    assert main(base) == 1
    assert "needs today's stock" in capsys.readouterr().err
    assert main([*base, "--warehouse=Reno=Boise", "--warehouse=Allentown", "--stock-table=stock.csv"]) == 0
    assert round(pd.read_csv("today-stock-left.csv")["latitude"][0]) == 44


def test_stock_by_product_outlasts_a_move_and_a_new_name():
    sites = [dc.Warehouse(name, 40, -100, {"Mug": n, "Cap": 1}) for n, name in enumerate("ABC")]
    rows = editing.warehouse_table(sites).drop(index=0).assign(Name=["X", "Y"], Latitude=30.0)
    assert [site.stock for site in editing.warehouses_from(rows, sites)] == [sites[1].stock, sites[2].stock]
    with pytest.raises(dc.InputError, match="total of several products"):
        editing.warehouses_from(rows.assign(Stock=9), sites)
    assert editing.stocked_from(editing.stock_grid(sites), sites) == tuple(sites)
