"""Reading a visitor's file, as a job held to the limits on time and memory."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.progress import weighing
from pages.ui.server import jobs, limits
from pages.ui.server.process import return_memory

READING_FACTOR = 8  # memory while reading, as a multiple of the file's size
PACKED_FACTOR = 5  # and so many times more for a workbook, an archive or a Parquet file
GROWTH = 4
STOPPED = "reading:stopped"


class _Share:
    """A reading's share of the server's memory. It grows as the file turns out to need more."""

    def __init__(self, held: ExitStack) -> None:
        self._held = held
        self._needs: dict[str, float] = {}
        self._megabytes: float = jobs.SMALL_MEGABYTES

    def grow_to(self, megabytes: float) -> None:
        """The old claim goes first, or two readings could wait for each other."""
        if megabytes > self._megabytes:
            self._held.close()
            self._megabytes = megabytes
            self._held.enter_context(jobs.MEMORY.waiting_for(min(megabytes, jobs.MEMORY.megabytes)))
            self._held.callback(return_memory)

    def __call__(self, purpose: str, megabytes: float) -> None:
        self._needs[purpose] = megabytes
        total = sum(self._needs.values())
        limits.check_reading(megabytes=total)
        if total > self._megabytes:
            self.grow_to(GROWTH * total)


@contextmanager
def reading(size: int, start: bytes, stop_button: bool = True) -> Iterator[None]:
    """Waits for room and takes turns, for a file of `size` bytes that begins with `start`."""
    # Pressing Stop runs the page again with the file still in its box, and a refusal takes it out.
    if st.session_state.pop(STOPPED, None) == size:
        raise InputError("You stopped the reading. Upload the file again to read it.")
    stop = partial(st.session_state.update, {STOPPED: size}) if stop_button else None
    packed = start.startswith((b"PK", b"PAR1", b"\x1f\x8b"))
    expected = READING_FACTOR * (PACKED_FACTOR if packed else 1) * size / 1e6
    job = jobs.metered("Reading the file", 0, limits.check_reading, stop, "reading")
    with job as meter, ExitStack() as held:
        if expected > jobs.HUGE_MEGABYTES:
            meter.trimmed = 0.0
        share = _Share(held)
        share.grow_to(expected)
        with weighing(share):
            yield
