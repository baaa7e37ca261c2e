"""Stops `make` before it builds an environment on too old a Python. It must itself run on old ones."""

import sys

OLDEST = (3, 11)

if sys.version_info[:2] < OLDEST:
    needed = ".".join(map(str, OLDEST))
    found = ".".join(map(str, sys.version_info[:2]))
    in_environment = sys.prefix != sys.base_prefix and sys.prefix.endswith(".venv")
    remedy = "Delete the folder .venv, and name" if in_environment else "Name"
    sys.exit(
        f"DRAMA Explorer needs Python {needed} or later, and {sys.executable} is {found}. "
        f"{remedy} a newer one, as in: make run PYTHON=python3.12"
    )
