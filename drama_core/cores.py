"""How much can run at once."""

import os


def usable_cores() -> int:
    """The cores that this process may use. A container often has fewer than its machine."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
