"""Keeps visitors out of each other's way."""

import math
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from drama_core.progress import tick


class Turns:
    """A queue whose first few jobs may run. One stuck in a solver for `patience` seconds loses its place."""

    def __init__(self, at_once: int, patience: float = 3.0) -> None:
        self._at_once, self._patience, self._changed = at_once, patience, threading.Condition()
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


class Claim:
    """Memory that stays claimed for as long as this object lives."""


class Room:
    """A budget of memory, by estimate."""

    def __init__(self, megabytes: float) -> None:
        self.megabytes, self._claims = megabytes, weakref.WeakKeyDictionary[Claim, float]()
        self._changed = threading.Condition()

    def claim(self, megabytes: float, instead_of: Claim | None = None) -> Claim | None:
        """None if it does not fit now. One claim alone always fits. The caller drops `instead_of`."""
        with self._changed:
            others = [size for claim, size in self._claims.items() if claim is not instead_of]
            if others and sum(others) + megabytes > self.megabytes:
                return None
            claim = Claim()
            self._claims[claim] = megabytes
            return claim

    @contextmanager
    def waiting_for(self, megabytes: float) -> Iterator[None]:
        with_room = self.claim(megabytes)
        while with_room is None:
            tick(idle=True)
            with self._changed:
                self._changed.wait(0.2)
            with_room = self.claim(megabytes)
        try:
            yield
        finally:
            with self._changed:
                del self._claims[with_room]
                self._changed.notify_all()
