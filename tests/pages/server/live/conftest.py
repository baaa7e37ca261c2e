from tests.browser.conftest import chromium, chromium_found, tab  # noqa: F401
