"""Compiles every kernel into the archive that ships with the project: `make kernels`."""

import itertools
import multiprocessing
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from numba.core.bytecode import FunctionIdentity
from numba.core.callconv import CPUCallConv

from drama_core._utils import kernel_archive
from drama_core.cli.warm_up_jobs import run_warm_up_jobs


def compile_all() -> None:
    # Numba numbers its symbols from 1 in each process. These must not clash with any that a user compiles.
    FunctionIdentity._unique_ids = itertools.count(10**9)
    # A `raise` would keep the path of its file, and make the archive differ between checkouts.
    CPUCallConv.build_excinfo_struct = lambda self, kind, arguments, loc, func_name: (kind, arguments, None)
    run_warm_up_jobs()


if __name__ == "__main__":
    if not kernel_archive.suits_machine():
        sys.exit(f"The build runs the kernels, so it needs Linux on an {kernel_archive.PROCESSOR} processor.")
    with tempfile.TemporaryDirectory() as cache:
        # Numba reads these when it is imported, so a new process does the work.
        os.environ.update(
            NUMBA_CACHE_DIR=cache,
            NUMBA_CPU_NAME=kernel_archive.PROCESSOR,
            NUMBA_CPU_FEATURES="",
            NUMBA_DISABLE_INTEL_SVML="1",
            PYTHONHASHSEED="0",
        )
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            process.submit(compile_all).result()
        entries = {file.name.rpartition("-")[0]: file.read_bytes() for file in Path(cache).rglob("*.nbc")}
    kernel_archive.write(entries)
    print(f"{len(entries)} entries, {kernel_archive.FILE.stat().st_size / 1e6:.2f} MB")
