import shutil
import subprocess
import sys

import pytest

from tests.locations import ROOT


@pytest.mark.skipif(not shutil.which("make"), reason="Needs make.")
def test_too_old_a_python_is_refused_before_an_environment_is_made(tmp_path):
    for name in ("Makefile", "requirements.txt"):
        shutil.copy(ROOT / name, tmp_path)
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    (tmp_path / "old.py").write_text(
        "import runpy, sys\nsys.version_info = (3, 9, 2)\nrunpy.run_path(sys.argv[1])\n"
    )
    command = ["make", "run", f"PYTHON={sys.executable} old.py"]
    made = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert made.returncode != 0
    assert "needs Python 3.11 or later" in made.stderr and "is 3.9" in made.stderr
    assert not (tmp_path / ".venv").exists()
