import sys

import psutil
import pytest

from benchmarks.harness import ROOT, server
from tests.pages.server.live.clients import visit

DRAMA = (sys.executable, "-m", "drama_core.cli.main")
SETTING = "STREAMLIT_SERVER_MAX_UPLOAD_SIZE"
MB = 10**6


@pytest.fixture(scope="module")
def launched(tmp_path_factory):
    """Started as a user would, with no address. A secret lowers the variable's upload limit."""
    folder = tmp_path_factory.mktemp("host")
    (folder / ".streamlit").mkdir()
    (folder / ".streamlit" / "secrets.toml").write_text(f"{SETTING} = 13\n")
    with server({"PYTHONPATH": str(ROOT), SETTING: "40"}, DRAMA, folder, address=()) as running:
        yield running


def test_the_command_listens_on_this_machine_alone(launched):
    sockets = psutil.Process(launched.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert "this machine only" in launched.output()


def test_a_secret_sets_the_upload_limit(launched):
    with visit(launched.url, "demand") as visitor:
        assert visitor.drawn("file_uploader")[0].max_upload_size_mb == 13
        assert visitor.upload(bytes(33 * MB)) == 413


@pytest.mark.parametrize(
    ("page", "box", "megabytes"),
    [("demand", "orders", 13), ("demand", "saved scenario", 31), ("network", "airline", 10)],
)
def test_the_server_holds_every_box_to_its_limit(launched, page, box, megabytes):
    with visit(launched.url, page) as visitor:
        visitor.open_share_menu().upload(bytes(megabytes * MB + 1), box)
        assert f"up to {megabytes} MB" in visitor.errors()


def test_a_variable_below_a_boxs_own_limit_wins():
    with server({SETTING: "1"}) as app, visit(app.url, "demand") as visitor:
        boxes = visitor.open_share_menu().drawn("file_uploader")
        assert [box.max_upload_size_mb for box in boxes] == [13, 1, 1]
        assert visitor.upload(bytes(14 * MB)) == 413
