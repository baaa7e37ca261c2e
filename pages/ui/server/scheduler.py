"""Shares the processor between visitors' scripts.

More threads than cores only fight over the interpreter, which doubles the work. So a few scripts run at
a time, and those that have used least go first. Long ones queue twice and take short turns, and so leave
a core to the rest.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from drama_core._utils.cores import usable_cores
from drama_core._utils.progress import watching
from pages.ui.server.processor_queue import ProcessorQueue

# Of processor time.
TURN_SECONDS, LONG_TURN_SECONDS = 0.25, 0.05
LONG_SECONDS = 1.5
HEAD_START_SECONDS = 0.3  # in which a job that will be long can draw its first picture

WAIT_SECONDS = 0.4  # between signs of life
MOST_HANDICAP = 5.0  # seconds among long scripts, so that the longest still advances
CORES = usable_cores()
ALL = ProcessorQueue(CORES, patience=1.0)
LONG = ProcessorQueue(max(1, CORES - 1))

_current: ContextVar["Runner"] = ContextVar("runner")


class Runner:
    """One thread's turns."""

    def __init__(self) -> None:
        self.began = time.thread_time()
        self.turn_ends = 0.0
        self.long_after = LONG_SECONDS

    def expect(self, seconds: float) -> None:
        """Say how much processor time the next job should take."""
        if seconds > LONG_SECONDS:
            self.long_after = min(self.long_after, time.thread_time() - self.began + HEAD_START_SECONDS)

    def give_way(self) -> None:
        ALL.leave(self)
        LONG.leave(self)
        self.turn_ends = 0.0

    def __call__(self, idle: bool = False, waiting: Callable[[], None] = lambda: None) -> None:
        """At a stopping point. If the turn is over, wait for the next, calling `waiting` now and then."""
        spent = time.thread_time() - self.began
        if idle:
            self.give_way()
        elif spent >= self.turn_ends:
            self.give_way()
            is_long = spent >= self.long_after
            while is_long and not LONG.wait(self, WAIT_SECONDS, min(spent, MOST_HANDICAP)):
                waiting()
            while not ALL.wait(self, WAIT_SECONDS, handicap=1.0 if is_long else min(spent, 1.0)):
                waiting()
            self.turn_ends = spent + (LONG_TURN_SECONDS if is_long else TURN_SECONDS)


@contextmanager
def scheduled() -> Iterator[Runner]:
    """Run the block in turns. A block inside another goes on with the outer one's."""
    if (runner := _current.get(None)) is not None:
        yield runner
        return
    runner = Runner()
    token = _current.set(runner)
    try:
        with watching(runner):
            runner()
            yield runner
    finally:
        _current.reset(token)
        runner.give_way()
