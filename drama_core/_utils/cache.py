"""The one owner of cached results.

Every cache that may hold something made from a visitor's data is created here, so `clear_caches` reaches
them all. `functools.cache` is for bundled data alone.
"""

import functools
import hashlib
import pickle
import threading
import weakref
from collections.abc import Callable
from typing import Any, TypeVar, cast

import msgspec
from cachetools import LRUCache

from drama_core._utils.precomputed import PrecomputedResults
from drama_core._utils.progress import tick

Value = TypeVar("Value")
Function = TypeVar("Function", bound=Callable[..., Any])
ENTRY_OVERHEAD = 400  # bytes that the key and the bookkeeping take

_caches: weakref.WeakSet[Any] = weakref.WeakSet()


def cached(maxsize: int) -> Callable[[Function], Function]:
    """Like `functools.lru_cache`, but emptied by `clear_caches`."""

    def decorate(function: Function) -> Function:
        with_cache = functools.lru_cache(maxsize)(function)  # noqa: TID251
        _caches.add(with_cache)
        return cast(Function, with_cache)

    return decorate


def clear_caches() -> None:
    """Forget every computed result. Precomputed ones stay."""
    for cache in list(_caches):
        cache.cache_clear()


def digest(*content: Any) -> str:
    """A key that depends on all of `content`."""
    return hashlib.sha256(msgspec.msgpack.encode(content)).hexdigest()


class ResultCache:
    """A cache bounded in bytes, safe to share between threads.

    Values are kept pickled: their size is then known, and no reader can alter another's copy.
    Whatever is `precomputed` is never computed.
    """

    def __init__(self, megabytes: float, precomputed: PrecomputedResults | None = None) -> None:
        self._precomputed = precomputed
        self._kept: LRUCache[str, bytes] = LRUCache(megabytes * 1e6, lambda data: len(data) + ENTRY_OVERHEAD)
        self._running: dict[str, threading.Event] = {}
        self._lock = threading.Lock()
        _caches.add(self)

    def cache_clear(self) -> None:
        with self._lock:
            self._kept.clear()

    def __contains__(self, key: str) -> bool:
        with self._lock:
            return key in self._kept or (self._precomputed is not None and key in self._precomputed.keys)

    def peek(self, key: str) -> Any:
        with self._lock:
            data = self._kept.get(key)
        return self._stored(key) if data is None else pickle.loads(data)

    def _stored(self, key: str) -> Any:
        """A precomputed result is slow to read, so it is then kept like any other."""
        value = None if self._precomputed is None else self._precomputed.get(key)
        return None if value is None else self._keep(key, value)

    def _keep(self, key: str, value: Value) -> Value:
        data = pickle.dumps(value)
        if len(data) < self._kept.maxsize / 2:
            with self._lock:
                self._kept[key] = data
        return value

    def kept_keys(self) -> list[str]:
        with self._lock:
            return list(self._kept)

    def get(self, key: str, compute: Callable[[], Value]) -> Value:
        """The kept value, or `compute()`. Threads that want the same value share one computation."""
        while True:
            with self._lock:
                data, other = self._kept.get(key), self._running.get(key)
                if data is None and other is None:
                    self._running[key] = threading.Event()
                    break
            if data is not None:
                return pickle.loads(data)
            while other is not None and not other.is_set():
                tick(idle=True)
                other.wait(0.1)
        try:
            stored = self._stored(key)
            return self._keep(key, compute()) if stored is None else stored
        finally:
            with self._lock:
                self._running.pop(key).set()


def megabytes_of(data: object) -> float:
    """Roughly. A number in a Python tuple takes about four times the room that it does pickled."""
    return (len(data) if isinstance(data, bytes) else 4 * len(pickle.dumps(data))) / 1e6
