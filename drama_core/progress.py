"""Lets a caller watch long work, and stop it by raising from its callback."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watcher: ContextVar[Callable[[], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(callback: Callable[[], None]) -> Iterator[None]:
    """Call `callback` at every safe stopping point of the work done inside."""
    token = _watcher.set(callback)
    try:
        yield
    finally:
        _watcher.reset(token)


def tick() -> None:
    """Mark a safe stopping point. Long loops call this many times a second."""
    callback = _watcher.get()
    if callback is not None:
        callback()
