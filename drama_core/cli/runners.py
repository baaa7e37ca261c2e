"""Runs tasks here, on all cores, or on a Dask cluster. A task's numbers do not depend on where."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from itertools import islice

from drama_core import __version__
from drama_core._utils.cores import allowed_workers
from drama_core._utils.errors import InputError
from drama_core.cli.packing import Packer, unpack
from drama_core.experiments.tasks import Result, Task

Finished = Generator[tuple[str, Result], None, None]
CONNECT_SECONDS = 15
TASKS_AHEAD = 2000

_worker_sources: list[bytes] = []


def on_cores(tasks: Sequence[Task], jobs: int) -> Finished:
    if jobs == 1 or len(tasks) <= 1:
        yield from ((task.key, task.run()) for task in tasks)
        return
    packer = Packer(tasks)
    workers = allowed_workers(min(jobs, len(tasks)))
    pool = ProcessPoolExecutor(
        workers, multiprocessing.get_context("spawn"), _start_worker, (packer.sources,)
    )
    before = set(multiprocessing.active_children())
    try:
        for future in as_completed([pool.submit(_run_in_pool, *packer.pack(task)) for task in tasks]):
            yield future.result()
    except BaseException:
        for worker in set(multiprocessing.active_children()) - before:
            worker.kill()
        raise
    finally:
        pool.shutdown()


def _run_in_pool(packed: bytes, source_number: int) -> tuple[str, Result]:
    return run_packed(__version__, packed, _worker_sources[source_number])


def _start_worker(sources: list[bytes]) -> None:
    """Leave Ctrl-C to the parent, and end with it however it ends."""

    def follow_parent() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    _worker_sources.extend(sources)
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
        waiting = iter(tasks)
        running = distributed.as_completed()
        packer = Packer(tasks)
        # As tasks, not scattered: the scheduler can then replace a lost copy, and needs no worker yet.
        sources = [client.submit(bytes, source, pure=False) for source in packer.sources]

        def submit(count: int) -> None:
            for task in islice(waiting, count):
                packed, source_number = packer.pack(task)
                running.add(
                    client.submit(run_packed, __version__, packed, sources[source_number], pure=False)
                )

        submit(TASKS_AHEAD)
        for future in running:
            yield future.result()
            future.release()
            submit(1)


def run_packed(version: str, packed: bytes, source: bytes) -> tuple[str, Result]:
    if version != __version__:
        raise InputError(
            f"A worker has DRAMA Explorer {__version__}, not {version}. Install the same on all."
        )
    task = unpack(packed, source)
    return task.key, task.run()
