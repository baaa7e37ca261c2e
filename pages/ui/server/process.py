"""Settings for the whole server process, made when this module is first imported."""

import ctypes
import gc
import sys

import pyarrow as pa

_MMAP_THRESHOLD, _ARENA_MAX = -3, -8
_libc = ctypes.CDLL(None) if sys.platform == "linux" else None


def configure() -> None:
    # Each visitor has a thread. Left alone, glibc and Arrow keep a heap for each and return little.
    pa.set_memory_pool(pa.system_memory_pool())
    if _libc is not None and hasattr(_libc, "mallopt"):
        _libc.mallopt(_ARENA_MAX, 2)
        _libc.mallopt(_MMAP_THRESHOLD, 2 << 20)
    # A compiled loop that returns must wait this long for a thread that is running Python.
    # Windows waits in whole milliseconds, so anything shorter would be 0 and its threads would spin.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0005)
    gc.freeze()  # the imported libraries need not be searched for garbage again


def collect_garbage() -> None:
    """Freezing also catches the sessions of the moment, so this search covers frozen objects too."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    return_memory()


def return_memory() -> None:
    """After a large job, give freed memory back to the system."""
    if _libc is not None and hasattr(_libc, "malloc_trim"):
        _libc.malloc_trim(0)


configure()
