"""A student follows the lesson from the home page, by mouse and keyboard."""

import re

from playwright.sync_api import expect

import drama_core as dc
from benchmarks.harness import settle
from tests.browser.windows import check_sizes, resized


def regret_of_ce(values):
    return f"CE loses ${320 * dc.regret(dc.Multisecretary(values, 120, 60), dc.CE()).mean:.0f} a flight"


def on_step(page, title):
    expect(page.get_by_role("heading", name=title)).to_be_visible()
    settle(page)


def next_step(page, title):
    page.get_by_role("button", name="Next", exact=True).press("Enter")
    on_step(page, title)
    assert resized(page, 1280, 720)["height"] > 300
    expect(page.get_by_role("button", name="Back", exact=True)).to_be_in_viewport(ratio=1)


def test_a_student_learns_the_names_why_a_gap_hurts_and_who_wins_when(app, tab):
    page = tab(app)
    answer = page.locator(".st-key-answer")
    page.get_by_role("button", name="Skip to the result").click()
    expect(page.get_by_role("heading", name="First come earned")).to_be_visible()
    page.get_by_role("button", name="See how they decide").click()
    on_step(page, "Where to draw the line")
    check_sizes(page)
    next_step(page, "One threshold for all")
    expect(answer).to_contain_text("your regret is $")
    next_step(page, "CE keeps pace")
    next_step(page, "Open a gap")
    expect(page.get_by_text("That is why a gap hurts.")).to_be_visible()
    expect(answer).to_contain_text(regret_of_ce(dc.bimodal(0, 0.6)))
    page.get_by_role("slider", name="Width of the gap").press("Home")
    expect(answer).to_contain_text(regret_of_ce(dc.uniform()))

    next_step(page, "Be conservative at gaps")
    expect(answer).to_contain_text("CwG loses $136 a flight, and CE $297")
    page.get_by_text("Use CwG as published").click()
    expect(answer).to_contain_text("CE loses $297 a flight, and CwG $636")
    page.get_by_text("Use CwG as published").click()
    expect(answer).to_contain_text("CwG does best.")

    next_step(page, "Simulate what may come")
    next_step(page, "A cliff, a plateau and a slope")
    next_step(page, "Thin edges are hard for everyone")
    next_step(page, "The same thing on a map")
    next_step(page, "When the forecast is wrong")
    next_step(page, "Who wins when")
    expect(answer).to_contain_text("RAMS loses least")
    expect(answer).to_contain_text(re.compile(r"CwG beats CE at a gap[^.]*on the map"))

    # Each step is one entry in the history, after the blank page and the home page.
    assert page.evaluate("history.length") == 13
    page.go_back()
    on_step(page, "When the forecast is wrong")
    page.go_forward()
    on_step(page, "Who wins when")
    for title in ("When the forecast is wrong", "The same thing on a map"):
        page.get_by_role("button", name="Back", exact=True).press("Enter")
        on_step(page, title)
    page.get_by_role("slider", name="Sacramento").press("ArrowLeft")
    page.wait_for_url(re.compile("setting"))
    settle(page)
    page.get_by_role("button", name="Open this in Sample path").press("Enter")
    expect(page.get_by_text("Your scenario: California and Utah")).to_be_visible()
    expect(page.get_by_label("Stock, B", exact=True)).to_have_value("9000")
    settle(page)
    page.go_back()
    on_step(page, "The same thing on a map")
