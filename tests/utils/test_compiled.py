import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.core import config

from drama_core._utils import compiled, kernel_archive
from tests.locations import ROOT

HEAD = "from drama_core._utils.compiled import kernel\n"
PAIR = "from typing import NamedTuple\nclass Pair(NamedTuple):\n    {}: int\n    {}: int\n"
SOURCES = {
    "limits": "import numpy as np\nSCALE = 10\nSHIFT = 0\nWhole = np.int64\n",
    "given": PAIR.format("low", "high"),
    "built": PAIR.format("low", "high"),
    "callee": f"{HEAD}@kernel\ndef inner():\n    return 1\n",
    "caller": f"""{HEAD}import given, limits
from built import Pair
from callee import inner
from limits import SHIFT, Whole
@kernel
def shifted(value, shift=SHIFT):
    return value + shift
@kernel
def outer(pairs):
    return shifted(limits.SCALE * inner()) + pairs[0].low + Pair(100, 200).low + Whole(0.5)
def run():
    return outer((given.Pair(1, 2), 0.0)), sum(outer.stats.cache_hits.values())
""",
}


@pytest.fixture
def project(tmp_path, monkeypatch):
    folder = tmp_path / "project"
    folder.mkdir()
    for name, text in SOURCES.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return folder


def value_and_hits():
    """Imports the project afresh, as a new process would."""
    try:
        return importlib.import_module("caller").run()
    finally:
        for name in SOURCES:
            sys.modules.pop(name, None)


def edit(file, old, new):
    file.write_text(file.read_text().replace(old, new))


def test_a_kernel_is_compiled_again_when_what_it_uses_changes_and_only_then(project):
    assert value_and_hits() == (111, 0)
    assert value_and_hits() == (111, 1)
    swap = ("low: int\n    high", "high: int\n    low")
    for name, change, value in [
        ("callee", ("return 1", "return 2"), 121),
        ("limits", ("SCALE = 10", "SCALE = 30"), 161),
        ("given", swap, 162),
        ("built", swap, 262),
        ("limits", ("SHIFT = 0", "SHIFT = 5"), 267),
        ("limits", ("int64", "float64"), 267.5),
    ]:
        edit(project / f"{name}.py", *change)
        assert value_and_hits() == (value, 0), change
    edit(project / "limits.py", "SHIFT", "UNUSED = 1\nSHIFT")
    assert value_and_hits() == (267.5, 1)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data[:999] + bytes(40) + data[1039:]],
    ids=["emptied", "cut short", "overwritten"],
)
def test_a_damaged_entry_is_compiled_again_and_replaced(project, damage):
    value_and_hits()
    for file in (project / "__pycache__").iterdir():
        file.write_bytes(damage(file.read_bytes()))
    assert value_and_hits() == (111, 0)
    assert value_and_hits() == (111, 1)


def test_a_failed_write_leaves_no_file_and_never_brings_the_old_code_back(project, monkeypatch):
    def replace(draft, entry, replace=os.replace):
        if str(entry).endswith(".nbc"):
            raise OSError("No space left on device")
        replace(draft, entry)

    value_and_hits()
    entries = set((project / "__pycache__").iterdir())
    edit(project / "caller.py", "100, 200", "300, 400")
    with monkeypatch.context() as full_disk:
        full_disk.setattr(os, "replace", replace)
        assert value_and_hits() == (311, 0)
    assert set((project / "__pycache__").iterdir()) == entries
    assert value_and_hits() == (311, 0)


def test_checkouts_share_the_entries_in_numbas_cache_folder(project, tmp_path, monkeypatch):
    shared = str(tmp_path / "shared")
    monkeypatch.setattr(numba.config, "CACHE_DIR", shared)
    assert value_and_hits() == (111, 0)
    other = shutil.copytree(project, tmp_path / "elsewhere", copy_function=shutil.copy)
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": shared}
    command = [sys.executable, "-c", "import caller; print(*caller.run())"]
    assert subprocess.check_output(command, cwd=other, env=environment).split() == [b"111", b"1"]
    assert len(list(Path(shared).rglob("*.nb?"))) == 3


@pytest.fixture
def archive(project, tmp_path, monkeypatch):
    """The project's kernels are in an archive, and in no cache."""
    if not kernel_archive.suits_machine():
        pytest.skip("No archive can serve this machine.")
    monkeypatch.setattr(kernel_archive, "FILE", tmp_path / "kernels.zip")
    value_and_hits()
    files = (project / "__pycache__").iterdir()
    kernel_archive.write({file.name.rpartition("-")[0]: file.read_bytes() for file in files})
    shutil.rmtree(project / "__pycache__")
    return kernel_archive.FILE


def test_the_archive_serves_any_line_endings_and_an_edited_kernel_calls_archived_ones(project, archive):
    for file in project.glob("*.py"):
        file.write_text(file.read_text(), newline="\r\n")
    assert value_and_hits() == (111, 1)
    edit(project / "caller.py", "100, 200", "300, 400")
    assert value_and_hits() == (311, 0)
    assert {file.name.split("-")[0] for file in project.rglob("*.nbc")} == {"outer", "shifted"}


def test_the_archive_serves_no_other_compiler_or_settings(archive, monkeypatch):
    assert len(kernel_archive.names()) == 3
    for owner, name, value in [
        (kernel_archive, "VERSIONS", "numba==0.1 llvmlite==0.1"),
        (kernel_archive, "PYTHONS", ()),
        (sys, "abiflags", "t"),
        (config, "CPU_NAME", "generic"),
        (config, "CPU_FEATURES", ""),
        (config, "BOUNDSCHECK", 1),
        (config, "OPT", 1),
    ]:
        with monkeypatch.context() as changed:
            changed.setattr(owner, name, value)
            assert kernel_archive.names() == [], name


@pytest.mark.parametrize("part", ["entry", "directory"])
def test_damage_to_the_archive_is_a_miss(archive, part):
    data = archive.read_bytes()
    start = data.index(b"outer-") + 500
    archive.write_bytes(data[:start] + bytes(40) + data[start + 40 :] if part == "entry" else data[:start])
    assert value_and_hits() == (111, 0)
    assert value_and_hits() == (111, 1)


def test_a_kernel_is_uncompiled_until_the_archive_or_the_cache_has_it(project, archive, monkeypatch):
    edit(project / "caller.py", "100, 200", "300, 400")
    monkeypatch.setattr(compiled, "_caches", set())
    importlib.import_module("caller")
    assert [name.split("-")[0] for name in compiled.uncompiled_kernels()] == ["outer", "shifted"]
    value_and_hits()
    assert compiled.uncompiled_kernels() == []


def test_the_archive_needs_no_writable_folder(project, archive, monkeypatch):
    def refuse(function):
        raise RuntimeError("no locator available")

    monkeypatch.setattr(compiled.caching, "FunctionCache", refuse)
    assert value_and_hits() == (111, 1)
    edit(project / "callee.py", "return 1", "return 2")
    assert value_and_hits() == (121, 0)
