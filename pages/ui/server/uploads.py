"""Upload boxes. A file is taken out of its box at once, and what is kept of it counts against a budget."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from drama_core._utils.cache import megabytes_of
from drama_core._utils.errors import InputError
from drama_core._utils.text import markdown
from pages.ui.server import limits
from pages.ui.server.memory_budget import Claim, MemoryBudget
from pages.ui.server.setup import reclaim_memory
from pages.ui.server.streamlit_internals import upload_limit
from pages.ui.server.streamlit_internals.session_cleanup import UPLOADED
from pages.ui.session.binding import attempt, show_refusal

Files = list[tuple[str, bytes]]  # each one's name and content
HELD = MemoryBudget(0.6 * limits.limit("DRAMA_MAX_MEGABYTES"))


def file_box(
    label: str,
    name: str,
    read: Callable[[str, bytes], None],
    max_upload_size: int | None = None,
    **options: Any,
) -> None:
    """Calls `read(file name, content)` for each upload, and shows its refusal beside the box.

    `max_upload_size`, in megabytes, can only tighten the server's limit.
    """
    _box(label, name, lambda given: read(*given[0]), max_upload_size, options)


def files_box(label: str, name: str, read: Callable[[Files], None], help: str) -> None:
    """For several at once. The limit on size holds for all of them together."""
    _box(label, name, read, None, {"accept_multiple_files": True, "help": help})


def _box(
    label: str, name: str, read: Callable[[Files], None], most: int | None, options: dict[str, Any]
) -> None:
    try:
        megabytes = upload_limit.megabytes()
    except InputError as error:
        st.error(markdown(error))
        return
    megabytes = min(megabytes, most or megabytes)
    renewals = st.session_state.get(f"{name}:count", 0)
    given = st.file_uploader(label, key=f"{name}:{renewals}", max_upload_size=megabytes, **options)
    uploads = given if isinstance(given, list) else [] if given is None else [given]
    if not uploads:
        show_refusal(name)
        return

    def check_and_read() -> None:
        contents = [(file.name[:100], file.getvalue()) for file in uploads]
        # Streamlit leaves a box's own limit to the browser.
        if sum(len(content) for _, content in contents) > megabytes * 10**6:
            raise InputError(
                f"This box takes files of up to {megabytes:,} MB in all, and this is more. "
                "Upload less, or read it with the Python library."
            )
        read(contents)

    st.session_state[UPLOADED] = True
    attempt(name, check_and_read)
    # Streamlit keeps an upload until its session ends, unless it is removed and the box renewed.
    st.session_state[f"{name}:count"] = renewals + 1
    if (context := get_script_run_ctx()) is not None and hasattr(context.uploaded_file_mgr, "remove_file"):
        for file in uploads:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
    st.rerun()


def _claim(slot: str, data: object) -> Claim | None:
    """Visitors who have left give way to one who is here."""
    megabytes = megabytes_of(data)
    earlier = st.session_state.get(f"held:{slot}")
    while (claim := HELD.claim(megabytes, instead_of=earlier)) is None:
        if not reclaim_memory():
            return HELD.claim(megabytes, instead_of=earlier)  # another script may just have reclaimed it
    return claim


def try_to_hold(slot: str, data: object) -> bool:
    """Count `data` against the server's budget until the session ends or the slot is used again."""
    st.session_state[f"held:{slot}"] = claim = _claim(slot, data)
    return claim is not None


def hold(slot: str, data: object) -> None:
    """After a refusal the slot's earlier data is still in use, and still counts."""
    if (claim := _claim(slot, data)) is None:
        raise InputError(
            "The server holds too many visitors' uploads just now. "
            "Try again later, or run the app on your own computer."
        )
    st.session_state[f"held:{slot}"] = claim
