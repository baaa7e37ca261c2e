"""Lets a caller watch long work, and stop it by raising from its callback."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watcher: ContextVar[Callable[[bool], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(callback: Callable[[bool], None]) -> Iterator[None]:
    """Call `callback(idle)` at every safe stopping point of the work done inside."""
    token = _watcher.set(callback)
    try:
        yield
    finally:
        _watcher.reset(token)


def tick(idle: bool = False) -> None:
    """Mark a safe stopping point. Long loops call this many times a second, and waits with `idle`."""
    callback = _watcher.get()
    if callback is not None:
        callback(idle)
