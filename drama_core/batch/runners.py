"""Runs tasks here, on all cores, or on a Dask cluster. A task's numbers do not depend on where."""

import logging
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from itertools import islice

from drama_core import __version__
from drama_core.errors import InputError
from drama_core.experiments.tasks import Result, Task

Finished = Generator[tuple[str, Result], None, None]
CONNECT_SECONDS = 15
TASKS_AHEAD = 2000


def on_cores(tasks: Sequence[Task], jobs: int) -> Finished:
    if jobs == 1 or len(tasks) <= 1:
        yield from ((task.key, task.run()) for task in tasks)
        return
    pool = ProcessPoolExecutor(min(jobs, len(tasks)), multiprocessing.get_context("spawn"), _start_worker)
    before = set(multiprocessing.active_children())
    try:
        keys = {pool.submit(task.run): task.key for task in tasks}
        for future in as_completed(keys):
            yield keys[future], future.result()
    except BaseException:
        for worker in set(multiprocessing.active_children()) - before:
            worker.kill()
        raise
    finally:
        pool.shutdown()


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end with it however it ends."""

    def follow_parent() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


def on_cluster(tasks: Sequence[Task], address: str) -> Finished:
    """Dask runs a lost worker's tasks again elsewhere."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install 'dask[distributed]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`."
        ) from None
    with client:
        waiting, running = iter(tasks), distributed.as_completed()

        def submit(count: int) -> None:
            for task in islice(waiting, count):
                # As bytes, because Dask would search a scenario's long tuples for tasks of its own.
                running.add(client.submit(run_packed, __version__, pickle.dumps(task), pure=False))

        submit(TASKS_AHEAD)
        for future in running:
            yield future.result()
            future.release()
            submit(1)


def run_packed(version: str, packed: bytes) -> tuple[str, Result]:
    if version != __version__:
        raise InputError(
            f"A worker has DRAMA Explorer {__version__}, not {version}. Install the same on all."
        )
    task = pickle.loads(packed)
    return task.key, task.run()
