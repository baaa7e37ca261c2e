"""What one visitor waits for, measured in the browser, and memory with large uploads and long paths."""

import statistics
import sys
import tempfile
import time

from playwright.sync_api import Browser, Page

from benchmarks.harness import Server, browser, server, settle
from benchmarks.measure import peak_megabytes, report
from benchmarks.reading import order_log
from drama_core.scenarios.presets import DEFAULT
from drama_core.scenarios.saving import to_link

DRAWN = ".js-plotly-plot .scatterlayer .js-line"
LINES = f"[...document.querySelectorAll('{DRAWN}')].map((line) => line.getAttribute('d')).join()"


def new_page(chromium: Browser) -> Page:
    page = chromium.new_context(viewport={"width": 1280, "height": 720}).new_page()
    page.set_default_timeout(180_000)
    return page


def cold_start(chromium: Browser, route: str) -> float:
    """From starting the server, with nothing compiled, to a drawn chart."""
    with tempfile.TemporaryDirectory() as empty:
        page, start = new_page(chromium), time.perf_counter()
        with server({"NUMBA_CACHE_DIR": empty}) as app:
            page.goto(f"{app.url}/{route}")
            page.wait_for_selector(DRAWN, state="attached")
            seconds = time.perf_counter() - start
            page.context.close()
            return seconds


def redraw(chromium: Browser, app: Server) -> float:
    page, times = new_page(chromium), []
    page.goto(f"{app.url}/sample_path?s={to_link(DEFAULT.but(horizon=10_000))}")
    page.wait_for_selector(DRAWN, state="attached")
    for budget in range(4990, 4999):
        settle(page)
        page.evaluate(f"window.before = {LINES}")
        page.get_by_label("Budget, B", exact=True).fill(str(budget))
        start = time.perf_counter()
        page.keyboard.press("Enter")
        page.wait_for_function(f"![window.before, ''].includes({LINES})")
        times.append(time.perf_counter() - start)
    page.context.close()
    print(f"Redraws: median {statistics.median(times):.2f} s")
    return max(times)


def regret_page(chromium: Browser, direct: bool) -> float:
    """On a new server, so nothing is cached: from the menu on Start, or as a link in a new browser."""
    with server() as app:
        page = new_page(chromium)
        page.goto(app.url)
        settle(page)
        if direct:
            page.context.close()
            page = new_page(chromium)
        start = time.perf_counter()
        if direct:
            page.goto(f"{app.url}/regret")
        else:
            page.get_by_role("link", name="Regret").click()
        page.wait_for_selector(".st-key-regret .js-plotly-plot .js-line", state="attached")
        page.get_by_text("Over 5,000 requests,").wait_for()
        seconds = time.perf_counter() - start
        page.context.close()
        return seconds


def page_with_nothing_to_compute(chromium: Browser) -> float:
    """The floor for a new browser, which must first load Streamlit's and Plotly's code."""
    with server() as app:
        for _ in range(2):
            page, start = new_page(chromium), time.perf_counter()
            page.goto(f"{app.url}/paper")
            page.wait_for_selector(DRAWN, state="attached")
            seconds = time.perf_counter() - start
            page.context.close()
        return seconds


def long_horizon(chromium: Browser) -> float:
    with server() as app:
        page, link = new_page(chromium), to_link(DEFAULT.but(horizon=100_000, longest=100_000))
        for route in ("sample_path", "regret"):
            start = time.perf_counter()
            page.goto(f"{app.url}/{route}?s={link}")
            page.wait_for_selector(DRAWN, state="attached")
            first = time.perf_counter() - start
            settle(page)
            assert page.get_by_test_id("stAlertContentError").count() == 0
            print(
                f"T = 100,000 on {route}: first chart {first:.1f} s, complete "
                f"{time.perf_counter() - start:.1f} s"
            )
        return peak_megabytes(app.pid)


def large_upload(chromium: Browser) -> float:
    with server() as app, tempfile.NamedTemporaryFile(suffix=".csv") as file:
        order_log(1_000_000).to_csv(file.name, index=False)
        page = new_page(chromium)
        page.goto(f"{app.url}/demand")
        settle(page)
        page.locator("input[type=file]").set_input_files(file.name)
        page.get_by_text("Used 1,000,000 rows").wait_for()
        return peak_megabytes(app.pid)


if __name__ == "__main__":
    with browser() as running:
        met = [
            report(f"Cold start to the first chart on /{route}", cold_start(running, route), 10, " s")
            for route in ("", "sample_path")
        ]
        with server() as warm:
            met.append(report("Slowest redraw of Sample path at T = 10,000", redraw(running, warm), 1, " s"))
        met.append(report("Default Regret page, from the menu", regret_page(running, direct=False), 3, " s"))
        met.append(
            report("Default Regret page, in a new browser", regret_page(running, direct=True), 3, " s")
        )
        print(
            f"A page with nothing to compute, in a new browser: {page_with_nothing_to_compute(running):.2f} s"
        )
        met.append(report("Server memory at T = 100,000", long_horizon(running), 500, " MB"))
        met.append(
            report("Server memory with an upload of 1,000,000 rows", large_upload(running), 690, " MB")
        )
    sys.exit(not all(met))
