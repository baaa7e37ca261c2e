"""Lets a caller watch long work, and stop it by raising from its callback."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

_watcher: ContextVar[Callable[[bool], None] | None] = ContextVar("watcher", default=None)
_weigher: ContextVar[Callable[[str, float], None] | None] = ContextVar("weigher", default=None)
_charged: ContextVar[float] = ContextVar("charged", default=0.0)


class _Stop(BaseException):
    """Carries a callback's error past every handler, up to the block that set the callback."""


@contextmanager
def _set(variable: ContextVar[Any], callback: Callable[..., None]) -> Iterator[None]:
    token = variable.set(callback)
    try:
        yield
    except _Stop as stop:
        raise stop.args[0] from None
    finally:
        variable.reset(token)


def watching(callback: Callable[[bool], None]) -> AbstractContextManager[None]:
    """Call `callback(idle)` at every safe stopping point of the work done inside."""
    return _set(_watcher, callback)


def weighing(callback: Callable[[str, float], None]) -> AbstractContextManager[None]:
    """Call `callback(purpose, megabytes)` whenever the work done inside learns what memory it needs."""
    return _set(_weigher, callback)


def tick(idle: bool = False) -> None:
    """Mark a safe stopping point. Long loops call this many times a second, and waits with `idle`."""
    callback = _watcher.get()
    if callback is not None:
        _call(callback, idle)


def need(purpose: str, size: float) -> None:
    """Announce `size` bytes that no estimate could foresee. It replaces the last figure for `purpose`."""
    callback = _weigher.get()
    if callback is not None:
        _call(callback, purpose, size / 1e6)


def charge(seconds: float) -> None:
    """Count processor time that another process spent for this thread."""
    _charged.set(_charged.get() + seconds)


def processor_seconds() -> float:
    """The processor time of this thread, with what was charged to it."""
    return time.thread_time() + _charged.get()


def _call(callback: Callable[..., None], *arguments: object) -> None:
    try:
        callback(*arguments)
    except Exception as error:
        raise _Stop(error) from None
