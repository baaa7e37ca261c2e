import pytest

import drama_core as dc
from benchmarks.harness import server
from tests.pages.server.live.clients import crowd, delaying_proxy, visit

OPENINGS = {"text/csv": b"\xef\xbb\xbf", "text/html": b"<!DOCTYPE html>", "application/json": b"{"}


@pytest.fixture(scope="module")
def app():
    with server() as running:
        yield running.url


@pytest.fixture(scope="module")
def slow(app):
    with delaying_proxy(app, round_trip=0.15) as url:
        yield url


@pytest.fixture(scope="module")
def let_others_work(app):
    with visit(app, "play") as other:
        yield lambda: other.run().run().run()


def test_every_kind_of_file_outlasts_other_visitors_scripts(slow, let_others_work):
    with visit(slow, "demand") as visitor:
        addresses = [visitor.ask_for(each) for each in visitor.open_share_menu().drawn("download_button")]
        let_others_work()
        answers = [visitor.http.get(address) for address in addresses]
    assert [answer.status_code for answer in answers] == [200] * len(answers)
    kinds = [answer.headers["Content-Type"].split(";")[0] for answer in answers]
    assert set(kinds) == set(OPENINGS)
    for kind, answer in zip(kinds, answers, strict=True):
        assert answer.content.startswith(OPENINGS[kind])
        assert answer.headers["Content-Disposition"].startswith("attachment; filename=")


def test_a_button_pressed_as_its_page_runs_again_still_works(slow, let_others_work):
    with visit(slow, "demand") as visitor:
        (on_screen,) = visitor.drawn("download_button", "Table")
        visitor.run()
        let_others_work()
        assert visitor.http.get(visitor.ask_for(on_screen)).status_code == 200


def test_each_visitor_gets_their_own_file_at_an_address_of_their_own(app):
    with visit(app, "demand") as first, visit(app, "demand") as second:
        templates = {each.ask_for(each.drawn("download_button", "Template")[0]) for each in (first, second)}
        assert len(templates) == 2
        first.upload(b"value\n111\n112\n")
        second.upload(b"value\n777\n778\n")
        for visitor, own, other in ((first, ",111", ",777"), (second, ",777", ",111")):
            table = visitor.http.get(visitor.ask_for(visitor.drawn("download_button", "Table")[0])).text
            assert own in table and other not in table


def test_a_browser_on_a_slow_line_saves_files_in_a_busy_class(app, slow, tab):
    page = tab(f"{slow}/demand")
    with crowd(app, 4):
        page.get_by_role("button", name="Download").first.click()
        for label in ("Table (CSV)", "Figure (HTML)", "Table (CSV)", "Save everything"):
            if label == "Save everything":
                page.keyboard.press("Escape")
                page.get_by_role("button", name="Share").click()
            with page.expect_download() as download:
                page.get_by_role("button", name=label).click()
            assert download.value.failure() is None
    assert download.value.suggested_filename == "scenario.json"
    assert dc.load_scenario(download.value.path()).name == "California and Utah"
