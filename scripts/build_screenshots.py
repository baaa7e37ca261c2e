"""Take the manual's pictures from the running app. Run `make screenshots`; it needs Chromium."""

import io

from PIL import Image
from playwright.sync_api import expect

from benchmarks import harness

FOLDER = harness.ROOT / "docs" / "images"
# Each page's route, and something that appears only once its figure is drawn.
PAGES = {"design": ".design .at-gap", "sample_path": ".drama-dots", "regret": ".scatterlayer .js-line"}
WIDTH, HEIGHT = 1360, 800

if __name__ == "__main__":
    with harness.server() as server, harness.browser() as browser:
        page = harness.new_page(browser, WIDTH, HEIGHT)
        for route, drawn in PAGES.items():
            page.goto(f"{server.url}/{route}")
            page.wait_for_selector(drawn, state="attached")
            harness.settle(page)
            # Streamlit shows a placeholder while it loads a control's code.
            expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
            picture = Image.open(io.BytesIO(page.screenshot()))
            picture.save(FOLDER / f"{route}.png", optimize=True)
