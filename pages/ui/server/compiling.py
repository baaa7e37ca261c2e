"""Keeps visitors from waiting for the compiler, and tells them when they must."""

import threading
import time

import streamlit as st
from numba.core import event

from pages.ui.server import precompile, scheduler
from pages.ui.server.process import return_memory
from pages.ui.server.streamlit_internals import current_run

NOTICE = "The server has just woken, and is preparing this calculation. It happens once."
NOTICE_SECONDS = 5
LONGEST_PAUSE_SECONDS = 5

_last_page: list[str] = []


class _Notice(event.Listener):
    """A compiling thread cannot update a progress bar, so it speaks before it begins."""

    def __init__(self) -> None:
        self.visitor = threading.local()

    def on_start(self, _: event.Event) -> None:
        due = time.monotonic() > getattr(self.visitor, "quiet_until", 0.0)
        if due and current_run.session_id() is not None:
            self.visitor.quiet_until = time.monotonic() + NOTICE_SECONDS
            st.toast(NOTICE, icon=":material/hourglass_top:", duration=NOTICE_SECONDS)

    def on_end(self, _: event.Event) -> None:
        pass


def begin() -> None:
    """Once for a server. A thread does the work, since a second process would need 400 MB more."""
    event.register("numba:compile", _Notice())
    if not precompile.is_compiled():
        threading.Thread(
            target=precompile.compile_urgent, args=(_last_page, _let_visitors_go_first), daemon=True
        ).start()


def hurry(page: str) -> None:
    _last_page[:] = [page]


def _let_visitors_go_first() -> None:
    """Compiling holds the interpreter's lock, and would slow every page that is being made."""
    return_memory()
    scheduler.ALL.wait_until_idle(LONGEST_PAUSE_SECONDS)
