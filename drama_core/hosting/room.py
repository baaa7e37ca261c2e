"""Keeps visitors within one budget of memory."""

import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from drama_core.support.progress import tick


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
