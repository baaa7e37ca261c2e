"""The compiled kernels that ship with the project, and whether this process may run them.

They serve every Python in `PYTHONS` and any NumPy, because a kernel reaches both only through functions
that are looked up when it is loaded: Python's own, and the helpers of the installed Numba.
"""

import sys
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import version

import numba
from numba.core import config
from numba.core.registry import cpu_target

from drama_core._utils.locations import ASSETS

FILE = ASSETS / "kernels.zip"  # `make kernels` rebuilds it
PROCESSOR = "x86-64-v3"
FEATURES = "cx16 sahf popcnt sse3 ssse3 sse4.1 sse4.2 avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave"
PYTHONS = ("cpython-311", "cpython-312", "cpython-313", "cpython-314")
VERSIONS = f"numba=={numba.__version__} llvmlite=={version('llvmlite')}"
# Those of Numba's settings that change the code that it makes.
SETTINGS = (
    "BOUNDSCHECK",
    "DEBUGINFO_DEFAULT",
    "DEBUG_JIT",
    "EXTEND_VARIABLE_LIFETIMES",
    "LOOP_VECTORIZE",
    "OPT",
    "SLP_VECTORIZE",
)


def target() -> tuple[str, str, str]:
    """The platform, the processor and its features, as Numba would compile for them."""
    return cpu_target.target_context.codegen().magic_tuple()


def toolchain() -> str:
    settings = [f"{name}={getattr(config, name)!r}" for name in SETTINGS]
    return " ".join([target()[0], VERSIONS, *settings])


def suits_machine() -> bool:
    """LLVM asks the processor for its features, and reports AVX only if the system supports it too."""
    platform, _, features = target()
    return (
        platform == "x86_64-unknown-linux-gnu"
        and sys.implementation.cache_tag in PYTHONS
        and not sys.abiflags  # free-threaded and debug builds lay their objects out differently
        and config.CPU_NAME is None
        and config.CPU_FEATURES is None
        and {f"+{name}" for name in FEATURES.split()} <= set(features.split(","))
    )


def names() -> list[str]:
    """Empty if the archive is absent or damaged, or was built for something else."""
    with suppress(Exception), zipfile.ZipFile(FILE) as archive:
        if suits_machine() and archive.comment == toolchain().encode():
            return archive.namelist()
    return []


def read(name: str) -> bytes:
    if name not in names():
        raise KeyError(name)
    with zipfile.ZipFile(FILE) as archive:
        return archive.read(name)


def write(entries: Mapping[str, bytes]) -> None:
    with zipfile.ZipFile(FILE, "w") as archive:
        archive.comment = toolchain().encode()
        for name in sorted(entries):
            archive.writestr(zipfile.ZipInfo(name), entries[name])  # with a fixed date
