import pandas as pd
from playwright.sync_api import expect

from benchmarks.harness import settle
from drama_core.experiments.backtest.example import EXAMPLE_FILE
from tests.browser.menus import download


def test_from_an_upload_to_the_report(app, tab, chromium, tmp_path):
    page = tab(f"{app}/backtest")
    answer = page.locator(".st-key-answer")
    expect(answer).to_contain_text("Invented example. Over 1")
    stage = page.locator(".st-key-slide .js-plotly-plot").bounding_box()
    assert stage["y"] + stage["height"] <= 720

    log = b"".join(EXAMPLE_FILE.read_bytes().splitlines(keepends=True)[:900])
    name = "<i>orders.csv"
    page.locator("input[type=file]").first.set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": log}
    )
    expect(answer).to_contain_text(name)
    settle(page)
    expect(page.get_by_text("Hold 20% more stock", exact=True)).to_be_visible()
    page.get_by_text("How to split the stock").click()
    page.get_by_role("button", name="Backtest this suggestion").click()
    expect(page.get_by_text("The suggested split, made afresh")).to_be_visible()
    settle(page)
    for button, file in (("Report (HTML)", "report.html"), ("Cycles (CSV)", "cycles.csv")):
        saved = download(page, button)
        saved.save_as(tmp_path / file)
    assert set(pd.read_csv(tmp_path / "cycles.csv")["split"]) == {"nearest", "suggested"}

    with chromium.new_context(offline=True) as offline:
        report, requests, faults = offline.new_page(), [], []
        report.on("request", lambda request: requests.append(request.url))
        report.on("pageerror", lambda error: faults.append(str(error)))
        report.goto((tmp_path / "report.html").as_uri())
        expect(report.get_by_role("heading", level=1)).to_have_text(f"Backtest: {name}")
        expect(answer).to_contain_text(report.locator("#answer").inner_text())
        expect(report.get_by_text("Saved against Nearest so far")).to_be_visible()
        expect(report.get_by_text("The suggested split, made afresh")).to_be_visible()
        assert (requests, faults) == ([report.url], [])
