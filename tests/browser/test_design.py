"""The lecturer's journey, and the handles on Design."""

import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import drama_core as dc
from benchmarks.harness import answered, settle
from drama_core.experiments.scenarios.presets import CALIFORNIA_UTAH, DEFAULT
from drama_core.experiments.scenarios.saving import to_link
from tests.browser.menus import download, go_to
from tests.browser.test_tables import scenario_in_address
from tests.browser.touch import swipe


def centre(handle):
    box = handle.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def slider(page, name):
    return page.get_by_role("slider", name=name)


def results(page):
    return page.locator(".design").get_by_role("status")


def drag(page, handle, across=0, down=0, before_release=lambda: None):
    x, y = centre(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y + down, steps=4)
    before_release()
    with answered(page):
        page.mouse.up()


def test_a_lecturer_designs_watches_and_scales_without_typing(app, tab):
    page = tab(app)
    go_to(page, "Design")
    expect(results(page)).to_contain_text("Your seats run out just at the gap. CE loses $363")
    with answered(page):
        page.get_by_role("button", name="Add a cluster").click()
    expect(results(page)).to_contain_text("Your seats run out inside a cluster")
    drag(page, slider(page, "Cluster 3: thinness of the lower side"), down=20)

    def the_results_follow_the_hand():
        expect(results(page)).to_contain_text("Your seats run out just at a gap")

    at_gap = page.locator(".at-gap").last.bounding_box()["x"]
    stock = slider(page, "Seats")
    drag(page, stock, across=at_gap + 4 - centre(stock)[0], before_release=the_results_follow_the_hand)
    scenario = scenario_in_address(page)
    assert len(scenario.source.clusters) == 3 and scenario.source.clusters[2].beta_low > 0
    assert pytest.approx(scenario.share) in scenario.source.gap_shares()
    expect(results(page)).to_contain_text(scenario.words.amount(dc.regret(scenario.problem(), dc.CE()).mean))

    go_to(page, "Sample path")
    page.get_by_role("button", name="Play", exact=True).click()
    expect(page.locator(".drama-curtain").first).to_be_visible()
    page.get_by_label("Position on the path").press("End")
    page.mouse.click(*page.locator(".st-key-path .js-plotly-plot").evaluate(DEAREST_RING))
    expect(page.get_by_label("Traveller number", exact=True)).to_be_visible()
    settle(page)
    page.go_back()
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()

    go_to(page, "Regret")
    expect(page.locator(".st-key-answer")).to_contain_text(re.compile(r"travellers in place of.*CE"))
    expect(page.locator(".js-plotly-plot")).to_contain_text("CwG (as published)")
    slide = " ".join(ElementTree.parse(download(page, "Figure (SVG)").path()).getroot().itertext())
    assert "travellers in place of" in slide and "Your design" in slide


DEAREST_RING = """plot => {
    const points = [...plot.querySelectorAll(".scatterlayer .point")];
    const rings = points.map((each) => each.getBoundingClientRect());
    const box = rings.sort((a, b) => b.width - a.width)[0];
    return [box.x + box.width / 2, box.y + box.height / 2];
}"""


def test_the_handles_work_by_mouse_keyboard_and_touch_and_each_gesture_is_one_undo(app, tab):
    page = tab(f"{app}/design", has_touch=True)
    edge = slider(page, "Cluster 1: upper edge")
    drag(page, edge, across=60)
    widened = edge.get_attribute("aria-valuenow")
    assert float(widened) > 170

    weight = slider(page, "Cluster 2: mass")
    weight.press("ArrowUp")
    page.wait_for_url(lambda _: scenario_in_address(page).source.clusters[1].mass == 0.52)
    settle(page)
    expect(weight).to_be_focused()

    swipe(page, *centre(slider(page, "Seats")), across=90)
    page.wait_for_url(lambda _: scenario_in_address(page).share > 0.6)
    with answered(page):
        page.get_by_role("button", name="Remove cluster 1").tap()
    expect(results(page)).to_contain_text("These values have no gap")

    undo = page.get_by_role("button", name="Undo")
    for _ in range(3):
        with answered(page):
            undo.click()
    expect(weight).to_have_attribute("aria-valuenow", "0.5")
    expect(edge).to_have_attribute("aria-valuenow", widened)
    undo.click()
    expect(edge).to_have_attribute("aria-valuenow", "160")
    expect(undo).to_be_disabled()


