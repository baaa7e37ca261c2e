"""A server that wakes with an empty cache: each page's first visit, and its first change of a control.

The kernels come from the archive, so none should be compiled. NUMBA_CPU_NAME=generic shows a host without it.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page

from benchmarks.harness import browser, new_page, open_page, server
from benchmarks.measure import report
from pages.ui.layout.navigation import TITLES

DRAWN = ".js-plotly-plot .main-svg, .design .curve, .game .stock li"
LOOKING_SECONDS = 3  # before the visitor changes something
STATE = '[data-test-script-state="{}"]'


def press(name: str) -> Callable[[Page], None]:
    return lambda page: page.get_by_role("button", name=name).first.click()


def enter(label: str, text: str) -> Callable[[Page], None]:
    def change(page: Page) -> None:
        page.get_by_label(label, exact=True).fill(text)
        page.keyboard.press("Enter")

    return change


CHANGES = {
    "Design": enter("Seats, B", "140"),
    "Sample path": press("New path"),
    "Regret": enter("Seats per traveller, B/T", "0.4"),
    "Why": enter("Travellers, T", "200"),
    "What if": press("New path"),
    "Fulfillment": press("New path"),
    "Backtest": enter("Cycle days", "21"),
    "Network": press("New path"),
}


@contextmanager
def woken(chromium: Browser) -> Iterator[tuple[Page, float, Path]]:
    """Start, just drawn, the seconds since the server was launched, and the server's cache of kernels."""
    with tempfile.TemporaryDirectory() as empty:
        page = new_page(chromium, 1600, 900)
        began = time.perf_counter()
        with server({"NUMBA_CACHE_DIR": empty}) as app:
            page.goto(app.url)
            page.wait_for_selector(DRAWN, state="attached")
            yield page, time.perf_counter() - began, Path(empty)
            page.context.close()


def until_complete(page: Page, act: Callable[[Page], object], title: str) -> float:
    page.evaluate(
        """running => {
            window.ran = false;
            const watch = () => (window.ran ||= Boolean(document.querySelector(running)));
            new MutationObserver(watch).observe(document.body, { attributes: true, subtree: true });
        }""",
        STATE.format("running"),
    )
    began = time.perf_counter()
    act(page)
    page.get_by_role("heading", name=title, exact=True).first.wait_for()
    page.wait_for_function(
        "idle => window.ran && document.querySelector(idle)", arg=STATE.format("notRunning")
    )
    page.wait_for_selector(DRAWN, state="attached")
    assert not page.get_by_test_id("stException").count()
    return time.perf_counter() - began


def first_visit(chromium: Browser, title: str) -> bool:
    with woken(chromium) as (page, _, cache):
        seconds = until_complete(page, lambda _: open_page(page, title), title)
        met = [report(f"{title}, first visit", seconds, 4, " s")]
        if title in CHANGES:
            page.wait_for_timeout(1000 * LOOKING_SECONDS)
            met.append(report(f"{title}, first change", until_complete(page, CHANGES[title], title), 4, " s"))
        met.append(report(f"{title}, kernels compiled", len(list(cache.rglob("*.nbc"))), 0, ""))
        return all(met)


def start(chromium: Browser) -> float:
    with woken(chromium) as (_, seconds, _):
        return seconds


if __name__ == "__main__":
    with browser() as running:
        met = [report("Start, from the launch", start(running), 10, " s")]
        met += [first_visit(running, title) for title in sys.argv[1:] or list(TITLES.values())[1:]]
    sys.exit(not all(met))
