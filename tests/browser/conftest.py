import os

import pytest
from playwright.sync_api import expect

from benchmarks import harness

expect.set_options(timeout=1000 * harness.PATIENCE_SECONDS)


@pytest.fixture(scope="session")
def chromium_found():
    if harness.chromium_path() is None:
        reason = "Browser tests need Chromium: put it on PATH or set DRAMA_CHROMIUM."
        (pytest.fail if os.environ.get("DRAMA_REQUIRE_BROWSER") else pytest.skip)(reason)


# Playwright keeps an event loop running in this thread, which must not outlast a file of browser tests.
@pytest.fixture(scope="module")
def chromium(chromium_found):
    with harness.browser() as browser:
        yield browser


@pytest.fixture(scope="session")
def app(chromium_found):
    with harness.server() as server:
        yield server.url


@pytest.fixture
def tab(chromium):
    """Opens a URL in a new browser profile. Fails on a traceback or a request that leaves localhost."""
    pages, faults = [], []

    def watch(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:")):
            faults.append(request.url)

    def open_url(url, **options):
        page = harness.new_page(chromium, **options)
        page.on("request", watch)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(url)
        harness.settle(page)
        pages.append(page)
        return page

    yield open_url
    for page in pages:
        faults += page.get_by_test_id("stException").all_inner_texts()
        page.context.close()
    assert faults == []
