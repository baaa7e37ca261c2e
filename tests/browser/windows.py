"""Checks that a page's main figure follows the window."""

from playwright.sync_api import expect

STAGE = '.st-key-slide [class*="st-key-stage"] .main-svg'


def resized(page, width, height):
    """The stage's box, once it has followed."""
    page.set_viewport_size({"width": width, "height": height})
    page.wait_for_function(
        """() => {
            const figure = document.querySelector('.st-key-slide [class*="st-key-stage"] .js-plotly-plot');
            const room = figure?.closest('.drama-figure').getBoundingClientRect();
            const drawn = figure?._fullLayout;
            return drawn && Math.abs(drawn.height - room.height) + Math.abs(drawn.width - room.width) < 3;
        }"""
    )
    return page.locator(STAGE).first.bounding_box()


def check_sizes(page):
    assert resized(page, 1920, 1080)["height"] >= 0.65 * 1080
    for width, height in ((1366, 768), (1280, 720)):
        box = resized(page, width, height)
        assert box["height"] >= 0.5 * height and box["y"] + box["height"] <= height
        for readout in page.locator(".readout").all():
            expect(readout).to_be_in_viewport(ratio=1)
