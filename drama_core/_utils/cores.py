"""How much can run at once, and how much fits in memory."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

import psutil

from drama_core._utils.errors import InputError

MAX_PATHS = 100_000_000
MOST_THREADS = 256
WINDOWS_MOST_WORKERS = 61  # a process pool there cannot wait on more


def usable_cores() -> int:
    """The cores that this process may use. A container often has fewer than its machine."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return allowed_workers(math.ceil(min(cores, cpu_quota())))


def allowed_workers(wanted: int) -> int:
    return min(wanted, WINDOWS_MOST_WORKERS) if sys.platform == "win32" else wanted


def check_memory(megabytes: float, remedy: str) -> None:
    """Refuse work that this computer could not hold, before any of it is done."""
    if megabytes > (most := psutil.virtual_memory().total / 1e6):
        raise InputError(
            f"This needs about {megabytes / 1e3:,.0f} GB of memory, and the computer has {most / 1e3:,.0f}. "
            + remedy
        )


@cache
def cpu_quota(root: Path = Path("/")) -> float:
    """The tightest limit, in cores, of this process's Linux control groups. Infinite if there is none."""
    quotas = [math.inf]
    for folder in _control_groups(root):
        with suppress(OSError, ValueError):  # no such file, or "max"
            allowed, period = _quota_and_period(folder)
            if allowed > 0 and period > 0:
                quotas.append(allowed / period)
    return min(quotas)


def _quota_and_period(folder: Path) -> list[int]:
    """Version 2 of control groups has both in one file, and version 1 a file for each."""
    names = ["cpu.max"] if (folder / "cpu.max").exists() else ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
    return [int(word) for name in names for word in (folder / name).read_text().split()]


def _control_groups(root: Path) -> Iterator[Path]:
    """A group's limit binds its descendants, and a container may see its own group as the top one."""
    groups = {PurePosixPath("/")}
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                groups |= {PurePosixPath(path), *PurePosixPath(path).parents}
    for mount in ("", "cpu", "cpu,cpuacct"):
        for group in groups:
            yield root / "sys/fs/cgroup" / mount / str(group).lstrip("/")
