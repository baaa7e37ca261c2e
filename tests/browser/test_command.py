"""The Command that Backtest offers, run by an installed `drama`, gives the page's numbers."""

import os
import shlex
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.harness import ROOT, answered, settle
from drama_core.experiments.backtest.example import EXAMPLE_FILE
from tests.browser.menus import download

NAME = "my orders.csv"


@pytest.fixture
def installed(tmp_path):
    """Runs a line with the `drama` of a wheel that is built here. Its dependencies are this Python's."""
    target = tmp_path / "installed"
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile"]
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", *offline, "-t", target, ROOT], check=True)
    for compiled in ROOT.glob("drama_core/**/__pycache__/*.nbc"):  # only to save time
        copy = target / compiled.relative_to(ROOT)
        copy.parent.mkdir(exist_ok=True)
        shutil.copy(compiled, copy)

    def run(line):
        program, *arguments = shlex.split(line)
        command = [shutil.which(program, path=target / "bin"), *arguments]
        environment = os.environ | {"PYTHONPATH": str(target), "PYTHONUTF8": "1"}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")

    return run


def test_the_copied_command_gives_the_pages_numbers(app, tab, installed, tmp_path):
    log = pd.read_csv(EXAMPLE_FILE, dtype=str, nrows=2400)
    log.loc[::7, "product"] = [f"Rare {row}" for row in log.index[::7]]
    log.to_csv(tmp_path / NAME, index=False)
    page = tab(f"{app}/backtest", permissions=["clipboard-read", "clipboard-write"])
    page.locator("input[type=file]").first.set_input_files(tmp_path / NAME)
    answer = page.locator(".st-key-answer")
    expect(answer).to_contain_text(NAME)
    for site in ("Reno, NV", "Newark, NJ"):
        page.get_by_role("combobox", name="Warehouses").click()
        page.keyboard.type(site)
        with answered(page):
            page.keyboard.press("Enter")
        page.keyboard.press("Escape")
    days = page.get_by_role("spinbutton", name="Cycle days")
    days.fill("14")
    with answered(page):
        days.press("Enter")
    page.get_by_role("combobox", name="Stock").click()
    with answered(page):
        page.get_by_role("option", name="A stock for each product").click()

    on_the_page = pd.read_csv(download(page, "Cycles (CSV)").path())
    suggested = pd.read_csv(download(page, "Next stock (CSV)").path())
    assert suggested["name"].iloc[-1] == "All others, pooled"
    page.get_by_role("button", name="Download").first.click()
    with answered(page):
        page.get_by_text("Command", exact=True).click()
    code = page.get_by_test_id("stCode")
    code.hover()
    code.get_by_role("button", name="Copy").click()
    settle(page)
    line = page.evaluate("navigator.clipboard.readText()")
    assert "--by=product" in line and "Newark" in line

    printed = installed(line).splitlines()
    expect(answer).to_contain_text(printed[0])
    assert "never shipped" in printed[1]
    expect(page.locator(".st-key-slide")).to_contain_text(printed[1])
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "my orders-backtest.csv"), on_the_page)
