"""A student follows the lesson from the home page, by mouse and keyboard."""

import re

from playwright.sync_api import expect

import drama_core as dc
from benchmarks.harness import settle
from tests.browser.windows import check_sizes, resized


def regret_of_ce(values):
    return dc.regret(dc.Multisecretary(values, 120, 60), dc.CE()).mean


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
    expect(page.get_by_text("You have 60 seats to sell")).to_contain_text("Tourists offer little")
    expect(answer).to_contain_text("RAMS does best.")
    check_sizes(page)

    page.get_by_role("button", name="Start the lesson").click()
    on_step(page, "The problem, and hindsight")
    expect(answer).to_contain_text("Your regret is")
    next_step(page, "CE keeps pace")
    next_step(page, "Open a gap")
    expect(page.get_by_text("That is why a gap hurts.")).to_be_visible()
    expect(answer).to_contain_text(f"{regret_of_ce(dc.bimodal(0, 0.6)):.3f} for CE")
    page.get_by_role("slider", name="Width of the gap").press("Home")
    expect(answer).to_contain_text(f"{regret_of_ce(dc.uniform()):.3f} for CE")

    next_step(page, "Be conservative at gaps")
    expect(answer).to_contain_text("0.424 for CwG (practical) and 0.929 for CE")
    page.get_by_text("Use CwG as published").click()
    expect(answer).to_contain_text("0.929 for CE and 1.32 for CwG (as published)")
    page.get_by_text("Use CwG as published").click()
    expect(answer).to_contain_text("CwG (practical) does best.")

    next_step(page, "Simulate the future")
    next_step(page, "A cliff, a plateau and a slope")
    next_step(page, "Thin edges are hard for everyone")
    next_step(page, "The same thing on a map")
    next_step(page, "When the forecast is wrong")
    next_step(page, "Who wins when")
    for name in (
        "CE stands for certainty equivalent",
        "CwG stands for conservativeness with respect to gaps",
        "RAMS stands for repeatedly act using multiple simulations",
    ):
        expect(page.get_by_text(name)).to_be_in_viewport()
    expect(answer).to_contain_text("RAMS ∞ loses least")
    expect(answer).to_contain_text(re.compile(r"CwG \(practical\) beats CE at a gap[^.]*on the map"))

    # Each step is one entry in the history, after the blank page and the home page.
    assert page.evaluate("history.length") == 12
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
