"""Upload boxes. A file is taken out of its box at once, and what is kept of it counts against a budget."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from drama_core.errors import InputError
from drama_core.hosting import limits
from drama_core.hosting.sharing import Room
from drama_core.memo import megabytes_of
from pages.ui.binding import attempt, show_refusal
from pages.ui.jobs import metered

HELD = Room(0.6 * limits.limit("DRAMA_MAX_MEGABYTES"))
READING_FACTOR = 8  # memory while reading, as a multiple of the file's size


def file_box(label: str, name: str, read: Callable[[str, bytes], None], **options: Any) -> None:
    """Calls `read(file name, content)` for each upload, and shows its refusal beside the box."""
    key = f"{name}:{st.session_state.get(f'{name}:count', 0)}"
    if (file := st.file_uploader(label, key=key, **options)) is None:
        show_refusal(name)
        return
    attempt(name, lambda: read(file.name[:100], file.getvalue()))
    # Streamlit keeps an upload until its session ends, unless it is removed and the box renewed.
    st.session_state[f"{name}:count"] = st.session_state.get(f"{name}:count", 0) + 1
    if (context := get_script_run_ctx()) is not None and hasattr(context.uploaded_file_mgr, "remove_file"):
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
    st.rerun()


def reading(content: bytes) -> Any:
    """Waits for room and takes turns. A workbook or Parquet file unpacks to many times its size."""
    packed = content.startswith((b"PK", b"PAR1"))
    return metered("Reading the file", READING_FACTOR * (5 if packed else 1) * len(content) / 1e6)


def try_to_hold(slot: str, data: object) -> bool:
    """Count `data` against the server's budget until the session ends or the slot is used again."""
    st.session_state[f"held:{slot}"] = None
    st.session_state[f"held:{slot}"] = claim = HELD.claim(megabytes_of(data))
    return claim is not None


def hold(slot: str, data: object) -> None:
    if not try_to_hold(slot, data):
        raise InputError(
            "The server holds too many visitors' uploads just now. "
            "Try again later, or run the app on your own computer."
        )