def numbers(page):
    return page.locator(".bars .number").all_inner_texts()


def check_nothing_jumps(page, handle, waiting=0, **way):
    """The server hears nothing of a drag until its end, and then agrees. `waiting` policies need it."""
    before, runs, held = numbers(page), page.evaluate("scriptRuns.finished"), []

    def while_held():
        expect(page.locator(".st-key-under_figure")).to_have_css("opacity", "0.3")
        page.wait_for_timeout(300)  # for the last step's answer
        expect(page.locator(".bars .old")).to_have_count(waiting)
        held.extend(numbers(page))
        assert page.evaluate("scriptRuns.finished + scriptRuns.pending") == runs

    drag(page, handle, before_release=while_held, **way)
    expect(page.locator(".st-key-under_figure")).to_have_css("opacity", "1")
    assert before != numbers(page) and "…" not in numbers(page)
    assert all(shown in ("…", final) for shown, final in zip(held, numbers(page), strict=True))


def test_a_drag_is_computed_in_the_browser_and_nothing_jumps_on_release(app, tab):
    scenario = DEFAULT.but(policies=(*DEFAULT.policies, "CwG"), horizon=900)
    page = tab(f"{app}/design?s={to_link(scenario)}")
    check_nothing_jumps(page, slider(page, "Cluster 1: upper edge"), waiting=1, across=70)
    check_nothing_jumps(page, slider(page, "Seats"), across=-41)
    check_escape_cancels(page, slider(page, "Cluster 1: mass"))
    check_escape_cancels(page, slider(page, "Seats"))
    saved = download(page, "Live figure (HTML)").path().read_text(encoding="utf-8")
    assert "It leaves out CwG (as published)" in saved

    page = tab(f"{app}/design?s={to_link(DEFAULT.but(source=CALIFORNIA_UTAH))}")
    check_nothing_jumps(page, slider(page, "Seats"), across=45)
    check_nothing_jumps(page, slider(page, "Gap 1: upper edge"), across=150)

    page = tab(f"{app}/play?mode=Draw+a+policy")
    check_nothing_jumps(page, slider(page, "Just behind even pace"), down=90)
    check_escape_cancels(page, slider(page, "Just ahead of even pace"))
    assert "Draw a policy" in download(page, "Live figure (HTML)").path().read_text(encoding="utf-8")


def check_escape_cancels(page, handle):
    before, runs, (x, y) = numbers(page), page.evaluate("scriptRuns.finished"), centre(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y + 60, steps=2)
    expect(page.locator(".bars .number")).not_to_have_text(before)
    page.keyboard.press("Escape")
    page.mouse.move(x + 70, y + 70)
    page.mouse.up()
    expect(page.locator(".bars .number")).to_have_text(before)
    expect(page.locator(".st-key-under_figure")).to_have_css("opacity", "1")
    assert centre(handle) == (x, y)
    assert page.evaluate("scriptRuns.finished + scriptRuns.pending") == runs


def test_a_held_key_is_one_change(app, tab):
    page = tab(f"{app}/design")
    slider(page, "Seats").focus()
    runs = page.evaluate("scriptRuns.finished")
    for _ in range(2):
        page.keyboard.down("ArrowRight")
        page.wait_for_timeout(600)
    expect(results(page)).to_contain_text("inside a cluster")
    assert page.evaluate("scriptRuns.finished + scriptRuns.pending") == runs
    with answered(page):
        page.keyboard.up("ArrowRight")
    assert scenario_in_address(page).budget == 156


def test_the_down_key_pulls_a_corner_down(app, tab):
    page = tab(f"{app}/design")
    corner = slider(page, "Cluster 1: thinness of the upper side")
    corner.press("ArrowDown")
    expect(corner).to_have_attribute("aria-valuenow", "0.25")
    corner.press("ArrowUp")
    expect(corner).to_have_attribute("aria-valuenow", "0")


def test_leaving_just_after_a_key_press_keeps_the_edit_and_the_buttons_in_one_row(app, tab):
    page = tab(app)
    go_to(page, "Design")
    slider(page, "Seats").press("ArrowRight")
    page.mouse.move(300, 100, steps=5)  # a hand on its way to the menu
    go_to(page, "Sample path")
    expect(page.get_by_role("spinbutton", name="Seats, B")).to_have_value("153")
    undo, present = (page.get_by_role("button", name=name).bounding_box() for name in ("Undo", "Present"))
    assert abs(undo["y"] - present["y"]) < 10
