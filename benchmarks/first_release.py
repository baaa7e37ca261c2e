"""The first release's source, for the ratios that are measured beside it."""

import compileall
import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMMIT = "682c3a8"


@contextmanager
def released() -> Iterator[Path]:
    packed = subprocess.check_output(["git", "archive", COMMIT], cwd=Path(__file__).resolve().parent.parent)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
        compileall.compile_dir(folder, quiet=1)  # as a checkout that has been run would be
        yield Path(folder)
