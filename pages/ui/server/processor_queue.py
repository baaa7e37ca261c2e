"""Lets visitors' jobs take turns on the processor."""

import threading
import time


class ProcessorQueue:
    """Lets a few jobs run at once. One stuck in a solver for `patience` seconds loses its place."""

    def __init__(self, at_once: int, patience: float = 3.0) -> None:
        self._at_once = at_once
        self._patience = patience
        self._changed = threading.Condition()
        self._due: dict[object, float] = {}  # the jobs that wait
        self._began: dict[object, float] = {}  # those that run

    def wait(self, job: object, seconds: float, handicap: float = 0.0) -> bool:
        """Join the queue if not in it, and say whether the job's turn came within `seconds`.

        Jobs that join up to `handicap` seconds later go first.
        """

        def is_due() -> bool:
            overdue = time.monotonic() - self._patience
            free = self._at_once - sum(began > overdue for began in self._began.values())
            return job in sorted(self._due, key=self._due.__getitem__)[: max(free, 0)]

        with self._changed:
            self._began.pop(job, None)
            self._due.setdefault(job, time.monotonic() + handicap)
            if due := self._changed.wait_for(is_due, seconds):
                del self._due[job]
                self._began[job] = time.monotonic()
            return due

    def has_free_place(self) -> bool:
        with self._changed:
            return len(self._due) + len(self._began) < self._at_once

    def leave(self, job: object) -> None:
        with self._changed:
            self._due.pop(job, None)
            self._began.pop(job, None)
            self._changed.notify_all()
