"""A real server and a real browser, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
RUN_APP = (sys.executable, "-m", "streamlit", "run", "app.py")
PATIENCE_SECONDS = int(os.environ.get("DRAMA_PATIENCE_SECONDS", 120))  # for any one wait
POLL_MILLISECONDS = 30  # polling on every frame would make the browser draw frames
# Spinners would take a processor from the server that they wait for.
NO_ANIMATION = """const sheet = new CSSStyleSheet();
sheet.replaceSync("* { animation: none !important } [data-testid=stStatusWidget] { display: none }");
document.adoptedStyleSheets.push(sheet);"""
GROUPS = {
    **dict.fromkeys(["Demand", "Fulfillment", "Backtest", "Route"], "Your data"),
    **dict.fromkeys(["Why", "What if", "Network", "Games", "Paper"], "More"),
}


class Server(NamedTuple):
    url: str
    pid: int
    log: IO[bytes]

    def output(self) -> str:
        self.log.seek(0)
        return self.log.read().decode()


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def server(
    environment: Mapping[str, str] | None = None,
    command: Sequence[str] = RUN_APP,
    folder: Path = ROOT,
    address: Sequence[str] = ("--server.address", "127.0.0.1"),
) -> Iterator[Server]:
    """Start the app on a free local port, and stop it afterwards."""
    port = free_port()
    options = ["--server.port", str(port), *address, "--server.headless", "true"]
    url, direct = f"http://127.0.0.1:{port}", urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with tempfile.TemporaryFile("a+b") as log:
        process = subprocess.Popen(
            [*command, *options],
            cwd=folder,
            env={**os.environ, **(environment or {})},
            stdout=log,
            stderr=log,
        )
        try:
            for _ in range(1200):
                try:
                    direct.open(f"{url}/_stcore/health", timeout=1).close()
                    break
                except OSError:
                    if process.poll() is not None:
                        log.seek(0)
                        raise RuntimeError(f"The server stopped:\n{log.read().decode()}") from None
                    time.sleep(0.05)
            yield Server(url, process.pid, log)
        finally:
            process.kill()
            process.wait()


def chromium_path() -> str | None:
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("DRAMA_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def browser() -> Iterator[Browser]:
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    # With no graphics card, Chromium would emulate one, which takes longer than drawing directly.
    quiet += [] if Path("/dev/dri").exists() or sys.platform != "linux" else ["--disable-gpu"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=quiet)


def new_page(chromium: Browser, width: int = 1280, height: int = 720, **options: Any) -> Page:
    """A page in a new browser profile, on which `settle` and `answered` work."""
    context = chromium.new_context(viewport={"width": width, "height": height}, **options)
    context.add_init_script(path=Path(__file__).with_name("script_runs.js"))
    context.add_init_script(NO_ANIMATION)
    context.set_default_timeout(1000 * PATIENCE_SECONDS)
    return context.new_page()


def settle(page: Page) -> None:
    """Wait until the server has answered every request of the page, and the answer is on show."""
    page.wait_for_function(
        """() => scriptRuns.finished > 0 && !scriptRuns.pending && document.querySelector("h1")
            && document.querySelector('[data-test-script-state="notRunning"]')""",
        polling=POLL_MILLISECONDS,
    )


@contextmanager
def answered(page: Page) -> Iterator[None]:
    """For a gesture that reaches the server only after a delay, so that `settle` would return too soon."""
    settle(page)
    before = page.evaluate("scriptRuns.finished")
    yield
    page.wait_for_function("before => scriptRuns.finished > before", arg=before, polling=POLL_MILLISECONDS)
    settle(page)


def open_page(page: Page, title: str) -> None:
    """By the top menu."""
    header = page.get_by_test_id("stHeader")
    if title in GROUPS:
        header.get_by_text(GROUPS[title], exact=True).first.click()
    page.get_by_role("menuitem" if title in GROUPS else "link", name=title, exact=True).first.click()
