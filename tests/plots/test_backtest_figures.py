import re
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import drama_core as dc
from drama_core.experiments.backtest.example import EXAMPLE_FILE
from drama_core.experiments.backtest.settings import Settings
from drama_core.explain.sentences import backtest as captions
from drama_core.explain.sentences import backtest_tables as tables
from drama_core.plots.backtest.report import report
from drama_core.plots.backtest.routes import detour_figure, detours
from drama_core.plots.backtest.savings import answer_figure, backtest_figure, cycles_figure
from scripts import build_example_log


@pytest.fixture(scope="module")
def year():
    return dc.read_demand(pd.read_csv(EXAMPLE_FILE, dtype=str).query("`order date` < '2023-01-02'"))


@pytest.fixture(scope="module")
def result(year):
    return dc.backtest(year, Settings().warehouses, futures=4)


def test_the_example_is_what_its_script_writes():
    written = build_example_log.example_log().to_csv(index=False, lineterminator="\n")
    assert written == EXAMPLE_FILE.read_text(encoding="utf-8")


def test_the_example_has_years_of_whole_orders():
    rows = pd.read_csv(EXAMPLE_FILE, parse_dates=["order date"])
    orders = rows.groupby("order number")
    assert np.ptp(rows["order date"]).days > 1000
    assert 0.3 < (orders.size() > 1).mean() < 0.5
    assert (orders[["order date", "zip"]].nunique() == 1).all(axis=None)
    assert not rows.duplicated(["order number", "product"]).any()


def test_the_figure_adds_up_to_the_summary(result):
    drawn = {
        (trace.name, trace.yaxis, trace.mode if trace.type != "bar" else ""): trace
        for trace in dc.plot(result).data
    }
    for row in result.summary.iloc[1:].itertuples():
        assert drawn[row.policy, "y2", "lines"].y[-1] == pytest.approx(row.saving)
        whisker = drawn.get((row.policy, "y2", "markers"))
        ends = [-whisker.error_y.arrayminus[0], whisker.error_y.array[0]] if whisker else [np.nan] * 2
        assert row.saving + np.array(ends) == pytest.approx([row.saving_low, row.saving_high], nan_ok=True)
        assert drawn[row.policy, "y3", ""].y.sum() == pytest.approx(row.saving)
        assert row.saving / drawn["Hindsight", "y2", "lines"].y[-1] == pytest.approx(row.gap_closed)
    assert 3 * drawn["Unshipped", "y4", ""].y.sum() == result.cycles["lost"].sum()


def test_detours_account_for_the_whole_saving(result):
    bars = detour_figure(result, Settings()).data[0]
    assert bars["y"].sum() == detours(result, "Nearest", Settings())["units"].sum()
    nearest, rams = (
        detours(result, policy, Settings()).eval("further * units").sum() for policy in ("Nearest", "RAMS")
    )
    assert nearest - rams == pytest.approx(result.summary.set_index("policy").loc["RAMS", "saving"])


def test_the_levers_are_drawn_in_rank_with_their_intervals(result):
    traces = [trace for trace in answer_figure(result).to_dict()["data"] if trace.get("yaxis") == "y5"]
    bars = sorted((trace for trace in traces if trace["type"] == "bar"), key=lambda bar: -bar["y"][0])
    savings = result.levers.query("lever != 'cover'")
    assert [bar["x"][0] for bar in bars] == pytest.approx(savings["saving"] * 365 / 280)
    assert len(traces) - 2 == savings["saving_low"].notna().sum()


