import shlex

import numpy as np
import pandas as pd

import drama_core as dc
from drama_core._utils.text import markdown
from drama_core.cli.main import main
from drama_core.experiments.backtest.example import example_log
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.costs import BANDS, DISTANCE, PRICES
from drama_core.experiments.scenarios.from_demand import value_source
from drama_core.explain.sentences import backtest as captions
from pages.ui.server import compute
from tests.pages.entered import space_of

ZIPS = np.random.default_rng(0).choice(["10001", "94103", "02134", "98101", "60601", "30303", "75201"], 168)
LOG = "order date,zip,quantity,product\n" + "".join(
    f"{day:%Y-%m-%d},{ZIPS[index]},{1 + index % 3},{['**Mug**', 'Cap'][index % 2]}\n"
    for index, day in enumerate(pd.date_range("2024-01-01", periods=56).repeat(3))
)


def upload(app, box, content, name="orders.csv"):
    (found,) = [each for each in app.file_uploader if each.key.startswith(box)]
    assert not found.set_value((name, content.encode(), "text/csv")).run().exception


def text_of(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("&nbsp;", " ")


def press(app, label):
    (button,) = [each for each in app.button if each.label == label]
    assert not button.click().run().exception


def weekly(visit):
    app = visit("backtest")
    upload(app, "upload:orders", LOG)
    return app.number_input(key="backtest:cycle_days").set_value(7).run()


def test_it_opens_on_the_librarys_answer_for_the_invented_log(visit):
    expected = captions.answer(dc.backtest(example_log(), Settings().warehouses))
    assert f"**Invented example.** {expected}" in text_of(visit("backtest").markdown)


def test_a_short_log_says_what_is_needed_and_is_kept(visit):
    app = visit("backtest")
    upload(app, "upload:orders", LOG)
    assert "Add 112 days of orders, or use cycles of 9 days or less" in text_of(app.error)
    press(app, "Use cycles of 7 days")
    assert not app.error
    assert "**orders.csv, with made-up warehouses.** RAMS would have" in text_of(app.markdown)
    assert "Over 5 cycles" in text_of(app.markdown)
    assert "That takes 63 days of orders" in text_of(app.markdown)
    assert {compute.RUNS.peek(key) for key in app.session_state["visit"].kept["backtests"][0]} == {None}

    upload(app, "upload:orders", "zip,units\n10001,5\n94103,2\n", "totals.csv")
    assert "places and dates, and totals.csv does not give both" in text_of(app.warning)
    press(app, "Back to the example")
    assert "**Invented example.**" in text_of(app.markdown)


def test_stock_by_product_or_a_filter_ends_the_pooling(visit):
    app = weekly(visit)
    assert "2 products are pooled" in text_of(app.caption)
    app.selectbox(key="backtest:by").set_value("product").run()
    assert "Each product has its own stock" in text_of(app.caption)
    (products,) = [table.value["Product"] for table in app.table if "Product" in table.value]
    assert markdown("**Mug**") in products.tolist()
    app.selectbox(key="backtest:by").set_value("pooled")
    app.multiselect(key="backtest:product").set_value(["**Mug**"]).run()
    assert "pooled" not in text_of(app.caption)
    assert any(markdown("product “**Mug**”") in each.value for each in app.markdown)


def test_a_log_without_products_ends_the_stock_by_product(visit):
    app = weekly(visit)
    app.selectbox(key="backtest:by").set_value("product").run()
    upload(app, "upload:orders", "\n".join(line.rpartition(",")[0] for line in LOG.splitlines()))
    assert not app.error
    assert "Over 5 cycles" in text_of(app.markdown)


def test_the_answer_names_what_is_not_the_visitors_own(visit):
    app = weekly(visit)
    app.radio(key="costs:kind").set_value(PRICES).run()
    assert "**orders.csv, with made-up warehouses and example prices.**" in text_of(app.markdown)
    app.number_input(key="costs:per_unit").set_value(3.0).run()
    upload(app, "upload:warehouses", "name,lat,lon\nNorth,45,-100\nSouth,30,-100\n")
    assert "**orders.csv.** RAMS" in text_of(app.markdown)


def test_the_cost_of_an_unshipped_unit_is_not_carried_from_distance_to_money(visit):
    app = weekly(visit)
    app.number_input(key="lost_cost").set_value(5000.0).run()
    app.radio(key="costs:kind").set_value(PRICES).run()
    assert app.number_input(key="lost_cost").value is None
    app.radio(key="costs:kind").set_value(DISTANCE).run()
    assert app.number_input(key="lost_cost").value == 5000


def test_dates_with_two_readings_lead_to_their_question(visit):
    app = visit("backtest")
    upload(app, "upload:orders", "date,zip\n01/02/2025,10001\n03/02/2025,94103\n04/05/2025,60601\n")
    assert "can be read in two ways. Answer the question" in text_of(app.warning)


def test_a_refused_price_keeps_the_last(visit):
    app = weekly(visit)
    app.radio(key="costs:kind").set_value(PRICES).run()
    app.number_input(key="costs:per_distance").set_value(0.0).run()
    assert "every warehouse costs the same" in text_of(app.error)
    assert "A unit costs 4 plus 0.005 a km" in text_of(app.markdown)


def test_the_command_gives_the_pages_answers(visit, tmp_path, monkeypatch, capsys):
    app = weekly(visit)
    app.radio(key="costs:kind").set_value(BANDS).run()
    upload(app, "upload:rates", "up to miles,price\n500,5\n1500,9\n,14\n")
    upload(app, "upload:warehouses", "name,lat,lon,stock\nBob's = West,39.5,-119.8,10\n-East,40.6,-75.5,90\n")
    app.text_input(key="costs:currency").set_value("$").run()
    app.selectbox(key="backtest:by").set_value("product")
    app.number_input(key="lost_cost").set_value(30.0).run()
    press(app, "Backtest the planned split")
    app.toggle(key="backtest:command").set_value(True).run()
    shown = text_of(app.markdown).replace("−", "-")
    assert "$5 up to 500 miles, $9 up to 1,500 miles and $14 beyond" in shown
    assert "in the proportions of your stock. Under Nearest" in shown

    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(LOG)
    assert main(shlex.split(app.code[0].value)[1:]) == 0
    printed = capsys.readouterr().out
    answer, *_, judgement, _ = printed.split("\n\n")
    assert "would have" in answer and "$" in printed
    assert answer.replace("\n", " ") in shown
    assert judgement in shown


def test_a_costly_backtest_is_refused_with_its_command(visit, monkeypatch):
    app = weekly(visit)
    monkeypatch.setenv("DRAMA_MAX_SECONDS", "0.0001")
    app.number_input(key="backtest:cover").set_value(2.0).run()
    assert "run the command below" in text_of(app.error)
    assert "scenario" not in text_of(app.error)
    assert app.code[0].value == "drama backtest orders.csv --cycle-days=7 --cover=2.0"


def test_a_replay_says_what_it_is_and_leads_here(visit):
    source, _ = value_source(dc.read_demand(LOG.encode()))
    app = visit(
        "fulfillment", presets.shipping_from("orders.csv", source).but(paths=2, policies=("Nearest",))
    )
    assert "single sample, and it tells the policy how many orders will come" in text_of(app.caption)
    assert "For a fair test, use Backtest" in [link.proto.label for link in app.get("page_link")]


def european_log(cities):
    days = pd.date_range("2024-01-01", periods=200)
    rows = (f"{day:%Y-%m-%d},{cities[index % len(cities)]}\n" for index, day in enumerate(days))
    return "order date,city,country\n" + "".join(rows)


def test_a_log_from_elsewhere_gets_warehouses_among_its_orders_but_never_loses_the_users_own(visit):
    app = visit("backtest")
    upload(app, "upload:orders", european_log(["Berlin,DE", "Madrid,ES", "Milan,IT"]))
    assert {site.name for site in space_of(app).shipping.warehouses} == {"Berlin", "Madrid", "Milan"}
    assert "these are made up" in text_of(app.caption)
    upload(app, "upload:orders", LOG)
    assert space_of(app).shipping.warehouses == Settings().warehouses

    upload(app, "upload:warehouses", "name,lat,lon\nNorth,45,-100\nSouth,30,-100\n")
    upload(app, "upload:orders", european_log(["Berlin,DE", "Madrid,ES"]))
    assert app.multiselect(key="sites").value == ["North", "South"]
