import os
import subprocess
import sys

import pytest

from drama_core._utils import kernel_archive
from tests.locations import ROOT

# Ends at the first kernel that must be compiled, and not a minute later.
WARM_UP = """
import os
from numba.core import dispatcher
from drama_core._utils.compiled import uncompiled_kernels
from drama_core.cli.warm_up_jobs import run_warm_up_jobs

def refuse(self, *_):
    print(self.py_func.__name__, flush=True)
    os._exit(0)

dispatcher._FunctionCompiler.compile = refuse
run_warm_up_jobs()
print(*uncompiled_kernels())
"""
V3 = ",".join(f"+{name}" for name in kernel_archive.FEATURES.split())
LINUX = "x86_64-unknown-linux-gnu"

suited = pytest.mark.skipif(not kernel_archive.suits_machine(), reason="No archive can serve this machine.")


def printed(code, **settings):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, cwd=ROOT, env=environment | settings, text=True).split()


@suited
def test_the_archive_holds_every_kernel_as_it_now_is(tmp_path):
    requirements = (ROOT / "requirements.txt").read_text()
    if not all(f"\n{pin};" in requirements for pin in kernel_archive.VERSIONS.split()):
        pytest.skip("The archive is for the Numba and llvmlite in requirements.txt.")
    lacking = printed(WARM_UP, NUMBA_CACHE_DIR=str(tmp_path))
    assert not lacking, "Run `make kernels`. A new kernel first needs a job in cli/warm_up_jobs.py."


@suited
@pytest.mark.parametrize(
    ("platform", "features", "suits"),
    [
        (LINUX, f"{V3},+avx512f", True),
        (LINUX, V3.replace("+avx,", "-avx,"), False),
        (LINUX, V3.replace("+bmi2", "-bmi2"), False),
        (LINUX, "", False),
        ("aarch64-unknown-linux-gnu", V3, False),
        ("x86_64-apple-darwin23", V3, False),
        ("x86_64-pc-windows-msvc", V3, False),
    ],
)
def test_the_platform_and_every_feature_are_needed(monkeypatch, platform, features, suits):
    monkeypatch.setattr(kernel_archive, "target", lambda: (platform, "haswell", features))
    assert kernel_archive.suits_machine() == suits


def test_kernels_are_plain_python_when_numba_is_switched_off():
    code = (
        "from drama_core._utils import compiled, randomness\n"
        "print(type(randomness.uniform).__name__, *compiled.uncompiled_kernels())"
    )
    assert printed(code, NUMBA_DISABLE_JIT="1") == ["function"]
