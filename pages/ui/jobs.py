"""Runs a job on the shared server: within limits, in turn, with progress, and stoppable.

Streamlit stops a script at its next Streamlit call once the visitor has changed a control or left.
Updating the progress bar from the core's stopping points is therefore also what ends abandoned work.
"""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import streamlit as st

from drama_core.experiments.cost import Cost
from drama_core.hosting import limits
from drama_core.hosting.sharing import Room, Turns
from drama_core.progress import watching
from pages.ui.process import return_memory

SHORT_SECONDS = 1.0  # of processor time, after which a job must take turns
TURN_SECONDS = 0.25
PROGRESS_SECONDS = 0.4
SMALL_MEGABYTES = 5

TURNS = Turns(max(1, (os.cpu_count() or 1) - 1))
ROOM = Room(limits.limit("DRAMA_MAX_MEGABYTES"))


class Meter:
    """Called at a job's stopping points. Its progress bar appears only if the job is slow."""

    def __init__(
        self, text: str, overrun: Callable[[float], None], stop: Callable[[], None] | None, key: str
    ) -> None:
        self.text, self.overrun, self.stop, self.key, self.share = text, overrun, stop, key, 0.0
        self.slot, self.began = st.empty(), time.thread_time()
        self.shown = self.turn_began = time.monotonic()
        self.bar: Any = None

    def __call__(self, idle: bool = False) -> None:
        if idle:
            TURNS.leave(self)
        elif time.monotonic() - self.turn_began > TURN_SECONDS:
            spent = time.thread_time() - self.began
            self.overrun(spent)
            TURNS.leave(self)
            while spent > SHORT_SECONDS and not TURNS.wait(self, PROGRESS_SECONDS):
                self._show()
            self.turn_began = time.monotonic()
        if time.monotonic() - self.shown > PROGRESS_SECONDS:
            self._show(" (waiting for room)" if idle else "")

    def _show(self, remark: str = "") -> None:
        if self.bar is None:
            row = self.slot.container(horizontal=True, vertical_alignment="center")
            self.bar = row.progress(0.0)
            if self.stop:
                row.button("Stop", key=f"{self.key}:stop", on_click=self.stop)
        self.bar.progress(self.share, self.text + remark)
        self.shown = time.monotonic()


@contextmanager
def job(
    text: str, cost: Cost, reduce: str, command: str, stop: Callable[[], None] | None = None, key: str = ""
) -> Iterator[Meter]:
    """Refuses what is too costly, naming what to `reduce` and the batch `command`."""
    limits.check(cost, reduce, command)
    with metered(
        text, cost.megabytes, lambda spent: limits.check_spent(spent, reduce, command), stop, key
    ) as meter:
        yield meter


@contextmanager
def metered(
    text: str,
    megabytes: float,
    overrun: Callable[[float], None] = lambda spent: None,
    stop: Callable[[], None] | None = None,
    key: str = "",
) -> Iterator[Meter]:
    meter, large = Meter(text, overrun, stop, key), megabytes > SMALL_MEGABYTES
    try:
        with watching(meter), ROOM.waiting_for(megabytes) if large else nullcontext():
            yield meter
    finally:
        TURNS.leave(meter)
        if large:
            return_memory()
        meter.slot.empty()
