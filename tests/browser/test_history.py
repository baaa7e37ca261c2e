"""Back, Forward, Undo and reloading."""

import re

from playwright.sync_api import expect

from benchmarks.harness import settle


def entries(page):
    return page.evaluate("history.length")


def test_controls_add_no_history_and_a_clicked_decision_adds_one_entry(app, tab):
    page = tab(f"{app}/sample_path?seed=4")
    page.get_by_role("button", name="New path").click()
    expect(page.get_by_label("Seed", exact=True)).to_have_value("5")
    page.get_by_label("Requests, T", exact=True).fill("300")
    page.keyboard.press("Enter")
    expect(page.locator(".readout")).to_contain_text("300")
    settle(page)
    assert entries(page) == 2

    page.locator(".st-key-path .nsewdrag").nth(1).click(force=True)
    expect(page.get_by_label("Request number", exact=True)).to_be_visible()
    settle(page)
    page.get_by_label("Request number", exact=True).fill("7")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("period=7"))
    assert entries(page) == 3
    page.go_back()
    expect(page.locator(".readout")).to_contain_text("300")
    expect(page.get_by_label("Request number", exact=True)).to_have_count(0)
    page.go_forward()
    expect(page.get_by_label("Request number", exact=True)).to_have_value("7")
    settle(page)
    page.reload()
    expect(page.get_by_label("Request number", exact=True)).to_have_value("7")
    expect(page.get_by_label("Seed", exact=True)).to_have_value("5")
