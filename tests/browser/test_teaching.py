from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.harness import server, settle


def test_drag_a_cluster_then_open_the_link_on_a_restarted_server(tab):
    with server() as first:
        page = tab(f"{first.url}/design")
        regret = page.locator("p", has_text="Optimal").filter(has=page.locator("strong")).first
        before = regret.inner_text()
        box = page.get_by_role("slider", name="Cluster 1: upper edge").bounding_box()
        page.mouse.move(box["x"] + 9, box["y"] + 9)
        page.mouse.down()
        page.mouse.move(box["x"] + 150, box["y"] + 9, steps=5)
        page.mouse.up()
        expect(page.get_by_text("Your scenario: Your design")).to_be_visible()
        settle(page)
        dragged = regret.inner_text()
        mass = page.get_by_role("slider", name="Cluster 2: mass")
        mass.press("ArrowUp")
        expect(regret).not_to_have_text(dragged, use_inner_text=True)
        settle(page)
        expect(mass).to_be_focused()
        assert len({before, dragged, regret.inner_text()}) == 3

        page.get_by_role("link", name="Sample path", exact=True).click()
        page.get_by_role("button", name="New path").click()
        expect(page.get_by_label("Seed", exact=True)).to_have_value("2")
        settle(page)
        numbers = page.get_by_test_id("stTable").inner_text()
        page.get_by_role("button", name="Share").click()
        link = urlsplit(page.get_by_test_id("stCode").inner_text())
    with server() as second:
        page = tab(f"{second.url}{link.path}?{link.query}")
        expect(page.get_by_test_id("stTable")).to_have_text(numbers, use_inner_text=True)


def test_a_saved_scenario_opens_on_its_own_page(app, tab):
    page = tab(f"{app}/network")
    page.get_by_role("button", name="Share").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the scenario").click()
    page = tab(f"{app}/design")
    page.get_by_role("button", name="Share").click()
    page.locator("input[type=file]").set_input_files(download.value.path())
    expect(page.get_by_role("heading", name="Network", exact=True)).to_be_visible()


@pytest.mark.parametrize("route", ["", "sample_path?show=Decision", "design", "paper", "what_if", "backtest"])
def test_presentation_fits_the_screen(app, tab, route):
    page = tab(f"{app}/{route}{'&' if '?' in route else '?'}present=1")
    expect(page.locator('[class*="st-key-stage"] svg').first).to_be_visible()
    main = page.get_by_test_id("stMain").element_handle()
    page.wait_for_function("main => main.scrollHeight <= main.clientHeight", arg=main)
