"""Files that have been made for a visitor, and wait for the browser to fetch them."""

import math
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

KEPT_SECONDS = 60.0
# When room is short. A browser asks for a file twice, so the first request does not end its stay.
CROWDED_SECONDS = 15.0
FETCHED_SECONDS = 3.0
MADE_AT_ONCE = 2


@dataclass(frozen=True)
class File:
    name: str | None
    media_type: str
    content: bytes


@dataclass
class _Stay:
    file: File
    made: float
    fetched: float = math.inf

    def is_dispensable(self, now: float) -> bool:
        return now > min(self.made + CROWDED_SECONDS, self.fetched + FETCHED_SECONDS)


class Outbox:
    """Holds at most `megabytes` and the files being made. Further files wait their turn."""

    def __init__(self, megabytes: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._most_bytes = megabytes * 1e6
        self._clock = clock
        self._stays: dict[str, _Stay] = {}
        self._lock = threading.Lock()
        self._making = threading.Semaphore(MADE_AT_ONCE)

    def add(self, make: Callable[[], File]) -> str:
        """Make a file once there is room, and return the token that fetches it."""
        with self._making:
            while not self._clear_room():
                time.sleep(0.05)
            file = make()
            # Random, since a name drawn from the content could be guessed, or shared by two visitors.
            token = secrets.token_hex(16)
            with self._lock:
                self._stays[token] = _Stay(file, self._clock())
        return token

    def fetch(self, token: str) -> File | None:
        with self._lock:
            if (stay := self._stays.get(token)) is None:
                return None
            stay.fetched = min(stay.fetched, self._clock())
            return stay.file

    def expire(self) -> None:
        with self._lock:
            oldest = self._clock() - KEPT_SECONDS
            self._stays = {token: stay for token, stay in self._stays.items() if stay.made > oldest}

    def _clear_room(self) -> bool:
        with self._lock:
            held = sum(len(stay.file.content) for stay in self._stays.values())
            for token, stay in list(self._stays.items()):
                if held >= self._most_bytes and stay.is_dispensable(self._clock()):
                    held -= len(self._stays.pop(token).file.content)
            return held < self._most_bytes
