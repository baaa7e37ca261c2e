from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.harness import answered, server, settle
from tests.browser.menus import go_to
from tests.browser.test_explorer import upload


def test_a_shared_link_opens_with_the_same_numbers_on_a_cold_server(app, tab):
    page = tab(f"{app}/design")
    with answered(page):
        page.get_by_role("button", name="Add a cluster").click()
    go_to(page, "Sample path")
    with answered(page):
        page.get_by_role("button", name="New path").click()
    numbers = page.get_by_test_id("stTable").inner_text()
    page.get_by_role("button", name="Share").click()
    link = urlsplit(page.get_by_test_id("stCode").inner_text())
    with server() as cold:
        page = tab(f"{cold.url}{link.path}?{link.query}")
        expect(page.get_by_role("heading", level=1)).to_have_text("Sample path")
        expect(page.get_by_test_id("stTable")).to_have_text(numbers, use_inner_text=True)
        expect(page.get_by_test_id("stTopNavLink").filter(has_text="Design")).to_be_visible()
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)
        expect(page.get_by_role("dialog")).to_have_count(0)
        expect(page.locator(".js-plotly-plot").first).to_contain_text("hindsight")


def test_an_uploaded_network_is_saved_and_opens_on_its_own_page(app, tab):
    page = tab(f"{app}/network")
    page.get_by_text("Upload a network").click()
    with page.expect_download() as template:
        page.get_by_role("button", name="Template (CSV)").click()
    upload(page, "mine.csv", template.value.path().read_bytes())
    expect(page.get_by_text("Your scenario: mine.csv")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Share").click()
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save everything").click()
    page = tab(f"{app}/design")
    page.get_by_role("button", name="Share").click()
    page.locator("input[type=file]").set_input_files(saved.value.path())
    expect(page.get_by_role("heading", name="Network", exact=True)).to_be_visible()
    expect(page.get_by_text("Your scenario: mine.csv")).to_be_visible()


@pytest.mark.parametrize("route", ["", "sample_path?show=Decision", "paper", "what_if", "backtest"])
def test_presentation_fits_the_screen(app, tab, route):
    page = tab(f"{app}/{route}{'&' if '?' in route else '?'}present=1")
    expect(page.locator('[class*="st-key-stage"] svg, .game .stock li').first).to_be_visible()
    main = page.get_by_test_id("stMain").element_handle()
    page.wait_for_function("main => main.scrollHeight <= main.clientHeight", arg=main)
