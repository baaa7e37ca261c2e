"""The server, the session and the script that this thread is running."""

from collections.abc import Iterable
from typing import Any

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx


def server() -> Any:
    """Streamlit's runtime, or None under its test runner, which has no server."""
    is_real = runtime.exists() and type(runtime.get_instance()) is runtime.Runtime
    return runtime.get_instance() if is_real else None


def session_id() -> str | None:
    """None on a thread that serves no visitor."""
    context = get_script_run_ctx(suppress_warning=True)
    return context.session_id if context else None


def is_back_or_forward() -> bool:
    """Whether the browser's Back or Forward button caused this run."""
    context = get_script_run_ctx()
    return context is not None and context.is_history_navigation


def discard_uploads(file_ids: Iterable[str]) -> None:
    context = get_script_run_ctx()
    if context is not None and hasattr(context.uploaded_file_mgr, "remove_file"):
        for file_id in file_ids:
            context.uploaded_file_mgr.remove_file(context.session_id, file_id)
