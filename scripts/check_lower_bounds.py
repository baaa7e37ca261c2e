"""Install the oldest version that each dependency's declaration admits, and run the core's tests on them.

Arguments go to pytest. The environment is kept inside .venv, so a second run starts at once.
"""

import os
import subprocess
import sys
import tomllib
from collections.abc import Iterable
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv" / "lower-bounds"
TEST_TOOLS = ("pytest", "pytest-xdist", "psutil", "xlwt")
NOT_CORE = ("browser", "cli", "pages", "project")


def declared() -> list[str]:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]


def lowest_pins(requirements: Iterable[str]) -> list[str]:
    parsed = [Requirement(text) for text in requirements]
    lowest = {each.name: part.version for each in parsed for part in each.specifier if part.operator == ">="}
    if unbounded := {each.name for each in parsed} - lowest.keys():
        raise ValueError(f"Declare a lower bound for {', '.join(sorted(unbounded))}.")
    return [f"{name}=={version}" for name, version in lowest.items()]


def main(pytest_options: list[str]) -> int:
    python = FOLDER / "bin" / "python"
    if not python.exists():
        subprocess.check_call([sys.executable, "-m", "venv", FOLDER])
    pins = lowest_pins(declared())
    print("Lower bounds:", *pins, flush=True)
    install = ["install", "-q", "--no-compile", "--only-binary", ":all:"]
    subprocess.check_call([python, "-m", "pip", *install, *pins, *TEST_TOOLS])
    # A cache of its own, or the two versions of Numba would overwrite each other's.
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(FOLDER / "numba-cache")}
    ignored = [f"--ignore=tests/{name}" for name in NOT_CORE]
    return subprocess.call(
        [python, "-m", "pytest", "-q", *ignored, *pytest_options], cwd=ROOT, env=environment
    )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
