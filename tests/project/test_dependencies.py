import ast
import sys

import pytest
from packaging.requirements import Requirement

from scripts.check_lower_bounds import declared, lowest_pins
from tests.locations import ROOT


def test_every_imported_package_is_declared():
    imported = set()
    for file in [*(ROOT / "drama_core").rglob("*.py"), *(ROOT / "pages").rglob("*.py")]:
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                imported.add(node.module)
    packages = {name.split(".")[0] for name in imported} - sys.stdlib_module_names
    names = {Requirement(text).name.replace("-", "_") for text in declared()}
    assert packages - names == {"drama_core", "pages", "distributed"}  # the last is in the dask extra


def test_every_dependency_has_a_lower_bound_to_pin():
    assert len(lowest_pins(declared())) == len({Requirement(text).name for text in declared()})
    assert lowest_pins(["a>=1.2,<2", "a<1.5; os_name == 'nt'"]) == ["a==1.2"]
    with pytest.raises(ValueError, match="lower bound for b"):
        lowest_pins(["a>=1", "b<2"])


@pytest.mark.parametrize(
    ("platform", "machine", "admitted"),
    [
        ("darwin", "x86_64", ["0.62.1"]),
        ("darwin", "arm64", ["0.62.1", "0.63"]),
        ("linux", "x86_64", ["0.62.1", "0.63"]),
    ],
)
def test_numba_is_bounded_and_has_a_wheel_for_intel_macs(platform, machine, admitted):
    versions = ["0.62.1", "0.63", "1.0"]
    for each in map(Requirement, declared()):
        applies = not each.marker or each.marker.evaluate(
            {"sys_platform": platform, "platform_machine": machine}
        )
        if each.name == "numba" and applies:
            versions = list(each.specifier.filter(versions))
    assert versions == admitted
