"""Attaches this package to the running server, and cleans up while it runs."""

import os
import sys
import threading
from contextlib import suppress

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.cli import address
from pages.ui.server import compiling
from pages.ui.server.streamlit_internals import current_run, downloads, upload_limit
from pages.ui.server.streamlit_internals.session_cleanup import SessionCleanup

SWEEP_SECONDS = 1.0

_lock = threading.Lock()
_cleanup: SessionCleanup | None = None


def attach() -> None:
    """Call it at the start of every script. Streamlit's test runner has no server to attach to."""
    global _cleanup
    server, session_id = current_run.server(), current_run.session_id()
    if server is None or session_id is None:
        return
    with _lock:
        if _cleanup is None:
            downloads.take_over(server)
            _cleanup = SessionCleanup(server)
            _cleanup.loop.call_soon_threadsafe(_clean_up, _cleanup)
            announce_wide_address()
            compiling.announce_waits()
    _cleanup.note(session_id)
    with suppress(InputError):  # upload boxes show it
        upload_limit.apply()


def reclaim_memory() -> bool:
    """Give up one departed visitor's uploads before their time, and say whether there were any."""
    return _cleanup is not None and _cleanup.end_oldest_holder()


def _clean_up(cleanup: SessionCleanup) -> None:
    cleanup.loop.call_later(SWEEP_SECONDS, _clean_up, cleanup)
    downloads.PENDING.expire()
    cleanup.sweep()


def announce_wide_address() -> None:
    """Under a plain `streamlit run`, the first visit is the app's first chance to speak."""
    listening = st.get_option("server.address") or ""
    if not address.is_private(listening) and address.ANNOUNCED not in os.environ:
        print(address.notice(listening), file=sys.stderr, flush=True)
