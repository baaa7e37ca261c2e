"""Back, Forward, Undo and reloading."""

import re

from playwright.sync_api import expect

from benchmarks.harness import answered, server, settle
from tests.browser.menus import go_to
from tests.locations import SAVED


def entries(page):
    return page.evaluate("history.length")


def test_controls_add_no_history_and_a_clicked_decision_adds_one_entry(app, tab):
    page = tab(f"{app}/sample_path?seed=4")
    page.get_by_role("button", name="New path").click()
    expect(page.get_by_label("Seed", exact=True)).to_have_value("5")
    page.get_by_label("Travellers, T", exact=True).fill("300")
    page.keyboard.press("Enter")
    expect(page.locator(".readout")).to_contain_text("300")
    settle(page)
    assert entries(page) == 2

    page.locator(".st-key-path .nsewdrag").nth(1).click(force=True)
    expect(page.get_by_label("Traveller number", exact=True)).to_be_visible()
    settle(page)
    page.get_by_label("Traveller number", exact=True).fill("7")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("period=7"))
    assert entries(page) == 3
    page.go_back()
    expect(page.locator(".readout")).to_contain_text("300")
    expect(page.get_by_label("Traveller number", exact=True)).to_have_count(0)
    page.go_forward()
    expect(page.get_by_label("Traveller number", exact=True)).to_have_value("7")
    settle(page)
    page.reload()
    expect(page.get_by_label("Traveller number", exact=True)).to_have_value("7")
    expect(page.get_by_label("Seed", exact=True)).to_have_value("5")


def test_a_view_is_as_it_was_left_after_back_and_after_a_reload(app, tab):
    page = tab(f"{app}/sample_path")
    with answered(page):
        page.get_by_role("radio", name="Map", exact=True).click()
    go_to(page, "Why")
    page.get_by_text("Move the ✕ without a mouse").click()
    page.get_by_label("Traveller number", exact=True).fill("77")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("at=0.25"))
    page.reload()
    expect(page.get_by_label("Traveller number", exact=True)).to_have_value("77")
    settle(page)
    page.go_back()
    expect(page.get_by_role("radio", name="Map", exact=True)).to_be_checked()


def test_a_file_that_is_opened_on_start_shows_the_page_where_it_was_saved(app, tab):
    page = tab(app)
    page.get_by_role("button", name="Share").click()
    page.locator("input[type=file]").set_input_files(SAVED / "v4-work.json")
    expect(page.locator(".st-key-answer")).to_contain_text("orders.csv, with example prices")
    settle(page)
    page.reload()
    expect(page.locator(".st-key-answer")).to_contain_text("orders.csv, with example prices")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".st-key-answer")).to_contain_text("Invented example")


def test_what_was_typed_outlasts_the_session_and_an_upload_does_not(tab):
    with server({"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}) as brief:
        page = tab(f"{brief.url}/demand")
        page.get_by_role("button", name="Share").click()
        page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(
            SAVED / "v1-values.json"
        )
        page.wait_for_url(re.compile("upload=1"))
        go_to(page, "Backtest")
        with answered(page):
            page.get_by_label("Cycle days", exact=True).fill("14")
            page.keyboard.press("Enter")
        address = page.url
        page.goto(f"{brief.url}/_stcore/health")
        page.wait_for_timeout(3500)  # the session's second, and two sweeps
        page.goto(address)
        expect(page.get_by_text("Your upload is not here")).to_be_visible()
        expect(page.get_by_label("Cycle days", exact=True)).to_have_value("14")
