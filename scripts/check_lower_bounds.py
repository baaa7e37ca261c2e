"""Install the oldest version that each dependency's declaration admits, and run the core's tests on them.

Arguments go to pytest.
"""

import sys
import tomllib
from collections.abc import Iterable

from packaging.requirements import Requirement

from scripts.environments import ROOT, run_tests

NOT_CORE = ("browser", "cli", "pages", "project")


def declared() -> list[str]:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]


def lowest_pins(requirements: Iterable[str]) -> list[str]:
    parsed = [Requirement(text) for text in requirements]
    lowest = {each.name: part.version for each in parsed for part in each.specifier if part.operator == ">="}
    if unbounded := {each.name for each in parsed} - lowest.keys():
        raise ValueError(f"Declare a lower bound for {', '.join(sorted(unbounded))}.")
    return [f"{name}=={version}" for name, version in lowest.items()]


if __name__ == "__main__":
    ignored = [f"--ignore=tests/{name}" for name in NOT_CORE]
    sys.exit(run_tests("lower-bounds", sys.executable, lowest_pins(declared()), [*ignored, *sys.argv[1:]]))
