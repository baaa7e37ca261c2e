"""Install from a wheel and from a git URL into fresh environments, and use each from outside the checkout."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import ROOT, browser, new_page, server, settle

ROUTES = (
    "design",
    "",
    "demand",
    "sample_path",
    "regret",
    "why",
    "what_if",
    "fulfillment",
    "backtest",
    "route",
    "network",
    "play",
    "paper",
)
IMPORT = (
    "import drama_core as dc; assert 'site-packages' in dc.__file__; "
    "from drama_core._utils.kernel_archive import FILE; assert FILE.exists(); "
    "print(len(dc.sample_demand('california-utah').table))"
)


def run(*command: str | Path, folder: Path) -> str:
    return subprocess.check_output(command, cwd=folder, text=True)


def check(requirement: str, folder: Path, routes: tuple[str, ...]) -> None:
    folder.mkdir()
    run(sys.executable, "-m", "venv", "env", folder=folder)
    python, drama = folder / "env/bin/python", folder / "env/bin/drama"
    run(python, "-m", "pip", "install", "-q", "--no-compile", requirement, folder=folder)
    assert run(python, "-c", IMPORT, folder=folder).strip() == "2055"
    run(
        drama,
        "regret",
        ROOT / "tests/experiments/scenarios/saved/v1-design.json",
        "-o",
        "out.csv",
        folder=folder,
    )
    assert "exact" in (folder / "out.csv").read_text(encoding="utf-8")
    run(python, "-m", "drama_core.cli.precompile", folder=folder)  # which may outlast the wait for a server
    with server(command=[str(drama)], folder=folder) as app, browser() as chromium:
        page = new_page(chromium)
        outside: list[str] = []
        page.on(
            "request",
            lambda request: (
                None if request.url.startswith((app.url, "data:", "blob:")) else outside.append(request.url)
            ),
        )
        for route in routes:
            page.goto(f"{app.url}/{route}")
            page.wait_for_selector(".js-plotly-plot, .design .curve, .game .stock li")
            settle(page)
            assert page.get_by_test_id("stException").count() == 0, route
        assert not outside, outside
    shutil.rmtree(folder)
    print(f"Installed and working: {requirement}", flush=True)


if __name__ == "__main__":
    os.environ.pop("PYTHONPATH", None)  # the checkout must not stand in for the installed copy
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", scratch, ROOT, folder=scratch)
        check(str(next(scratch.glob("*.whl"))), scratch / "wheel", ROUTES)
        check(f"git+{ROOT.as_uri()}", scratch / "git", ROUTES[:1])
