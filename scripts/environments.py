"""Runs tests on other versions than the usual ones, in environments that are kept inside .venv."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
TEST_TOOLS = ("pytest", "pytest-xdist", "xlwt")


def run_tests(name: str, base_python: str | Path, packages: Sequence[str], options: Sequence[str]) -> int:
    """`packages` go to pip, and `options` to pytest."""
    python = FOLDER / name / "bin" / "python"
    if not python.exists():
        subprocess.check_call([base_python, "-m", "venv", FOLDER / name])
    print(f"Testing with {base_python} and", *packages, flush=True)
    install = ["install", "-q", "--no-compile", "--only-binary", ":all:"]
    subprocess.check_call([python, "-m", "pip", *install, *packages, *TEST_TOOLS], cwd=ROOT)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(FOLDER / name / "numba-cache")}
    return subprocess.call([python, "-m", "pytest", "-q", *options], cwd=ROOT, env=environment)
