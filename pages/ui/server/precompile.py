"""Compiles hot loops into Numba's cache before a visitor needs them.

`make run` compiles them all before it starts the app. Any other server compiles, on a thread, only those
that the pages open with, because a process keeps the memory that compiling takes.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import drama_core
from drama_core._utils.cache import digest
from drama_core._utils.compiled import TOOLS
from drama_core._utils.randomness import uniform
from pages.ui.server.warm_up_jobs import warm_up_jobs

PACKAGE = Path(drama_core.__file__).parent


def _stamp() -> Path | None:
    """A file that the cache has once this code is compiled. None if nothing can be cached."""
    folder = cast(Any, uniform).stats.cache_path
    sources = [file.read_bytes() for file in sorted(PACKAGE.rglob("*.py"))]
    return None if folder is None else Path(folder, f"all_compiled-{digest(TOOLS, sources)[:20]}")


def is_compiled() -> bool:
    return (stamp := _stamp()) is not None and os.path.exists(stamp)


def compile_all() -> None:
    stamp = _stamp()
    for job in warm_up_jobs():
        job.run()
    if stamp is not None:
        with suppress(OSError):
            stamp.touch()


def compile_urgent(opened: list[str], pause: Callable[[], object]) -> None:
    """What the last page in `opened` needs goes next, after a `pause`. The list may change meanwhile."""
    waiting = [job for job in warm_up_jobs() if job.is_urgent]
    while waiting:
        pause()
        page = opened[-1] if opened else None
        chosen = next((job for job in waiting if page in job.pages), waiting[0])
        waiting.remove(chosen)
        chosen.run()


if __name__ == "__main__" and not is_compiled():
    print("Compiling the simulator, once. This takes up to a minute.", flush=True)
    compile_all()
