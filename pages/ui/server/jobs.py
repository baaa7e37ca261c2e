"""Runs a job on the shared server: within limits, in turn, with progress, and stoppable.

Streamlit stops a script at its next Streamlit call once the visitor has changed a control or left.
Updating the progress bar from the core's stopping points is therefore also what ends abandoned work.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any

import streamlit as st

from drama_core._utils.progress import processor_seconds, watching
from drama_core.experiments.cost import Cost
from pages.ui.server import limits
from pages.ui.server.memory_budget import MemoryBudget
from pages.ui.server.process import return_memory
from pages.ui.server.scheduler import Runner, scheduled

PROGRESS_SECONDS = 0.4
TRIM_SECONDS = 0.05
CHECK_SECONDS = 0.005  # the processor's clock is too slow to read at every stopping point
SMALL_MEGABYTES, HUGE_MEGABYTES = 5, 50

MEMORY = MemoryBudget(limits.limit("DRAMA_MAX_MEGABYTES"))


class Meter:
    """Called at a job's stopping points. Its progress bar appears only if the job is slow."""

    def __init__(
        self,
        text: str,
        overrun: Callable[[float], None],
        stop: Callable[[], None] | None,
        key: str,
        runner: Runner,
    ) -> None:
        self.text = text
        self.overrun = overrun
        self.stop = stop
        self.key = key
        self.runner = runner
        self.share = 0.0  # of the job that is done
        self.slot = st.empty()
        self.began = processor_seconds()
        self.shown = time.monotonic()
        self.bar: Any = None
        self.checked = 0.0  # when the time limit and the turn were last checked
        self.trimmed = math.inf  # when freed memory was last given back, for a job that needs much

    def __call__(self, idle: bool = False) -> None:
        if not idle and time.monotonic() < self.checked + CHECK_SECONDS:
            return
        self.checked = time.monotonic()
        spent = processor_seconds() - self.began
        self.overrun(spent)
        if spent > self.trimmed + TRIM_SECONDS:
            self.trimmed = spent
            return_memory()
        self.runner(idle, self._show)
        if time.monotonic() - self.shown > PROGRESS_SECONDS:
            self._show(" (waiting for memory)" if idle else "")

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
    text: str,
    cost: Cost,
    reduce: str,
    command: str,
    stop: Callable[[], None] | None = None,
    key: str = "",
    in_parts: bool = False,
) -> Iterator[Meter]:
    """Refuses what is too costly, naming what to `reduce` and the batch `command`.

    A job `in_parts` reserves memory for each part itself, so that others can have it in between.
    """
    limits.check(cost, reduce, command)
    overrun = partial(limits.check_spent, reduce=reduce, command=command)
    held = 0 if in_parts else cost.megabytes
    with metered(text, cost.megabytes, overrun, stop, key) as meter, reserved_memory(held):
        meter.runner.expect(cost.seconds)
        yield meter


def reserved_memory(megabytes: float) -> AbstractContextManager[None]:
    return MEMORY.waiting_for(megabytes) if megabytes > SMALL_MEGABYTES else nullcontext()


@contextmanager
def metered(
    text: str,
    megabytes: float,
    overrun: Callable[[float], None] = lambda spent: None,
    stop: Callable[[], None] | None = None,
    key: str = "",
) -> Iterator[Meter]:
    with scheduled() as runner:
        meter = Meter(text, overrun, stop, key, runner)
        if megabytes > HUGE_MEGABYTES:
            meter.trimmed = 0.0
        try:
            with watching(meter):
                yield meter
        finally:
            if megabytes > SMALL_MEGABYTES:
                return_memory()
            meter.slot.empty()
