"""Works the top menu and the Download menu."""

from playwright.sync_api import expect

from benchmarks.harness import open_page, settle


def go_to(page, title):
    open_page(page, title)
    expect(page.get_by_role("heading", name=title, exact=True, level=1)).to_be_visible()
    settle(page)


def download(page, label):
    """The file that an entry of the Download menu saves."""
    settle(page)
    page.get_by_role("button", name="Download").first.click()
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name=label)).to_be_hidden()
    return started.value
