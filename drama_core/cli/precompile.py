"""Compiles the kernels before the app starts, unless they are in the archive or the cache."""

import sys

from drama_core._utils.compiled import uncompiled_kernels
from drama_core.cli.warm_up_jobs import run_warm_up_jobs


def precompile() -> None:
    if uncompiled_kernels():
        print("Compiling the simulator, once. This takes a minute or two.", file=sys.stderr, flush=True)
        run_warm_up_jobs()


if __name__ == "__main__":
    precompile()
