"""Lets a job use a second core, for as long as no other visitor needs it."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from drama_core._utils.progress import tick, watching
from pages.ui.server import scheduler


class _NotSpare(Exception):
    """The job has ended, or every core has a visitor."""


@contextmanager
def on_a_spare_core(parts: Sequence[Callable[[], object]]) -> Iterator[None]:
    """Run `parts` on another thread during the block. Any may be left undone, so they only fill a cache."""
    ended = threading.Event()

    def stop_unless_spare(idle: bool) -> None:
        if ended.is_set() or not scheduler.ALL.has_free_place():
            raise _NotSpare

    def run() -> None:
        # The job itself meets any other error when it comes to that part, and can then show it.
        with suppress(Exception), watching(stop_unless_spare):
            for part in parts:
                tick()
                part()

    if parts:
        threading.Thread(target=run, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
