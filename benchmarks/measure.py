"""Timing and reporting for the benchmarks."""

import subprocess
import sys
import time
from collections.abc import Callable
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


def in_fresh_process(code: str) -> tuple[float, float]:
    """Seconds and peak megabytes of `code`, run after `import drama_core as dc` (Linux only)."""
    program = (
        f"import math, time, drama_core as dc\nstart = time.perf_counter()\n{code}\n"
        "peak = next(line for line in open('/proc/self/status') if line.startswith('VmHWM'))\n"
        "print(time.perf_counter() - start, int(peak.split()[1]) * 1024 / 1e6)"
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
