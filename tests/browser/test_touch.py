"""On a phone, a scroll that starts on a figure only scrolls, and its handles still follow a finger."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.harness import answered, settle
from tests.browser.touch import PHONE, swipe

SIDEWAYS = PHONE | {"width": 844, "height": 390}
STATE = """(figure) => {
    const all = (selector) => [...figure.getRootNode().querySelectorAll(selector)];
    const ranges = (panel) => [panel.xaxis.range, panel.yaxis.range];
    const axes = (plot) => Object.values(plot._fullLayout._plots).map(ranges);
    return [
        all("[aria-valuenow]").map((handle) => handle.ariaValueNow),
        all("input[type=range]").map((slider) => slider.value),
        all(".js-plotly-plot").map(axes),
        location.search,
    ];
}"""


def spot(target, across=0.5):
    target.evaluate("target => target.scrollIntoView({ block: 'center' })")
    box = target.evaluate("target => target.getBoundingClientRect().toJSON()")
    return box["x"] + across * box["width"], box["y"] + box["height"] / 2


def check_only_scrolls(page, target, across=0.5):
    x, y = spot(target, across)
    scroller = page.get_by_test_id("stMain")
    before, top = target.evaluate(STATE), scroller.evaluate("main => main.scrollTop")
    swipe(page, x, y, across=12, down=100 if top > 60 else -100)  # no finger goes quite straight
    settle(page)
    assert target.evaluate(STATE) == before
    assert abs(scroller.evaluate("main => main.scrollTop") - top) > 30


def test_a_slider_still_follows_a_tap_and_a_sideways_drag(app, tab):
    page = tab(f"{app}/sample_path", **PHONE)
    scrub = page.locator(".scrub")
    x, y = spot(scrub, 0.2)
    page.touchscreen.tap(x, y)
    expect(scrub).to_have_attribute("aria-valuetext", re.compile(r" [4-7]\d$"))
    swipe(page, x, y, across=120)
    expect(scrub).to_have_attribute("aria-valuetext", re.compile(r" 1\d\d$"))


def test_design_scrolls_and_its_stock_follows_a_tap_or_a_sideways_drag(app, tab):
    page = tab(f"{app}/design", **PHONE)
    chart = page.locator(".design .surface")
    stock = page.locator(".design").get_by_role("slider", name="Seats")
    edge = page.get_by_role("slider", name="Cluster 1: upper edge")
    check_only_scrolls(page, chart, 0.75)
    for target in (stock, edge, page.locator(".design .values svg")):
        check_only_scrolls(page, target)
    expect(stock).to_have_attribute("aria-valuenow", "150")

    def after(gesture, handle=stock):
        with answered(page):
            gesture()
        return float(handle.get_attribute("aria-valuenow"))

    tapped = after(lambda: page.touchscreen.tap(*spot(chart, 0.75)))
    assert tapped > 200
    slid = after(lambda: swipe(page, *spot(chart, 0.75), across=-160, down=15))
    assert slid < 100
    assert after(lambda: swipe(page, *spot(stock), across=40)) > slid + 20
    assert after(lambda: swipe(page, *spot(edge), across=30), edge) > 0.3
    mass = page.get_by_role("slider", name="Cluster 1: mass")
    assert after(lambda: swipe(page, *spot(mass), down=30), mass) < 0.5


@pytest.mark.parametrize(
    ("route", "screen", "targets"),
    [
        ("sample_path", PHONE, [".js-plotly-plot", ".scrub"]),
        ("sample_path", SIDEWAYS, [".js-plotly-plot .nsewdrag"]),
        ("why", PHONE, [".js-plotly-plot", ".row input"]),
        ("play?mode=Draw+a+policy", PHONE, [".drawing svg"]),
    ],
)
def test_other_figures_and_their_sliders_only_scroll(app, tab, route, screen, targets):
    page = tab(f"{app}/{route}", **screen)
    for target in targets:
        expect(page.locator(target).first).to_be_visible()
        settle(page)
        check_only_scrolls(page, page.locator(target).first, 0.2)
