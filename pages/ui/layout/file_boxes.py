"""Upload boxes. A file is taken out of its box as soon as it has been read."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.text import markdown
from pages.ui.server.streamlit_internals import current_run, upload_limit
from pages.ui.server.streamlit_internals.session_cleanup import UPLOADED
from pages.ui.session.binding import attempt, show_refusal

Files = list[tuple[str, bytes]]  # each one's name and content


def file_box(
    label: str,
    name: str,
    read: Callable[[str, bytes], None],
    most: int,
    **options: Any,
) -> None:
    """Calls `read(file name, content)` for each upload, and shows its refusal beside the box.

    `most`, in megabytes, can only tighten the server's limit.
    """
    _box(label, name, lambda given: read(*given[0]), lambda: min(most, upload_limit.megabytes()), options)


def saved_file_box(label: str, name: str, read: Callable[[str, bytes], None]) -> None:
    _box(label, name, lambda given: read(*given[0]), upload_limit.saved_megabytes, {})


def files_box(label: str, name: str, read: Callable[[Files], None], help: str) -> None:
    """For several at once. The limit on size holds for all of them together."""
    _box(label, name, read, upload_limit.megabytes, {"accept_multiple_files": True, "help": help})


def _box(
    label: str, name: str, read: Callable[[Files], None], limit: Callable[[], int], options: dict[str, Any]
) -> None:
    try:
        megabytes = limit()
    except InputError as error:
        st.error(markdown(error))
        return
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
    current_run.discard_uploads(file.file_id for file in uploads)
    st.rerun()
