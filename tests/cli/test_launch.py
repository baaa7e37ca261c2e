import os
import shutil
import subprocess
import tomllib

import pytest

from drama_core._utils.locations import APP_FOLDER
from drama_core.cli import address
from drama_core.cli.main import main
from pages.ui.server import setup


@pytest.fixture
def launch(monkeypatch):
    """Runs the command without starting anything, and gives the options that Streamlit would get."""
    commands = []
    monkeypatch.delenv("STREAMLIT_SERVER_ADDRESS", raising=False)
    monkeypatch.setattr("drama_core.cli.launch.precompile", lambda: None)
    monkeypatch.setattr(os, "execve", lambda *arguments: None)
    monkeypatch.setattr(subprocess, "call", lambda command, env: commands.append(command))

    def run(*options):
        main(options)
        return " ".join(commands[0][6:])

    return run


@pytest.mark.parametrize(
    ("options", "listening", "wide"),
    [
        ([], "127.0.0.1", False),
        (["--server.port", "8600"], "127.0.0.1", False),
        (["--server.address", "localhost"], "localhost", False),
        (["--server.address=::1"], "::1", False),
        (["--server.address", "0.0.0.0"], "0.0.0.0", True),
        (["--server.address=::"], "::", True),
        (["--server.address="], "", True),
        (["--server.address", "127.0.0.1", "--server.address", "lectern.example"], "lectern.example", True),
    ],
)
def test_only_a_start_that_asks_is_wide_and_it_says_so(launch, capsys, options, listening, wide):
    passed = launch(*options)
    assert passed.startswith(f"--server.address {listening}") and passed.endswith(" ".join(options))
    assert ("open to other machines" in capsys.readouterr().err) == wide


def test_the_variable_asks_too_and_the_printed_address_follows(launch, monkeypatch, capsys):
    monkeypatch.setenv("STREAMLIT_SERVER_ADDRESS", "lectern.example")
    assert launch() == "--server.address lectern.example --browser.serverAddress lectern.example"
    assert "listens on lectern.example" in capsys.readouterr().err


def test_plain_streamlit_leaves_the_address_to_its_host_and_says_so(monkeypatch, capsys):
    config = tomllib.loads((APP_FOLDER / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    assert "address" not in config["server"]
    monkeypatch.delenv(address.ANNOUNCED, raising=False)
    monkeypatch.setattr(setup.st, "get_option", lambda name: None)
    setup.announce_wide_address()
    assert "every network interface" in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("make"), reason="Needs make.")
def test_make_run_starts_the_app_through_the_command():
    dry_run = ["make", "-n", "--no-print-directory", "run", "OPTIONS=--server.port 8600"]
    steps = subprocess.check_output(dry_run, cwd=APP_FOLDER, text=True)
    assert steps.strip().endswith("-m drama_core.cli.main --server.port 8600")
