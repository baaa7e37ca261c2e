"""The frame and the backtest's report in a phone's window."""

from playwright.sync_api import expect

import drama_core as dc
from benchmarks.harness import new_page, settle
from drama_core.experiments.backtest.example import example_log
from drama_core.experiments.backtest.settings import Settings
from drama_core.plots.backtest.report import report

SIDEWAYS = """() => [...document.querySelectorAll("html, .wide, .phone")]
    .filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.textContent.slice(0, 60))"""


def test_the_heading_is_one_row_lanes_are_tall_and_the_menu_closes(app, tab):
    page = tab(f"{app}/sample_path", width=390, height=600)
    page.wait_for_function(
        "() => { const layout = document.querySelector('.js-plotly-plot')?._fullLayout;"
        "return layout?.xaxis2?.domain[1] === 1 && layout.yaxis2._length > 95 }"
    )
    title = page.get_by_role("heading", level=1).bounding_box()
    for name in ("Undo", "Download", "Share"):
        assert (
            page.get_by_role("button", name=name).first.bounding_box()["y"] < title["y"] + title["height"] / 2
        )
    menu = page.get_by_test_id("stSidebar")
    for name in ("Sample path", "Demand"):
        page.get_by_test_id("stExpandSidebarButton").click()
        menu.get_by_role("link", name=name).click()
        expect(page.get_by_role("heading", name=name, level=1)).to_be_visible()
        settle(page)
        expect(menu).to_have_attribute("data-collapsed", "true")


def test_the_report_does_not_scroll_sideways(chromium):
    result = dc.backtest(example_log(), Settings().warehouses, 56, futures=2)
    page = new_page(chromium, 390, 844)
    page.set_content(report("Log", [], Settings(), result))
    expect(page.locator(".js-plotly-plot:visible")).to_have_count(3)
    assert page.evaluate(SIDEWAYS) == []
    page.context.close()
