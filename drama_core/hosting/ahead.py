"""Compiles every hot loop into Numba's cache before a visitor needs it.

`make run` does so before it starts the app. Any other server starts a `Compiler` at its first visit.
"""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import numba

from drama_core.hosting.exercises import exercises
from drama_core.sampling.randomness import uniform
from drama_core.support.cores import memory_limit
from drama_core.support.memo import digest

PACKAGE = Path(__file__).resolve().parents[1]
MEGABYTES_FOR_TWO_PROCESSES = 1000
GENTLY = "import os; hasattr(os, 'nice') and os.nice(19)"  # before the imports, which are slow too


def _stamp() -> tuple[Path, str] | None:
    """A file in the cache, and what it says once this code is compiled. None if nothing can be cached."""
    folder = cast(Any, uniform).stats.cache_path
    if folder is None:
        return None
    sources = [(file.name, file.stat().st_mtime) for file in sorted(PACKAGE.rglob("*.py"))]
    return Path(folder, "all_compiled"), digest(sys.version, numba.__version__, sources)


def is_compiled() -> bool:
    with suppress(OSError):
        return (stamp := _stamp()) is not None and stamp[0].read_text() == stamp[1]
    return False


def compile_all(opened: list[str]) -> None:
    """`opened` may grow meanwhile: what its latest page needs goes next."""
    stamp = _stamp()
    waiting = exercises()
    while waiting:
        page = opened[-1] if opened else None
        urgent = [each for each in waiting if each.opening and page in each.pages]
        chosen = (urgent or waiting)[0]
        waiting.remove(chosen)
        chosen.run()
    if stamp is not None:
        stamp[0].write_text(stamp[1])


class Compiler:
    """Works in a process of the lowest priority, since compiling holds the interpreter's lock.

    It makes do with a thread where memory is short, or there is no cache to share.
    """

    def __init__(self) -> None:
        self.opened: list[str] = []
        self.process: subprocess.Popen[bytes] | None = None
        if is_compiled():
            return
        if _stamp() is None or memory_limit() < MEGABYTES_FOR_TWO_PROCESSES:
            threading.Thread(target=compile_all, args=(self.opened,), daemon=True).start()
            return
        command = [sys.executable, "-c", f"{GENTLY}; from {__name__} import serve; serve()"]
        self.process = subprocess.Popen(command, cwd=PACKAGE.parent, stdin=subprocess.PIPE, bufsize=0)
        threading.Thread(target=self.process.wait, daemon=True).start()

    def hurry(self, page: str) -> None:
        if self.opened == [page]:
            return
        self.opened[:] = [page]
        if self.process and self.process.stdin:
            with suppress(OSError):  # it has finished
                self.process.stdin.write(f"{page}\n".encode())


def serve() -> None:
    """The other end of a `Compiler`: reads the names of pages, and ends when the server does."""
    opened: list[str] = []

    def listen() -> None:
        for line in sys.stdin:
            opened.append(line.strip())
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(KeyboardInterrupt):
        compile_all(opened)
    os._exit(0)  # a normal exit would wait for the listener's hold on the input


if __name__ == "__main__" and not is_compiled():
    print("Compiling the simulator, once. This takes up to a minute.", flush=True)
    compile_all([])
