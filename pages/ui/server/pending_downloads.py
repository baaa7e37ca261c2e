"""Files that have been made for a visitor, and wait for the browser to fetch them."""

import math
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

# A browser asks for a file twice, so the first request does not end its stay.
KEPT_SECONDS = 60.0
KEPT_AFTER_FETCH_SECONDS = 10.0
# The same, when room is short.
CROWDED_SECONDS = 15.0
FETCHED_SECONDS = 3.0
MADE_AT_ONCE = 2


@dataclass(frozen=True)
class File:
    name: str | None
    media_type: str
    content: bytes


@dataclass
class _Entry:
    file: File
    made: float
    fetched: float = math.inf

    def is_expired(self, now: float) -> bool:
        return now > min(self.made + KEPT_SECONDS, self.fetched + KEPT_AFTER_FETCH_SECONDS)

    def is_dispensable(self, now: float) -> bool:
        return now > min(self.made + CROWDED_SECONDS, self.fetched + FETCHED_SECONDS)


class PendingDownloads:
    """Holds at most `megabytes` and the files being made. Further files wait their turn."""

    def __init__(self, megabytes: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._most_bytes = megabytes * 1e6
        self._clock = clock
        self._entries: dict[str, _Entry] = {}
        self._lock = threading.Lock()
        self._making = threading.Semaphore(MADE_AT_ONCE)

    def add(self, make: Callable[[], File]) -> str:
        """Make a file once there is room, and return the token that fetches it."""
        with self._making:
            while not self._free_space():
                time.sleep(0.05)
            file = make()
            # Random, since a name drawn from the content could be guessed, or shared by two visitors.
            token = secrets.token_hex(16)
            with self._lock:
                self._entries[token] = _Entry(file, self._clock())
        return token

    def fetch(self, token: str) -> File | None:
        with self._lock:
            if (entry := self._entries.get(token)) is None:
                return None
            entry.fetched = min(entry.fetched, self._clock())
            return entry.file

    def expire(self) -> None:
        with self._lock:
            now = self._clock()
            self._entries = {token: each for token, each in self._entries.items() if not each.is_expired(now)}

    def _free_space(self) -> bool:
        with self._lock:
            held = sum(len(entry.file.content) for entry in self._entries.values())
            for token, entry in list(self._entries.items()):
                if held >= self._most_bytes and entry.is_dispensable(self._clock()):
                    held -= len(self._entries.pop(token).file.content)
            return held < self._most_bytes
