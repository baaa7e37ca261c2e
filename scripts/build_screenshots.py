"""Take the manual's pictures from the running app. Run `make screenshots`; it needs Chromium."""

import io

from PIL import Image
from playwright.sync_api import Page, expect

from benchmarks import harness

FOLDER = harness.ROOT / "docs" / "images"
# Each page's route, and something that appears only once its figure is drawn.
PAGES = {
    "start": ".game .stock li",
    "design": ".design .at-gap",
    "sample_path": ".drama-dots",
    "regret": ".scatterlayer .js-line",
}
WIDTH, HEIGHT = 1360, 800


def save(picture: bytes, name: str) -> None:
    Image.open(io.BytesIO(picture)).save(FOLDER / f"{name}.png", optimize=True)


def play_start(page: Page) -> None:
    """As a newcomer might, by taking every offer of $150 or more."""
    while page.locator(".take").is_visible():
        offer = int(page.locator(".value").inner_text().lstrip("$"))
        page.keyboard.press("y" if offer >= 150 else "n")
    save(page.screenshot(clip={"x": 0, "y": 130, "width": WIDTH, "height": HEIGHT - 160}), "start_result")


if __name__ == "__main__":
    with harness.server() as server, harness.browser() as browser:
        page = harness.new_page(browser, WIDTH, HEIGHT)
        for route, drawn in PAGES.items():
            page.goto(f"{server.url}/{route}")
            page.wait_for_selector(drawn, state="attached")
            harness.settle(page)
            # Streamlit shows a placeholder while it loads a control's code.
            expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
            save(page.screenshot(), route)
            if route == "start":
                play_start(page)
