"""Keeps visitors within one budget of memory."""

import math
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from drama_core._utils.progress import tick

BRIEF_SECONDS = 5.0  # most jobs hold their memory for less


class Claim:
    """Memory that stays claimed for as long as this object lives."""

    def __init__(self) -> None:
        self.made = time.monotonic()


class MemoryBudget:
    """A budget of memory, by estimate."""

    def __init__(self, megabytes: float) -> None:
        self.megabytes, self._claims = megabytes, weakref.WeakKeyDictionary[Claim, float]()
        self._changed = threading.Condition()
        self._waiting: dict[object, float] = {}  # megabytes, in order of arrival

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
        claim = self._queue_for(megabytes)
        try:
            yield
        finally:
            with self._changed:
                del self._claims[claim]
                self._changed.notify_all()

    def _queue_for(self, megabytes: float) -> Claim:
        job = object()
        try:
            while True:
                with self._changed:
                    self._waiting[job] = megabytes
                    if self._is_next(job) and (claim := self.claim(megabytes)):
                        return claim
                tick(idle=True)
                with self._changed:
                    self._changed.wait(0.1)
        finally:
            with self._changed:
                del self._waiting[job]
                self._changed.notify_all()

    def _is_next(self, job: object) -> bool:
        """Jobs go in order, or small ones would starve a large one. Any that long jobs keep out is passed."""
        long_ago = time.monotonic() - BRIEF_SECONDS
        lasting = sum(size for claim, size in self._claims.items() if claim.made < long_ago)
        free = self.megabytes - lasting if lasting else math.inf
        hopeful = (each for each, size in self._waiting.items() if size <= free)
        return next(hopeful, None) is job
