import os
import pickle
import subprocess
import sys

import numba

from drama_core._utils.compiled import _CacheFile
from tests.locations import ROOT

HEAD = "from drama_core._utils.compiled import kernel\n"
CALLER = f"""{HEAD}from callee import inner
from limits import SCALE
@kernel
def outer():
    return SCALE * inner()
"""
REPORT = "from caller import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


def test_a_kernel_is_compiled_again_when_what_it_uses_changes_and_only_then(tmp_path):
    def value_and_cache_hits(inner, scale):
        (tmp_path / "caller.py").write_text(CALLER)
        (tmp_path / "callee.py").write_text(f"{HEAD}@kernel\ndef inner():\n    return {inner}\n")
        (tmp_path / "limits.py").write_text(f"SCALE = {scale}\n")
        environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}
        return subprocess.check_output([sys.executable, "-c", REPORT], cwd=tmp_path, env=environment).split()

    assert value_and_cache_hits(1, 10) == [b"10", b"0"]
    assert value_and_cache_hits(2, 10) == [b"20", b"0"]
    assert value_and_cache_hits(2, 10) == [b"20", b"1"]
    assert value_and_cache_hits(2, 30) == [b"60", b"0"]


def test_an_index_that_names_a_renamed_class_is_only_stale(tmp_path):
    index = _CacheFile(tmp_path, "kernel", "stamp")
    with (tmp_path / "kernel.nbi").open("wb") as file:
        pickle.dump(numba.__version__, file)
        file.write(b"cdrama_core\nRenamedSince\n.")
    assert index.load("key") is None
