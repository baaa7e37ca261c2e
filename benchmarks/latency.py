"""What one visitor waits for, measured in the browser, and memory with large uploads and long paths."""

import os
import signal
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator

from playwright.sync_api import Browser

from benchmarks.harness import Server, answered, browser, new_page, server, settle
from benchmarks.measure import peak_megabytes, report
from benchmarks.reading import order_log
from drama_core.distributions.clusters import Cluster
from drama_core.experiments.scenarios.presets import CALIFORNIA_UTAH, DEFAULT
from drama_core.experiments.scenarios.saving import to_link
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed

DRAWN = ".js-plotly-plot .scatterlayer path"
# Milliseconds from the next key to the frame after a new figure is drawn.
WATCH = """() => {
    window.redrawn = new Promise((done) => addEventListener("keydown", (key) => {
        const finish = () => requestAnimationFrame(() => done(performance.now() - key.timeStamp));
        addEventListener("drama-drawn", finish, { once: true });
    }, { once: true, capture: true }));
}"""
# Moves a held handle to and fro once a frame, as a mouse does. Playwright's would wait for each move.
# It counts the frames with new bars, none of them faded.
MOVE = """async (handle) => {
    const { x, y, width, height } = handle.getBoundingClientRect();
    const bars = handle.getRootNode().querySelector(".bars");
    const began = performance.now();
    let [before, last, shown, longest] = [bars.innerHTML, began, 0, 0];
    while (last < began + 4000) {
        const way = 100 * Math.abs((((last - began) * 0.003) % 2) - 1);
        const place = { clientX: x + width / 2 + way, clientY: y + height / 2 + way };
        handle.dispatchEvent(new PointerEvent("pointermove", place));
        shown += bars.innerHTML !== before && !bars.querySelector(".old");
        before = bars.innerHTML;
        await new Promise(requestAnimationFrame);
        longest = Math.max(longest, performance.now() - last);
        last = performance.now();
    }
    return [(1000 * shown) / (last - began), longest / 1000];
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


def drag(chromium: Browser, app: Server, route: str, scenario: Scenario, name: str) -> tuple[float, float]:
    """Results a second, and the longest frame, while the mouse moves a handle and the server is paused."""
    page = new_page(chromium)
    page.goto(f"{app.url}/{route}s={to_link(scenario)}")
    settle(page)
    handle = page.get_by_role("slider", name=name, exact=True)
    handle.hover()
    os.kill(app.pid, signal.SIGSTOP)
    try:
        page.mouse.down()
        rate, longest = handle.evaluate(MOVE)
    finally:
        os.kill(app.pid, signal.SIGCONT)
    page.context.close()
    return rate, longest


def drags(chromium: Browser, app: Server) -> Iterator[bool]:
    curved = DEFAULT.but(source=Designed(tuple(Cluster(low, low + 80, 1, 1.5, 0.5) for low in (0, 200, 320))))
    edge, middle = "Cluster 1: upper edge", "Just behind even pace"
    for what, route, scenario, handle, least in (
        ("an edge", "design?", DEFAULT, edge, 30),
        ("an edge", "design?", DEFAULT.but(horizon=2000), edge, 10),
        ("an edge", "design?", DEFAULT.but(horizon=20_000), edge, 0),
        ("an edge of three curved clusters", "design?", curved, edge, 30),
        ("an edge of three curved clusters", "design?", curved.but(horizon=2000), edge, 10),
        ("the stock", "design?", DEFAULT.but(horizon=20_000), "Seats", 30),
        ("the stock on data", "design?", DEFAULT.but(source=CALIFORNIA_UTAH), "Seats", 30),
        ("a curve", "play?mode=Draw+a+policy&", DEFAULT, middle, 30),
        ("a curve", "play?mode=Draw+a+policy&", DEFAULT.but(horizon=2000), middle, 10),
    ):
        rate, longest = drag(chromium, app, route, scenario, handle)
        case = f"dragging {what}, T = {scenario.horizon:,}"
        yield report(f"Results a second, {case}", rate, least, "", at_least=True)
        yield report(f"Longest frame, {case}", longest, 0.2, " s")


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
            met += drags(running, warm)
            for route in (LONG_PATH, "what_if", "fulfillment", "network"):
                rate = frame_rate(running, warm, route)
                met.append(report(f"Frames a second on {route.split('?')[0]}", rate, 30, "", at_least=True))
        met.append(report("Server memory at T = 100,000", long_horizon(running), 500, " MB"))
        met.append(
            report("Server memory with an upload of 1,000,000 rows", large_upload(running), 690, " MB")
        )
    sys.exit(not all(met))