@pytest.mark.parametrize(
    ("savings", "fact", "outlook"),
    [
        (
            [10, 10, 12, 8, 11, 9],
            "RAMS would have saved 50 km a year, or 10.0% of the cost of shipping from the nearest",
            "This is likely to hold: in an average year, expect a saving of 41 km to 59 km. Over 6 cycles, "
            "RAMS saved 60 km and sent 24 parcels, 6 more than Nearest. Parcels are not priced.",
        ),
        ([-10, -10, -12, -8, -11, -9], "added 50 km a year, or 10.0%, to", "a loss of 41 km to 59 km"),
        ([10, -10, 12, -8, 9, -9], "saved 3.33 km a year,", "This may be chance"),
        ([10, 10, 12, 8], "saved 50 km a year at this pace", "3 cycles to learn from, and 6 to test on"),
        ([0, 0, 0, 9, 0, 9, 0], "saved 12.9 km", "cannot tell whether that will hold, because only 2 of"),
        ([0] * 6, "cost the same as", "none of its cycles"),
    ],
)
def test_the_fact_comes_first_and_then_one_verdict(result, savings, fact, outlook):
    rows = [
        (start, policy, 5, 0, cost, 80.0, 3 + (policy == "RAMS"))
        for start, saving in zip(pd.date_range("2024-01-01", periods=len(savings)), savings, strict=True)
        for policy, cost in (("Nearest", 100.0), ("CE", 100.0), ("RAMS", 100.0 - saving))
    ]
    columns = ["start", "policy", "units", "lost", "cost", "hindsight", "parcels"]
    made_up = replace(result, cycles=pd.DataFrame(rows, columns=columns), cycle_days=73)
    assert fact in captions.answer(made_up)
    assert outlook in captions.outlook(made_up)
    assert "±" not in captions.answer(made_up) + captions.outlook(made_up) + repr(made_up)


@pytest.mark.parametrize("policies", [dc.Nearest(), {"<u>Mine": dc.CE()}], ids=["only Nearest", "no RAMS"])
def test_other_policies_and_stock_by_product_are_reported(year, policies):
    result = dc.backtest(year, Settings().warehouses, 56, futures=2, by="product", policies=policies)
    page = report("Log", [], Settings(), result)
    assert ">Kettle</td>" in page
    assert "<u>Mine" not in page
    assert "<u>Mine" not in str(dc.plot(result).to_dict())


@pytest.mark.parametrize("cover", [100, 1e-4], ids=["ample stock", "no stock"])
def test_nothing_to_save_is_said_and_drawn(cover):
    days = pd.date_range("2024-01-01", periods=12).strftime("%Y-%m-%d")
    demand = dc.read_demand(pd.DataFrame({"date": days, "zip": np.tile(["10001", "94103"], 6)}))
    result = dc.backtest(demand, Settings().warehouses, 2, cover)
    assert "nothing to save" in captions.answer(result)
    assert "Try a cover nearer to 1" in captions.outlook(result)
    assert "Dallas, Chicago" in captions.setup(result, Settings())[-1]
    narrow = answer_figure(result, True), cycles_figure(result, True)
    for figure in (backtest_figure(result), *narrow, detour_figure(result, Settings())):
        go.Figure(figure.to_dict())
    assert "nan" not in tables.summary_table(result).to_string()


def test_the_report_keeps_users_text_as_text(year):
    name = "<u>A</u></script>"
    sites = (dc.Warehouse(name, 39.5, -119.8), dc.Warehouse("B", 40.6, -75.5))
    result = dc.backtest(year, sites, 56, futures=2, rates=dc.Rates(1, 0.01)).in_currency("<u>A$")
    page = report(name, [name], Settings(sites, rates=result.rates, product=(name,)), result, result)
    assert "<u>A" not in page
    assert "\\u003cu\\u003eA" not in page
    assert "<title>Backtest: &lt;u&gt;A" in page


@pytest.mark.parametrize("given", [(0, 0), (1, 3)], ids=["follows demand", "in given proportions"])
def test_the_report_gives_the_stock_that_each_warehouse_had(year, given):
    sites = (dc.Warehouse("West", 39.5, -119.8, given[0]), dc.Warehouse("East", 40.6, -75.5, given[1]))
    result = dc.backtest(year, sites, 56, futures=2)
    section = report("Log", [], Settings(sites), result).partition("<h2>Warehouses")[2].partition("<h2>")[0]
    rows = np.reshape(re.findall("<td [^>]*>(.*?)</td>", section.replace(",", "")), (2, -1))
    for name, _, _, mean, last in rows:
        held = result.stock.loc[result.stock["warehouse"] == name, "stock"]
        assert float(mean) == pytest.approx(held.mean(), abs=0.5)
        assert int(last) == held.iloc[-1] > 3
