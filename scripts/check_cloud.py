"""Install what Streamlit Community Cloud does, and run the core's and the pages' tests on it.

Arguments go to pytest. Python 3.14 comes from the PATH, or else from conda-forge by micromamba.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from scripts.environments import FOLDER, run_tests

PYTHON = "3.14"
PACKAGES = ("-r", "requirements.txt", "pyarrow==24.*", "pulp==4.*")
LEFT_OUT = ("browser", "cli", "pages/server/live", "project")  # they need Chromium or the development tools


def find_python() -> str | Path:
    found = shutil.which(f"python{PYTHON}")
    # A version manager's shim is on the PATH even where its Python is not in use.
    if found and subprocess.run([found, "--version"], capture_output=True).returncode == 0:
        return found
    folder = FOLDER / f"python{PYTHON}"
    if not (folder / "bin" / "python").exists():
        if not shutil.which("micromamba"):
            sys.exit(f"Put python{PYTHON} on the PATH, or micromamba, which can fetch it.")
        channel = ["--override-channels", "--channel", "conda-forge"]
        subprocess.check_call(["micromamba", "create", "-qy", "-p", folder, *channel, f"python={PYTHON}"])
    return folder / "bin" / "python"


if __name__ == "__main__":
    ignored = [f"--ignore=tests/{name}" for name in LEFT_OUT]
    sys.exit(run_tests("cloud", find_python(), PACKAGES, [*ignored, *sys.argv[1:]]))
