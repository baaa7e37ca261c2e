"""Tells a visitor who must wait for the compiler, whether it works for them or for someone else."""

import threading
import time

import streamlit as st
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from pages.ui.server.streamlit_internals import current_run

NOTICE = "The server is preparing a calculation for its first use. This happens only once."
NOTICE_SECONDS = 5
CHECK_SECONDS = 0.2

_visitor = threading.local()


class _Compiling(event.Listener):
    """A compiling thread cannot update a progress bar, so it speaks before it begins."""

    depth = 0

    def on_start(self, _: event.Event) -> None:
        self.depth += 1
        _tell_visitor()

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1


class _Waiting(event.Listener):
    """Loading a compiled kernel takes the compiler's lock too, but is too brief to mention."""

    def __init__(self, compiling: _Compiling) -> None:
        self._compiling = compiling

    def on_start(self, _: event.Event) -> None:
        while not global_compiler_lock._lock.acquire(timeout=CHECK_SECONDS):
            if self._compiling.depth > 0:
                _tell_visitor()
        global_compiler_lock._lock.release()

    def on_end(self, _: event.Event) -> None:
        pass


def announce_waits() -> None:
    """Once for a server."""
    compiling = _Compiling()
    event.register("numba:compile", compiling)
    event.register("numba:compiler_lock", _Waiting(compiling))


def _tell_visitor() -> None:
    is_due = time.monotonic() > getattr(_visitor, "quiet_until", 0.0)
    if is_due and current_run.session_id() is not None:
        _visitor.quiet_until = time.monotonic() + NOTICE_SECONDS
        st.toast(NOTICE, icon=":material/hourglass_top:", duration=NOTICE_SECONDS)
