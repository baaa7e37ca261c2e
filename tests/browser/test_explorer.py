import re

from playwright.sync_api import expect

from benchmarks.harness import settle
from tests.browser.menus import download, go_to


def upload(page, name, content):
    page.locator("input[type=file]").first.set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content}
    )


def test_upload_play_and_plot_regret(app, tab):
    page = tab(f"{app}/demand")
    upload(page, "orders.csv", b"zip,demand\n02134,50\n10001,80\n19103,30\n94103,70\n90012,90\n98101,20\n")
    expect(page.get_by_text("Your scenario: orders.csv")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="See the thresholds").click()
    expect(page.get_by_role("heading", name="Sample path")).to_be_visible()
    settle(page)
    expect(page.get_by_text("Your scenario: orders.csv")).to_be_visible()

    scrub = page.get_by_label("Position on the path")
    page.get_by_role("button", name="Play", exact=True).click()
    expect(page.locator(".drama-curtain").first).to_be_visible()
    expect(scrub).not_to_have_value(re.compile(f"^(0|1|{scrub.get_attribute('max')})$"))
    page.get_by_role("button", name="Pause").click()
    paused = int(scrub.input_value())
    assert 0 < paused < int(scrub.get_attribute("max"))
    page.get_by_role("button", name="Step forward").click()
    assert int(scrub.input_value()) == paused + 1
    scrub.press("Home")
    expect(page.locator(".readout")).to_contain_text("Order 1 of 300")

    page.get_by_role("link", name="Regret").click()
    longest = page.get_by_role("slider", name="Most orders")
    for _ in range(3):
        longest.press("ArrowLeft")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("km")
    settle(page)
    saved = download(page, "Table (CSV)")
    assert "policy,horizon,share,regret" in saved.path().read_text(encoding="utf-8-sig")


def test_long_work_can_be_stopped_and_keeps_what_it_finished(app, tab):
    page = tab(f"{app}/regret")
    page.get_by_role("slider", name="Most travellers").press("End")
    page.get_by_role("main").or_(page.get_by_test_id("stMain")).get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped after")).to_be_visible()
    expect(page.locator(".js-plotly-plot").first).to_be_visible()


def test_controls_keep_their_values_across_pages(app, tab):
    page = tab(f"{app}/design")
    page.get_by_label("Travellers, T", exact=True).fill("600")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Seats, B", exact=True)).to_have_value("300")
    for title in ("Sample path", "Design", "Sample path"):
        go_to(page, title)
        assert page.get_by_label("Travellers, T", exact=True).input_value() == "600"
    page.get_by_label("Seats, B", exact=True).fill("-5")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("0 or more")
    page.get_by_text("More policies and settings").click()
    page.get_by_text("Static", exact=True).click()
    expect(page.locator(".js-plotly-plot")).to_contain_text("Static")
    expect(page.locator(".js-plotly-plot")).to_contain_text("RAMS")
