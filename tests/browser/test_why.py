from playwright.sync_api import expect

from benchmarks.harness import answered
from tests.browser.windows import resized


def test_a_click_explains_a_state_and_the_choice_at_halfway_follows_the_hand(app, tab):
    page = tab(f"{app}/why")
    answer, remark = page.locator(".st-key-answer"), page.locator(".st-key-remark")
    expect(answer).to_contain_text("no policy's next decision costs less than RAMS")
    resized(page, 1280, 720)
    opening = remark.inner_text()
    with answered(page):
        page.locator('.nsewdrag[data-subplot="x2y2"]').click(force=True)
    assert remark.inner_text() != opening
    expect(remark).to_contain_text("must last for 15")  # of 300, at the middle of the map
    with answered(page):
        page.get_by_role("slider", name="Seats at the start").press("ArrowLeft")
    with answered(page):
        page.get_by_role("radio", name="Two endings").click()
    expect(page.get_by_label("Seats, B", exact=True)).to_have_value("149")
    expect(answer).to_contain_text("No choice suits both")
    slider = page.get_by_role("slider", name="Take from the first half")
    slider.hover()
    page.mouse.down()
    page.mouse.move(1279, slider.bounding_box()["y"], steps=4)
    most = slider.get_attribute("max")
    expect(page.locator(".st-key-endings")).to_contain_text(f"you take {most}")  # before the release
    page.mouse.up()
