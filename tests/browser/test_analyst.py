"""The analyst uploads once, confirms, names the warehouses once, and reaches each answer by the menu."""

import pandas as pd
from playwright.sync_api import expect

from benchmarks.harness import answered
from drama_core.experiments.backtest.example import EXAMPLE_FILE
from tests.browser.menus import download, go_to

NAME = "<i>orders.csv"
SITES = ["Reno, NV", "Newark, NJ"]


def test_from_one_upload_to_the_thresholds_the_map_and_the_report(app, tab, chromium, tmp_path):
    log = pd.read_csv(EXAMPLE_FILE, dtype={"zip": str}, nrows=2400).assign(**{"units shipped": 2})
    page = tab(app)
    go_to(page, "Demand")
    expect(page.get_by_text("This page shows an example")).to_be_visible()
    file = {"name": NAME, "mimeType": "text/csv", "buffer": log.to_csv(index=False).encode()}
    page.locator("input[type=file]").first.set_input_files(file)

    check = page.locator(".st-key-confirmation")
    expect(check).to_contain_text(f"{log['quantity'].sum():,} units in 2,400 rows")
    expect(check).to_contain_text(f"{log['zip'].nunique()} places")
    with answered(page):
        check.get_by_role("button", name="“units shipped”").click()
    expect(check).to_contain_text("4,800 units in 2,400 rows")
    with answered(page):
        check.get_by_role("button", name="Looks right").click()
    expect(check).to_have_count(0)

    for site in SITES:
        page.get_by_role("combobox", name="Warehouses").click()
        page.keyboard.type(site)
        with answered(page):
            page.keyboard.press("Enter")
        page.keyboard.press("Escape")
    answer = page.locator(".st-key-answer")
    for site in SITES:
        expect(answer).to_contain_text(f"nearer {site}")

    go_to(page, "Sample path")
    expect(page.get_by_text(f"Your scenario: {NAME}")).to_be_visible()
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Value per order (km)")

    go_to(page, "Fulfillment")
    own = page.get_by_text(f"This page shows your own {NAME}")
    expect(own).to_be_visible()
    for site in SITES:
        expect(page.locator(".js-plotly-plot").first).to_contain_text(site)

    go_to(page, "Backtest")
    expect(answer).to_contain_text(f"{NAME}. RAMS would have")
    expect(page.get_by_text("Hold 20% more stock", exact=True)).to_be_visible()
    with answered(page):
        page.get_by_text("Each cycle, the map and the detours").click()
    expect(page.get_by_role("figure", name="who shipped where")).to_contain_text(SITES[1])
    download(page, "Report (HTML)").save_as(tmp_path / "report.html")
    with chromium.new_context(offline=True) as offline:
        report, requests, faults = offline.new_page(), [], []
        report.on("request", lambda request: requests.append(request.url))
        report.on("pageerror", lambda error: faults.append(str(error)))
        report.goto((tmp_path / "report.html").as_uri())
        expect(report.get_by_role("heading", level=1)).to_have_text(f"Backtest: {NAME}")
        expect(answer).to_contain_text(report.locator("#answer").inner_text())
        expect(report.locator(".js-plotly-plot").first).to_be_visible()
        expect(report.locator("body")).to_contain_text(SITES[1])
        assert (requests, faults) == ([report.url], [])

    page.go_back()
    expect(page.get_by_role("heading", name="Fulfillment", level=1)).to_be_visible()
    expect(own).to_be_visible()
    assert "orders" not in page.url
    page.reload()
    expect(own).to_be_visible()
    stranger = tab(page.url)
    expect(stranger.get_by_text("Your upload is not here")).to_be_visible()
    expect(stranger.get_by_text("This page shows an example")).to_be_visible()
