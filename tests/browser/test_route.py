"""Today's stock and orders are pasted, routed and downloaded, and outlast a reload."""

from playwright.sync_api import expect

import drama_core as dc
from benchmarks.harness import answered


def paste(page, position, rows):
    page.get_by_role("button", name="Paste").nth(position).click()
    page.get_by_role("textbox", name="Rows of").fill(rows)
    with answered(page):
        page.keyboard.press("Control+Enter")
    with answered(page):
        page.get_by_role("button", name="Use these rows").click()
    page.keyboard.press("Escape")
    with answered(page):
        page.get_by_role("button", name="Looks right").click()


def test_from_pasted_rows_to_tomorrows_stock(app, tab):
    page = tab(f"{app}/route")
    expect(page.locator(".st-key-answer")).to_contain_text("Invented example. Send")
    paste(page, 0, "order id,zip,product,qty\n7,94103,Kettle,2\n7,94103,<b>Hat,1\n8,00000,Kettle,1")
    paste(page, 1, "product,Reno,Chicago\nKettle,1,90\n<b>Hat,0,4")
    page.reload()
    routes = page.locator(".st-key-routes")
    expect(routes).to_contain_text("Send 1 of these 2 orders from a farther warehouse.")
    expect(routes).to_contain_text("2 × Kettle, 1 × <b>Hat")
    expect(routes).to_contain_text("a placeholder ZIP code")
    expect(routes.locator(".js-plotly-plot")).to_contain_text("88 left")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download the stock left").click()
    sites = dc.read_warehouses(saved.value.path())
    assert [site.stock for site in sites] == [{"Kettle": 1, "<b>Hat": 0}, {"Kettle": 88, "<b>Hat": 3}]
