"""Stopping points inside a run of HiGHS."""

import math
import threading
import time
from typing import Any

import highspy

from drama_core._utils.progress import tick

IN_SIMPLEX = highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt
IN_BRANCHING = highspy.cb.HighsCallbackType.kCallbackMipInterrupt


class Interrupter:
    """A callback for HiGHS that ends the run if `tick` raises, or after `seconds` of processor time.

    An exception must not unwind through the solver, so it is kept for `raise_any_stop`.
    """

    def __init__(self, seconds: float = math.inf) -> None:
        self._deadline = time.thread_time() + seconds
        self._thread = threading.get_ident()
        self._stop: BaseException | None = None
        self.overdue = False

    def __call__(self, kind: Any, message: str, state: Any, reply: Any, data: Any) -> None:
        if self._stop is None and threading.get_ident() == self._thread:
            try:
                tick()
                self.overdue = time.thread_time() > self._deadline
            except BaseException as error:
                self._stop = error
        reply.user_interrupt = self.overdue or self._stop is not None

    def raise_any_stop(self) -> None:
        if self._stop is not None:
            raise self._stop


def run_stoppably(highs: highspy.Highs) -> None:
    """Solve a linear program with a stopping point every hundred pivots or so."""
    interrupter = Interrupter()
    highs.setCallback(interrupter, None)
    highs.startCallback(IN_SIMPLEX)
    highs.run()
    interrupter.raise_any_stop()
