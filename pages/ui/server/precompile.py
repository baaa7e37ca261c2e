"""Compiles every hot loop into Numba's cache before a visitor needs it.

`make run` does so before it starts the app. Any other server does so on a thread, from its first visit.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import numba

import drama_core
from drama_core._utils.cache import digest
from drama_core._utils.randomness import uniform
from pages.ui.server.warm_up_jobs import warm_up_jobs

PACKAGE = Path(drama_core.__file__).parent


def _stamp() -> tuple[Path, str] | None:
    """A file in the cache, and what it says once this code is compiled. None if nothing can be cached."""
    folder = cast(Any, uniform).stats.cache_path
    if folder is None:
        return None
    sources = [file.read_bytes() for file in sorted(PACKAGE.rglob("*.py"))]
    return Path(folder, "all_compiled"), digest(sys.version, numba.__version__, sources)


def is_compiled() -> bool:
    with suppress(OSError):
        return (stamp := _stamp()) is not None and stamp[0].read_text() == stamp[1]
    return False


def compile_all(opened: list[str], pause: Callable[[], object] = lambda: None) -> None:
    """What the last page in `opened` needs goes next, after a `pause`. The list may change meanwhile."""
    stamp = _stamp()
    waiting = warm_up_jobs()
    while waiting:
        pause()
        page = opened[-1] if opened else None
        urgent = [each for each in waiting if each.is_urgent and page in each.pages]
        chosen = (urgent or waiting)[0]
        waiting.remove(chosen)
        chosen.run()
    if stamp is not None:
        stamp[0].write_text(stamp[1])


if __name__ == "__main__" and not is_compiled():
    print("Compiling the simulator, once. This takes up to a minute.", flush=True)
    compile_all([])
