import re

from playwright.sync_api import expect

from benchmarks.harness import answered, settle
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.experiments.scenarios.saving import to_link
from tests.browser.menus import download
from tests.browser.windows import check_sizes, resized

PLOT = ".st-key-path .js-plotly-plot"
LONG_PATH = to_link(DEFAULT.but(horizon=2000, policies=("CE", "CwG", "RAMS")))


def time_range(page):
    return page.locator(PLOT).evaluate("plot => plot._fullLayout.xaxis2.range")


def dot_radius(page):
    return float(page.locator(".drama-dots").get_attribute("data-radius"))


def check_redrawn_in_place(page):
    page.locator(PLOT).evaluate(
        """first => {
            window.drawings = new Set();
            addEventListener("drama-drawn", ({ detail: { plot } }) =>
                drawings.add(`${plot === first} ${plot.layout.height === plot.parentNode.clientHeight}`));
        }"""
    )
    page.get_by_role("button", name="New path").click()
    page.wait_for_function("drawings.size > 0")
    settle(page)
    assert page.evaluate("[...drawings]") == ["true true"]
    expect(page.get_by_role("figure", name="The requests that each policy took")).to_be_visible()


def test_the_figure_follows_the_window_and_on_a_phone_its_controls_come_next(app, tab):
    page = tab(f"{app}/sample_path")
    check_sizes(page)
    check_redrawn_in_place(page)
    page.get_by_role("button", name="Present").click()
    expect(page.get_by_role("button", name="Leave")).to_be_visible()
    settle(page)
    check_sizes(page)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight - main.clientHeight") <= 0
    page.get_by_role("button", name="Leave").click()
    expect(page.get_by_test_id("stTable")).to_be_visible()
    resized(page, 390, 844)
    page.wait_for_function(f"document.querySelector('{PLOT}')?._fullLayout?.xaxis2?.domain[1] === 1")
    tops = [
        each.bounding_box()["y"]
        for each in (
            page.locator(PLOT),
            page.get_by_role("button", name="New path"),
            page.get_by_test_id("stTable"),
        )
    ]
    assert tops == sorted(tops)
    expect(page.locator(".modebar")).to_have_count(0)


def test_play_step_zoom_save_and_open_a_mistake(app, tab):
    page = tab(f"{app}/sample_path?s={LONG_PATH}")
    expect(page.locator(".readout")).to_contain_text("Click a ring")
    answer = page.locator(".st-key-answer p")
    total = page.locator(".annotation", has_text="lost").first
    in_all = total.text_content()
    scrub = page.get_by_label("Position on the path")
    page.get_by_label("Speed").select_option("1")
    page.get_by_role("button", name="Play", exact=True).click()
    request = page.locator(".drama-request").first
    expect(request).to_have_attribute("data-verdict", "")  # on its way
    expect(request).to_have_attribute("data-verdict", re.compile("taken|passed"))
    page.get_by_role("button", name="Pause").click()
    paused = int(scrub.input_value())
    assert paused < 30
    page.get_by_role("button", name="Step forward").press("Enter")
    expect(page.locator(".readout")).to_contain_text(f"Traveller {paused + 2} of 2,000")
    verb = {"taken": "takes", "passed": "passes"}[request.get_attribute("data-verdict")]
    expect(page.locator(".readout")).to_contain_text(re.compile(rf"CE {verb}; (9\d\d|1,000) seats left"))
    expect(total).to_have_text(re.compile(r"lost \$[\d.]+ so far"))
    expect(answer).to_be_hidden()
    scrub.press("End")
    expect(total).to_have_text(in_all)
    scrub.press("Home")

    crowded = dot_radius(page)
    for _ in range(3):
        page.get_by_role("button", name="Zoom in").click()
    page.wait_for_function(f"document.querySelector('.drama-dots').dataset.radius > {2 * crowded}")
    assert time_range(page)[1] < 300
    page.get_by_role("button", name="Zoom out").click()
    page.wait_for_function(f"document.querySelector('{PLOT}')._fullLayout.xaxis2.range[1] > 2000")

    heading = [
        answer.text_content().encode(),
        b"on a flight: 2,000 travellers, 1,000 seats",
    ]
    for kind, opening in (("SVG", b"<svg"), ("PNG", b"\x89PNG")):
        saved = download(page, f"Figure ({kind})")
        content = saved.path().read_bytes()
        assert content.startswith(opening)
        assert kind == "PNG" or content.count(b'class="point"') > 6000
        assert kind == "PNG" or all(words in content for words in heading)
    assert int.from_bytes(content[16:20]) == 1920
    content = download(page, "Figure (HTML)").path().read_bytes()
    assert all(words in content for words in heading)

    scrub.press("End")
    ring = page.locator(f"{PLOT} .scatterlayer .point").first
    period = ring.evaluate("ring => ring.__data__.x")
    ring.click(force=True)
    expect(answer).to_contain_text(re.compile(f"traveller {period:,}, and the mistake cost"))


def test_the_map_answers_to_the_radius_and_a_click_opens_that_decision(app, tab):
    page = tab(f"{app}/sample_path?show=Map&s={LONG_PATH}")
    expect(page.locator(PLOT)).to_contain_text("plateau")
    page.get_by_role("slider", name="Published CwG: radius").press("Home")
    expect(page.locator(".annotation", has_text="cliff")).to_have_count(2)
    settle(page)
    page.locator('.nsewdrag[data-subplot="x2y2"]').click(force=True)
    expect(page.get_by_text(re.compile(r"(took|passed) traveller (9\d\d|1,0\d\d)"))).to_be_visible()


def test_the_other_views_follow_the_window(app, tab):
    page = tab(f"{app}/sample_path?show=Many+paths")
    check_sizes(page)
    with answered(page):
        page.get_by_role("radio", name="Decision").click()
    check_sizes(page)
    page.goto(f"{app}/what_if")
    check_sizes(page)
