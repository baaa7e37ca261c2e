"""The ways into a room: a camera pointed at the projector, and the lecturer's next tab."""

import io

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from benchmarks.harness import settle
from tests.browser.touch import PHONE


def scanned(page):
    """What a phone reads from the whole screen."""
    expect(page.get_by_alt_text("QR code")).to_be_in_viewport(ratio=1)
    settle(page)
    (code,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(page.screenshot())))
    return code.text


def test_the_qr_code_leads_to_the_room_which_outlives_its_tab(app, tab):
    lecturer = tab(f"{app}/play?mode=Draw+a+policy", color_scheme="dark")
    lecturer.get_by_role("button", name="Open a room").click()
    link = scanned(lecturer)
    assert link == lecturer.locator(".room-link").inner_text()
    player = tab(link, **PHONE)
    player.get_by_role("button", name="Submit this curve").click()
    expect(lecturer.locator(".room-count")).to_have_text("1 of 1 finished")

    lecturer.goto("about:blank")
    new_tab = lecturer.context.new_page()
    new_tab.emulate_media(color_scheme="light")
    new_tab.goto(f"{app}/play")
    new_tab.get_by_role("button", name="Open a room").click()
    expect(new_tab.locator(".room-count")).to_have_text("1 of 1 finished")
    expect(new_tab.get_by_text("Round 1.")).to_be_visible()
    assert scanned(new_tab) == link
    expect(player.get_by_role("button", name="Submitted")).to_be_visible()
