"""An upload box for several files at once. Like `files.file_box`, it is emptied as soon as they are read."""

from collections.abc import Callable

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from drama_core.support.errors import InputError
from drama_core.support.text import markdown
from pages.ui.serving import upload_limit
from pages.ui.serving.departures import UPLOADED
from pages.ui.session.binding import attempt, show_refusal

Files = list[tuple[str, bytes]]
"""Each file's name and content."""


def files_box(label: str, name: str, read: Callable[[Files], None], help: str) -> None:
    """The server's limit on a file's size holds for all of them together."""
    try:
        megabytes = upload_limit.megabytes()
    except InputError as error:
        st.error(markdown(error))
        return
    renewals = st.session_state.get(f"{name}:count", 0)
    uploads = st.file_uploader(
        label, accept_multiple_files=True, key=f"{name}:{renewals}", help=help, max_upload_size=megabytes
    )
    if not uploads:
        show_refusal(name)
        return

    def check_and_read() -> None:
        if sum(file.size for file in uploads) > megabytes * 10**6:
            raise InputError(
                f"This box takes up to {megabytes:,} MB in all, and this is more. "
                "Upload less, or read it with the Python library."
            )
        read([(file.name[:100], file.getvalue()) for file in uploads])

    st.session_state[UPLOADED] = True
    attempt(name, check_and_read)
    st.session_state[f"{name}:count"] = renewals + 1
    context = get_script_run_ctx()
    if context is not None and hasattr(context.uploaded_file_mgr, "remove_file"):
        for file in uploads:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
    st.rerun()
