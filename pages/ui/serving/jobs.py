"""Runs a job on the shared server: within limits, in turn, with progress, and stoppable.

Streamlit stops a script at its next Streamlit call once the visitor has changed a control or left.
Updating the progress bar from the core's stopping points is therefore also what ends abandoned work.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import streamlit as st

from drama_core.experiments.cost import Cost
from drama_core.hosting import limits
from drama_core.hosting.room import Room
from drama_core.hosting.turns import Turns
from drama_core.support.cores import usable_cores
from drama_core.support.progress import watching
from pages.ui.serving.process import return_memory

QUICK_SECONDS = 0.04  # of processor time that a job gets at once; most need no more
TURN_SECONDS = 1.0
LONG_TURN_SECONDS = 0.25
PROGRESS_SECONDS = 0.4
TRIM_SECONDS = 0.05
CHECK_SECONDS = 0.02
SMALL_MEGABYTES, HUGE_MEGABYTES = 5, 50

# More threads than cores only fight over the interpreter. A job that outlasts its first turn goes on
# in a lane of its own, so that short jobs never queue behind long ones.
CORES = usable_cores()
SHORT_LANE, LONG_LANE = Turns(CORES), Turns(max(1, CORES - 1))
ROOM = Room(limits.limit("DRAMA_MAX_MEGABYTES"))


class Meter:
    """Called at a job's stopping points. Its progress bar appears only if the job is slow."""

    def __init__(
        self, text: str, overrun: Callable[[float], None], stop: Callable[[], None] | None, key: str
    ) -> None:
        self.text, self.overrun, self.stop, self.key, self.share = text, overrun, stop, key, 0.0
        self.slot = st.empty()
        self.began = time.thread_time()
        self.shown, self.turn_ends = time.monotonic(), QUICK_SECONDS
        self.bar: Any = None
        self.checked = 0.0  # when the time limit was last checked
        self.trimmed = math.inf  # when freed memory was last given back, for a job that needs much

    def give_way(self) -> None:
        SHORT_LANE.leave(self)
        LONG_LANE.leave(self)

    def __call__(self, idle: bool = False) -> None:
        spent = time.thread_time() - self.began
        if spent > self.checked + CHECK_SECONDS:
            self.checked = spent
            self.overrun(spent)
        if spent > self.trimmed + TRIM_SECONDS:
            self.trimmed = spent
            return_memory()
        if idle:
            self.give_way()
            self.turn_ends = min(self.turn_ends, max(spent, QUICK_SECONDS))
        elif spent > self.turn_ends:
            self.give_way()
            lane, length = (
                (SHORT_LANE, TURN_SECONDS) if spent < TURN_SECONDS else (LONG_LANE, LONG_TURN_SECONDS)
            )
            while not lane.wait(self, PROGRESS_SECONDS):
                self._show()
            self.turn_ends = spent + length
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
    if megabytes > HUGE_MEGABYTES:
        meter.trimmed = 0.0
    try:
        with watching(meter), ROOM.waiting_for(megabytes) if large else nullcontext():
            yield meter
    finally:
        meter.give_way()
        if large:
            return_memory()
        meter.slot.empty()
