"""Keeps visitors out of each other's way."""

import threading
import weakref
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from drama_core.progress import tick


class Turns:
    """A queue whose first few jobs may run."""

    def __init__(self, at_once: int) -> None:
        self._at_once, self._queue, self._changed = at_once, deque[object](), threading.Condition()

    def wait(self, job: object, seconds: float) -> bool:
        """Join the queue if not in it, and say whether the job's turn came within `seconds`."""
        with self._changed:
            if job not in self._queue:
                self._queue.append(job)
            return self._changed.wait_for(lambda: self._queue.index(job) < self._at_once, seconds)

    def leave(self, job: object) -> None:
        with self._changed:
            if job in self._queue:
                self._queue.remove(job)
                self._changed.notify_all()


class Claim:
    """Memory that stays claimed for as long as this object lives."""


class Room:
    """A budget of memory, by estimate."""

    def __init__(self, megabytes: float) -> None:
        self.megabytes, self._claims = megabytes, weakref.WeakKeyDictionary[Claim, float]()
        self._changed = threading.Condition()

    def claim(self, megabytes: float) -> Claim | None:
        """None if it does not fit now. One claim alone always fits."""
        with self._changed:
            if self._claims and sum(self._claims.values()) + megabytes > self.megabytes:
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
