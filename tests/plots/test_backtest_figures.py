import re
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import drama_core as dc
from drama_core.experiments.backtest.example import EXAMPLE_FILE, example_log
from drama_core.experiments.backtest.settings import Settings
from drama_core.explain.sentences import backtest as captions
from drama_core.plots.backtest.report import report
from drama_core.plots.backtest.routes import detour_figure, detours
from drama_core.plots.backtest.savings import backtest_figure
from scripts import build_example_log


@pytest.fixture(scope="module")
def result():
    return dc.backtest(example_log(), Settings().warehouses, futures=4)


def test_the_example_is_what_its_script_writes():
    written = build_example_log.example_log().to_csv(index=False, lineterminator="\n")
    assert written == EXAMPLE_FILE.read_text(encoding="utf-8")


def test_the_figure_adds_up_to_the_summary(result):
    drawn = {
        (trace.name, trace.yaxis, trace.mode if trace.type != "bar" else ""): trace
        for trace in dc.plot(result).data
    }
    for row in result.summary.iloc[1:].itertuples():
        assert drawn[row.policy, "y2", "lines"].y[-1] == pytest.approx(row.saving)
        assert drawn[row.policy, "y2", "markers"].error_y.array[0] == pytest.approx(row.saving_margin)
        assert drawn[row.policy, "y3", ""].y.sum() == pytest.approx(row.saving)
        assert row.saving / drawn["Hindsight", "y2", "lines"].y[-1] == pytest.approx(row.gap_closed)
    assert 3 * drawn["Lost", "y4", ""].y.sum() == result.cycles["lost"].sum()


def test_detours_account_for_the_whole_saving(result):
    bars = detour_figure(result, Settings()).data[0]
    assert bars["y"].sum() == detours(result, "Nearest", Settings())["units"].sum()
    nearest, rams = (
        detours(result, policy, Settings()).eval("further * units").sum() for policy in ("Nearest", "RAMS")
    )
    assert nearest - rams == pytest.approx(result.summary.set_index("policy").loc["RAMS", "saving"])


@pytest.mark.parametrize(
    ("savings", "words"),
    [
        (
            [10, 10, 12, 8],
            "RAMS saves 40 ± 10 km (10.0%) against shipping from the nearest warehouse, closing 50%",
        ),
        ([-10, -10, -12, -8], "RAMS costs more than shipping from the nearest warehouse, by 40 ± 10 km"),
        ([10, -10, 12, -8], "RAMS makes no clear difference"),
        ([-10, 10, -12, 8], "nearest warehouse (it costs 4"),
        ([0, 0, 0, 0], "(it saves nothing, 0% of the gap to hindsight)"),
    ],
)
def test_the_answer_follows_the_verdict(result, savings, words):
    rows = [
        (start, policy, 5, 0, cost, 80.0)
        for start, saving in zip(pd.date_range("2024-01-01", periods=4), savings, strict=True)
        for policy, cost in (("Nearest", 100.0), ("CE", 100.0), ("RAMS", 100.0 - saving))
    ]
    made_up = replace(result, cycles=pd.DataFrame(rows, columns=result.cycles.columns))
    assert words in captions.answer(made_up)
    assert captions.answer(made_up).endswith("; CE makes no clear difference.")


@pytest.mark.parametrize("cover", [100, 1e-4], ids=["ample stock", "no stock"])
def test_nothing_to_save_is_said_and_drawn(cover):
    days = pd.date_range("2024-01-01", periods=12).strftime("%Y-%m-%d")
    demand = dc.read_demand(pd.DataFrame({"date": days, "zip": np.tile(["10001", "94103"], 6)}))
    result = dc.backtest(demand, Settings().warehouses, 2, cover)
    assert "nothing to save" in captions.answer(result)
    assert "Dallas, Chicago" in captions.setup(result, Settings())[-1]
    for figure in (backtest_figure(result), backtest_figure(result, True), detour_figure(result, Settings())):
        go.Figure(figure.to_dict())
    assert "nan" not in captions.summary_table(result).to_string()


def test_the_report_keeps_users_text_as_text():
    name = "<u>A</u></script>"
    sites = (dc.Warehouse(name, 39.5, -119.8), dc.Warehouse("B", 40.6, -75.5))
    result = dc.backtest(example_log(), sites, 56, futures=2)
    page = report(name, [name], Settings(sites, product=(name,)), result, result)
    assert "<u>A" not in page
    assert "\\u003cu\\u003eA" not in page
    assert "<title>Backtest: &lt;u&gt;A" in page


@pytest.mark.parametrize("given", [(0, 0), (1, 3)], ids=["follows demand", "in given proportions"])
def test_the_report_gives_the_stock_that_each_warehouse_had(given):
    sites = (dc.Warehouse("West", 39.5, -119.8, given[0]), dc.Warehouse("East", 40.6, -75.5, given[1]))
    result = dc.backtest(example_log(), sites, 56, futures=2)
    section = report("Log", [], Settings(sites), result).partition("<h2>Warehouses")[2].partition("<h2>")[0]
    rows = np.reshape(re.findall("<td>(.*?)</td>", section.replace(",", "")), (2, -1))
    for name, _, _, mean, last in rows:
        held = result.stock.loc[result.stock["warehouse"] == name, "stock"]
        assert float(mean) == pytest.approx(held.mean(), abs=0.5)
        assert int(last) == held.iloc[-1] > 3
