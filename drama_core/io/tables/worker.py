"""Reads a file with a library, in a process of its own that is capped in memory and time.

Calamine and pyarrow allocate whatever a file asks for, have no stopping point, and can abort on a damaged
file. The file goes in and its rows come back through pipes, so nothing touches the disk.
"""

import marshal
import os
import subprocess
import sys
import zlib
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from drama_core._utils.errors import InputError
from drama_core._utils.progress import charge, need, tick
from drama_core.io.tables import sheet as limits
from drama_core.io.tables.archives import ZIP, open_zip
from drama_core.io.tables.sheet import Row, Sheet, SizeBudget
from drama_core.io.tables.worker_main import TOO_MANY_ROWS, TOO_MUCH_TEXT

FREE_MEMORY, MEMORY_PER_BYTE = 200_000_000, 20  # bytes, and so many more for each byte of the file
FREE_SECONDS, SECONDS_PER_BYTE = 20, 5e-6
POLL_SECONDS = 0.01

# A bare stand-in for the top package, whose __init__ would import the whole library. A child of
# multiprocessing would not do either: it runs the app's script again.
_START = """
import sys, types
sys.path[:] = {path!a}
package = sys.modules["drama_core"] = types.ModuleType("drama_core")
package.__path__ = [{folder!a}]
from drama_core.io.tables.worker_main import main
main{arguments!a}
"""
_REMEDY = "Keep only the rows and columns you need, or save it as CSV."


def workbook_sheets(data: bytes, max_rows: int) -> list[Sheet]:
    """The sheets of an xls, xlsb or ods workbook."""
    if data.startswith(ZIP):
        with limits.refusing_damage("workbook"):
            open_zip(data, "workbook")
    sheets = _sheets(data, max_rows, "python_calamine", "workbook")
    limits.check_count(len(sheets), limits.MAX_LISTED, "sheets")
    if not sheets:
        raise InputError("The workbook has no sheet of cells. Save the table as xlsx or CSV.")
    return sheets


def parquet_sheets(data: bytes, max_rows: int) -> list[Sheet]:
    return _sheets(data, max_rows, "pyarrow.parquet", "Parquet file")


def _sheets(data: bytes, max_rows: int, library: str, kind: str) -> list[Sheet]:
    limits.check_unpacked(len(data), len(data), kind)
    budget = SizeBudget(len(data))
    spare = limits.SPARE_LINES if kind == "workbook" else 0  # Parquet has no titles
    exit_code, output = _run(data, kind, (library, max_rows + spare, budget.most))
    need("worker", len(output))
    if exit_code == TOO_MANY_ROWS:
        limits.refuse_too_many_rows(max_rows)
    if exit_code == TOO_MUCH_TEXT:
        limits.refuse_expansion(kind)
    if exit_code:
        raise limits.damaged(kind)
    return [
        Sheet(name, partial(_rows, batches), budget, stated_rows=rows, hidden=is_hidden)
        for name, is_hidden, rows, batches in marshal.loads(output)
    ]


def _rows(batches: list[bytes]) -> Iterator[Row]:
    for batch in batches:
        yield from marshal.loads(zlib.decompress(batch))


def _run(data: bytes, kind: str, arguments: tuple[Any, ...]) -> tuple[int, bytes]:
    """The worker's exit code and output. However this ends, the worker has ended too."""
    tick()
    folder = str(Path(__file__).parents[2])
    script = _START.format(path=list(map(str, sys.path)), folder=folder, arguments=arguments)
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", script],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,  # a library's message may quote the file
        env=os.environ | {"ARROW_DEFAULT_MEMORY_POOL": "system"},  # the default pool keeps what is freed
    )
    with process, ThreadPoolExecutor(1) as thread:
        try:
            assert process.stdout is not None
            # On Windows, a virtual environment's python is a launcher, and the worker is its child.
            worker_id = process.stdout.readline().strip()
            if not worker_id.isdigit():
                raise InputError(f"The reader of this {kind} could not start. Save the table as xlsx or CSV.")
            worker = psutil.Process(int(worker_id))
            memory_at_rest = worker.memory_info().rss
            exchange = thread.submit(process.communicate, data)
            with suppress(psutil.NoSuchProcess, psutil.AccessDenied):  # it has just ended
                _watch(worker, exchange, memory_at_rest, len(data), kind)
            output, _ = exchange.result()
        finally:
            process.kill()
    return process.returncode, output


def _watch(worker: psutil.Process, exchange: Future[Any], memory_at_rest: int, size: int, kind: str) -> None:
    most_memory = FREE_MEMORY + MEMORY_PER_BYTE * size
    most_seconds = FREE_SECONDS + SECONDS_PER_BYTE * size
    seconds = 0.0
    while wait([exchange], POLL_SECONDS).not_done:
        # The caller may wait for its turn or for memory below, and the worker must not grow meanwhile.
        worker.suspend()
        memory = max(worker.memory_info().rss - memory_at_rest, 0)
        seconds_before, seconds = seconds, sum(worker.cpu_times()[:2])
        if memory > most_memory:
            raise InputError(
                f"The {kind} needs over {most_memory / 1e6:,.0f} MB of memory to read. {_REMEDY}"
            )
        if seconds > most_seconds:
            raise InputError(f"The {kind} takes over {most_seconds:,.0f} seconds to read. {_REMEDY}")
        charge(seconds - seconds_before)
        need("worker", memory)
        tick()
        worker.resume()
