import shutil

import psutil

from benchmarks.harness import ROOT, server
from tests.pages.server.live.clients import visit


def test_a_cold_server_compiles_in_its_own_process_and_after_an_update_says_to_restart(tmp_path):
    for name in ("drama_core", "pages", ".streamlit"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.nb[ic]"))
    shutil.copy(ROOT / "app.py", tmp_path)
    (tmp_path / "assets").symlink_to(ROOT / "assets")
    with server(folder=tmp_path) as app, visit(app.url, "paper") as visitor:
        assert not visitor.drawn("alert", "updated")
        assert not psutil.Process(app.pid).children()  # a second process would not fit in 690 MB

        with (tmp_path / "drama_core/__init__.py").open("a") as module:
            module.write("BRAND_NEW = 1\n")
        (tmp_path / "pages/play.py").write_text("from drama_core import BRAND_NEW\n")
        assert visitor.run("play").drawn("alert", "Reboot app")
