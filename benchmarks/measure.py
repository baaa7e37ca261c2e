"""Timing and reporting for the benchmarks."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Value = TypeVar("Value")


def timed(work: Callable[[], Value], repeats: int = 1) -> tuple[float, Value]:
    """The median time of `work`, and its result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[repeats // 2], result


def peak_megabytes(process: int | str = "self") -> float:
    """A process's highest resident memory so far (Linux only)."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def in_fresh_process(code: str) -> tuple[float, float]:
    """Seconds and peak megabytes of `code`, run after `import drama_core as dc`."""
    program = (
        "import math, time, drama_core as dc\nfrom benchmarks.measure import peak_megabytes\n"
        f"start = time.perf_counter()\n{code}\nprint(time.perf_counter() - start, peak_megabytes())"
    )
    seconds, megabytes = subprocess.check_output([sys.executable, "-c", program], text=True).split()[-2:]
    return float(seconds), float(megabytes)


def report(what: str, found: float, target: float, unit: str, at_least: bool = False) -> bool:
    met = found >= target if at_least else found <= target
    bound = "at least" if at_least else "at most"
    print(
        f"{'met   ' if met else 'MISSED'} {what}: {found:,.4g}{unit} ({bound} {target:,g}{unit})", flush=True
    )
    return met
