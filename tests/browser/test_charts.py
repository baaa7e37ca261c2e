"""The main figures of Design, Regret and Paper, and that of one decision."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

from benchmarks.harness import settle
from tests.browser.menus import download
from tests.browser.windows import check_sizes, resized

PLOT = ".st-key-slide .js-plotly-plot"


def present(page):
    page.get_by_role("button", name="Present").click()
    expect(page.get_by_role("button", name="Leave")).to_be_visible()
    settle(page)


def check_labels(page):
    """Each is whole, and clear of the others."""
    edges = "each => each.getBoundingClientRect().toJSON()"
    frame = page.locator(PLOT).evaluate(edges)
    boxes = page.locator(f"{PLOT} .annotation-text").evaluate_all(f"all => all.map({edges})")
    assert len(boxes) >= 3
    assert all(frame["left"] <= box["left"] and box["right"] <= frame["right"] for box in boxes)
    for one, other in combinations(boxes, 2):
        across = min(one["right"], other["right"]) - max(one["left"], other["left"])
        up = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
        assert min(across, up) <= 1


@pytest.mark.parametrize("route", ["regret", "paper"])
def test_the_figure_follows_the_window_with_its_lines_labelled(app, tab, route):
    page = tab(f"{app}/{route}")
    expect(page.get_by_text("How to read this")).to_be_attached()
    settle(page)
    check_sizes(page)
    check_labels(page)
    expect(page.locator(f"{PLOT} .legend")).to_have_count(0)
    assert "^" not in page.get_by_test_id("stMain").evaluate(
        "main => { const copy = main.cloneNode(true);"
        "copy.querySelectorAll('.katex, style').forEach(each => each.remove()); return copy.textContent }"
    )
    present(page)
    check_sizes(page)
    check_labels(page)
    page.get_by_role("button", name="Leave").click()
    expect(page.get_by_text("How to read this")).to_be_attached()
    resized(page, 390, 844)
    page.wait_for_function(f"document.querySelector('{PLOT}')?._fullLayout?.dragmode === false")
    settle(page)
    resized(page, 390, 844)
    check_labels(page)


@pytest.mark.parametrize("period", [58, 290])
def test_the_labels_of_a_decision_leave_the_axis_to_the_values(app, tab, period):
    page = tab(f"{app}/sample_path?show=Decision&period={period}")
    expect(page.locator(PLOT).get_by_text("simulated future")).to_be_visible()
    settle(page)
    check_labels(page)
    resized(page, 390, 844)
    page.wait_for_function(f"document.querySelector('{PLOT}')?._fullLayout?.dragmode === false")
    settle(page)
    resized(page, 390, 844)
    check_labels(page)
    low, high = page.locator(PLOT).evaluate("plot => plot._fullLayout.xaxis.range")
    assert high - low < 1.25 * (400 - 80)


def check_design(page):
    """Its charts fill the slide, and all of it is in view."""
    for width, height in ((1920, 1080), (1280, 720)):
        page.set_viewport_size({"width": width, "height": height})
        for name in ("Cluster 2: upper edge", "Seats"):
            expect(page.get_by_role("slider", name=name)).to_be_in_viewport(ratio=1)
        expect(page.locator(".design")).to_be_in_viewport(ratio=1)
        assert page.locator(".design").bounding_box()["height"] >= 0.75 * height


def test_design_follows_the_window_and_is_saved_as_a_picture(app, tab):
    page = tab(f"{app}/design")
    check_design(page)
    for kind, content in (("SVG", b"300 travellers, 150 seats"), ("PNG", b"\x89PNG")):
        assert content in download(page, f"Figure ({kind})").path().read_bytes()
    present(page)
    check_design(page)
