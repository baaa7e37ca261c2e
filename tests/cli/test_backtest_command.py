import re
import shlex

import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from drama_core.cli.main import main
from drama_core.experiments.backtest.example import EXAMPLE_FILE
from drama_core.experiments.backtest.settings import Settings

SITES = ["--warehouse", "West=39.5,-119.8", "--warehouse", "East=40.6,-75.5"]


@pytest.fixture(autouse=True)
def log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = pd.read_csv(EXAMPLE_FILE, dtype=str)
    rows = rows[rows["order date"] < "2022-07-04"]
    rows.to_csv("log.csv", index=False)
    return rows


def test_the_table_is_the_librarys(tmp_path, capsys):
    flags = "--stock 1 3 --cycle-days 14 --cover 1.1 --unit miles --per-unit 4 --per-distance 0.01 --seed 3"
    flags += " --per-parcel 8 --currency €"
    assert (
        main(["backtest", "log.csv", *SITES, *flags.split(), "--category", "Kitchen", "--futures", "3"]) == 0
    )
    sites = [dc.Warehouse("West", 39.5, -119.8, 1), dc.Warehouse("East", 40.6, -75.5, 3)]
    more = {"rates": dc.Rates(4, 0.01, per_parcel=8), "unit": "miles", "category": "Kitchen"}
    more |= {"seed": 3, "futures": 3}
    expected = dc.backtest(dc.read_demand("log.csv"), sites, 14, 1.1, **more).cycles
    table = pd.read_csv("log-backtest.csv")
    for column in ("units", "lost", "cost", "hindsight", "parcels"):
        np.testing.assert_allclose(table[column], expected[column])
    answer = capsys.readouterr().out.splitlines()[0]
    assert re.search(r" €[\d,.]+ a year at this pace", answer)
    assert set(table["cost_unit"]) == {"€"}
    assert answer in (tmp_path / "log-backtest.html").read_text(encoding="utf-8").replace("−", "-")


def test_stock_by_category_with_other_policies_and_a_cost_for_the_unshipped(capsys):
    flags = [
        "--by",
        "category",
        "--lost-cost",
        "5000",
        "--futures",
        "3",
        "--policies",
        "RAMS",
        "Bayes Selector",
    ]
    assert main(["backtest", "log.csv", *SITES, *flags, "--cover", "0.9"]) == 0
    sites = [dc.Warehouse("West", 39.5, -119.8), dc.Warehouse("East", 40.6, -75.5)]
    more = {"by": "category", "lost_cost": 5000, "futures": 3, "policies": [dc.RAMS(3), dc.BayesSelector()]}
    expected = dc.backtest(dc.read_demand("log.csv"), sites, cover=0.9, **more)
    np.testing.assert_allclose(pd.read_csv("log-backtest.csv")["cost"], expected.cycles["cost"])
    printed = capsys.readouterr().out
    for words in (
        "too short to tell",
        "Holding 20% more stock",
        "Keep the present split",
        "upper bound",
        "Kitchen",
        "Each adds 5,000 km",
    ):
        assert words in printed


def test_the_unshipped_and_pooled_shares_stand_beside_the_saving(log, tmp_path, capsys):
    log["product"] = [f"Rare {row}" if row % 4 else "Mug" for row in range(len(log))]
    log.to_csv("log.csv", index=False)
    assert main(["backtest", "log.csv", *SITES, "--by", "product", "--cover", "0.7", "--futures", "2"]) == 0
    sites = [dc.Warehouse("West", 39.5, -119.8), dc.Warehouse("East", 40.6, -75.5)]
    test = dc.backtest(dc.read_demand("log.csv"), sites, cover=0.7, by="product", futures=2)
    stocks = test.products.query("policy == 'Nearest'").set_index("name")
    units = stocks["units"].sum()
    unshipped, pooled = stocks["lost"].sum() / units, stocks.loc["", "units"] / units
    assert 0.1 < unshipped < pooled < 0.9
    assert test.summary["unshipped_share"].tolist() == pytest.approx([unshipped] * 3)

    under_the_answer = (tmp_path / "log-backtest.html").read_text(encoding="utf-8").split("</p>")[1]
    for text in (capsys.readouterr().out.splitlines()[1], under_the_answer, repr(test)):
        assert f"{unshipped:.0%} never shipped, and {pooled:.0%} were pooled" in text


def test_the_copied_command_carries_the_parcel_price_and_stock_by_product():
    west = dc.Warehouse("West", 39.5, -119.8, {"Kettle": 9, "Desk lamp": 1, 'Bob\'s "pan", 9%': 5})
    sites = (west, dc.Warehouse("East", 40.6, -75.5, {"Kettle": 1, "Desk lamp": 9}))
    more = {"rates": dc.Rates(per_distance=0.01, per_parcel=8.76), "by": "product", "futures": 2}
    assert main(shlex.split(Settings(sites, **more).command(["log.csv"], {}))[1:]) == 0
    expected = dc.backtest(dc.read_demand("log.csv"), sites, **more).cycles
    np.testing.assert_allclose(pd.read_csv("log-backtest.csv")["cost"], expected["cost"])


def test_several_files_are_one_log(log):
    log[:300].to_csv("first.csv", index=False)
    log[300:].to_csv("second.csv", index=False)
    for files in (["log.csv"], ["first.csv", "second.csv"]):
        assert main(["backtest", *files, *SITES, "--read", "weight=false", "--futures", "2"]) == 0
    assert pd.read_csv("first-backtest.csv").equals(pd.read_csv("log-backtest.csv"))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--cycle-days 90", "cycles to learn from"),
        ("-o log.csv", "cannot be written"),
        ("-o same.html", "cannot be written"),
        ("--report missing/report.html", "cannot be written"),
        ("--report report.pdf", "ends in .html"),
        ("--stock 1 2", "each of the 5 warehouses"),
        ("--stock 1 2 3 4 [5]", "The stock of"),
        ("--band 100", "a distance and a price"),
        ("--per-unit 3", "every warehouse costs the same"),
        ("--currency €", "such as --per-distance"),
        ("--per-distance 1 --currency ABCDEFGHIJKLM", "Shorten it"),
        ("--read colour=red", "OPTION=VALUE"),
        ("--product Anvil", "No order has the product"),
        ("--split suggested --judge-split", "Drop --split"),
        ("--rates nowhere.csv", "cannot be opened"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(flags, message, tmp_path, capsys):
    assert main(["backtest", "log.csv", *flags.split()]) == 1
    assert message in capsys.readouterr().err.splitlines()[-1]
    assert [path.name for path in tmp_path.iterdir()] == ["log.csv"]


def test_sorting_each_day_by_place_changes_nothing(log):
    place = dc.read_demand("log.csv").columns["zip"]
    log.sort_values(["order date", place]).to_csv("sorted.csv", index=False)
    for name in ("log.csv", "sorted.csv"):
        assert main(["backtest", name, *SITES, "--futures", "4"]) == 0
    assert pd.read_csv("sorted-backtest.csv").equals(pd.read_csv("log-backtest.csv"))
