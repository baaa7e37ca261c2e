"""Keeps visitors from waiting for the compiler, and tells them when they must."""

import threading
import time

import streamlit as st
from numba.core import event
from streamlit.runtime.scriptrunner import get_script_run_ctx

from drama_core.hosting.ahead import Compiler

NOTICE = "The server has just woken, and is preparing this calculation. It happens once."
NOTICE_SECONDS = 5

_compiler: Compiler | None = None


class _Notice(event.Listener):
    """A compiling thread cannot update a progress bar, so it speaks before it begins."""

    def __init__(self) -> None:
        self.visitor = threading.local()

    def on_start(self, _: event.Event) -> None:
        due = time.monotonic() > getattr(self.visitor, "quiet_until", 0.0)
        if due and get_script_run_ctx(suppress_warning=True) is not None:
            self.visitor.quiet_until = time.monotonic() + NOTICE_SECONDS
            st.toast(NOTICE, icon=":material/hourglass_top:", duration=NOTICE_SECONDS)

    def on_end(self, _: event.Event) -> None:
        pass


def begin() -> None:
    """Once for a server."""
    global _compiler
    _compiler = Compiler()
    event.register("numba:compile", _Notice())


def hurry(page: str) -> None:
    if _compiler is not None:
        _compiler.hurry(page)
