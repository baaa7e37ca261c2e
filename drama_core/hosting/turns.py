"""Lets visitors' jobs take turns on the processor."""

import math
import threading
import time


class Turns:
    """A queue whose first few jobs may run. One stuck in a solver for `patience` seconds loses its place."""

    def __init__(self, at_once: int, patience: float = 3.0) -> None:
        self._at_once = at_once
        self._patience = patience
        self._changed = threading.Condition()
        self._began: dict[object, float] = {}  # in order of arrival; infinite while waiting

    def wait(self, job: object, seconds: float) -> bool:
        """Join the queue if not in it, and say whether the job's turn came within `seconds`."""

        def is_due() -> bool:
            overdue = time.monotonic() - self._patience
            return job in [other for other, began in self._began.items() if began > overdue][: self._at_once]

        with self._changed:
            self._began[job] = math.inf
            if due := self._changed.wait_for(is_due, seconds):
                self._began[job] = time.monotonic()
            return due

    def leave(self, job: object) -> None:
        with self._changed:
            if self._began.pop(job, None) is not None:
                self._changed.notify_all()
