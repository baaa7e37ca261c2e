"""What one visitor waits for, measured in the browser, and memory with large uploads and long paths."""

import math
import statistics
import sys
import tempfile
import time

from playwright.sync_api import Browser

from benchmarks.harness import Server, answered, browser, new_page, server, settle
from benchmarks.measure import peak_megabytes, report
from benchmarks.reading import order_log
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.experiments.scenarios.saving import to_link
from drama_core.experiments.scenarios.scenario import Scenario

DRAWN = ".js-plotly-plot .scatterlayer path"
# Milliseconds from the next key to the frame after a new figure is drawn.
WATCH = """() => {
    window.redrawn = new Promise((done) => addEventListener("keydown", (key) => {
        const finish = () => requestAnimationFrame(() => done(performance.now() - key.timeStamp));
        addEventListener("drama-drawn", finish, { once: true });
    }, { once: true, capture: true }));
}"""
LONG_PATH = f"sample_path?s={to_link(DEFAULT.but(horizon=10_000))}"


def redraw(chromium: Browser, app: Server, horizon: int) -> float:
    page, times = new_page(chromium), []
    page.goto(f"{app.url}/sample_path")
    page.wait_for_selector(DRAWN, state="attached")
    settle(page)
    page.get_by_label("Travellers, T", exact=True).fill(str(horizon))
    page.keyboard.press("Enter")
    for budget in range(horizon // 2 - 10, horizon // 2 - 1):
        settle(page)
        page.evaluate(WATCH)
        page.get_by_label("Seats, B", exact=True).fill(str(budget))
        page.keyboard.press("Enter")
        times.append(page.evaluate("window.redrawn") / 1000)
    page.context.close()
    print(f"Redraws took {min(times):.2f} to {max(times):.2f} s")
    return statistics.median(times)


def drag_rate(chromium: Browser, app: Server, scenario: Scenario) -> float:
    """Results a second on Design, while the mouse moves an edge to and fro for four seconds."""
    page = new_page(chromium)
    page.goto(f"{app.url}/design?s={to_link(scenario)}")
    settle(page)
    edge = page.get_by_role("slider", name="Cluster 1: upper edge")
    edge.hover()
    box = edge.bounding_box()
    assert box is not None
    page.locator(".bars").evaluate(
        "bars => new MutationObserver(() => window.shown++).observe(bars, { childList: true })"
    )
    page.evaluate("window.shown = 0")
    page.mouse.down()
    began = time.perf_counter()
    while (seconds := time.perf_counter() - began) < 4:
        page.mouse.move(box["x"] + 15 + 200 * math.sin(0.7 * seconds), box["y"] + 15)
    shown = page.evaluate("window.shown")
    page.mouse.up()
    page.context.close()
    return float(shown / seconds)


def regret_redraw(chromium: Browser, app: Server) -> float:
    """From a changed stock until the default Regret page is complete."""
    page, times = new_page(chromium), []
    page.goto(f"{app.url}/regret")
    page.wait_for_selector(DRAWN, state="attached")
    for share in ("0.45", "0.48", "0.49", "0.52", "0.55"):
        page.get_by_label("Seats per traveller, B/T", exact=True).fill(share)
        with answered(page):
            began = time.perf_counter()
            page.keyboard.press("Enter")
        times.append(time.perf_counter() - began)
    page.context.close()
    return statistics.median(times)


def frame_rate(chromium: Browser, app: Server, route: str) -> float:
    page = new_page(chromium)
    page.goto(f"{app.url}/{route}")
    page.wait_for_selector(DRAWN, state="attached")
    settle(page)
    page.evaluate("window.shown = 0; addEventListener('drama-period', () => window.shown++)")
    page.locator(".player .play").click()
    page.wait_for_timeout(500)
    rate = page.evaluate(
        """async () => {
            const [before, began] = [window.shown, performance.now()];
            await new Promise((done) => setTimeout(done, 3000));
            return (1000 * (window.shown - before)) / (performance.now() - began);
        }"""
    )
    page.context.close()
    return float(rate)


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
        page.locator("input[type=file]").first.set_input_files(file.name)
        page.get_by_text("Used 1,000,000 rows").wait_for()
        return peak_megabytes(app.pid)


if __name__ == "__main__":
    with browser() as running:
        with server() as warm:
            met = [
                report(
                    f"Median redraw of Sample path at T = {horizon:,}",
                    redraw(running, warm, horizon),
                    most,
                    " s",
                )
                for horizon, most in ((DEFAULT.horizon, 0.15), (10_000, 0.25))
            ]
            met.append(report("Median redraw of Regret", regret_redraw(running, warm), 1, " s"))
            for horizon in (DEFAULT.horizon, 2000, 10_000):
                rate = drag_rate(running, warm, DEFAULT.but(horizon=horizon))
                met.append(report(f"Results a second in a drag, T = {horizon:,}", rate, 6, "", at_least=True))
            for route in (LONG_PATH, "what_if", "fulfillment", "network"):
                rate = frame_rate(running, warm, route)
                met.append(report(f"Frames a second on {route.split('?')[0]}", rate, 30, "", at_least=True))
        met.append(report("Server memory at T = 100,000", long_horizon(running), 500, " MB"))
        met.append(
            report("Server memory with an upload of 1,000,000 rows", large_upload(running), 690, " MB")
        )
    sys.exit(not all(met))
