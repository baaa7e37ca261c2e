import io
import sys
from pathlib import Path

import pytest

from drama_core.cli.main import main
from drama_core.experiments.backtest.example import EXAMPLE_FILE
from drama_core.experiments.scenarios.presets import PLAIN
from drama_core.experiments.scenarios.saving import to_json

BACKTEST = ["backtest", str(EXAMPLE_FILE), "--futures", "2", "--cycle-days", "56", "--product", "Planter"]
ESCAPED = "\\u9700\\u8981"


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["regret", "s.json", "-o", "需要.csv", "--jobs", "1"], 0),
        ([*BACKTEST, "-o", "需要.csv"], 0),
        (["regret", "s.json", "-o", "需要/missing.csv"], 1),
    ],
    ids=["regret", "backtest", "an error"],
)
def test_a_narrow_console_fails_no_command(arguments, status, encoding, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.json").write_bytes(to_json(PLAIN.but(policies=("CE",), longest=100)))
    console = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setattr(sys, "stderr", console)
    assert main(arguments) == status
    printed = console.buffer.getvalue().decode(encoding)
    assert ESCAPED in printed
    assert Path("需要.csv").exists() == (status == 0)
    assert arguments[0] != "backtest" or (" - " if encoding == "ascii" else " – ") in printed
