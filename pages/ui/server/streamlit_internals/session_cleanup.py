"""Frees what visitors leave behind.

Streamlit keeps a departed visitor's session for two minutes, in case they reconnect. It then drops the
session only when another is stored, and never closes it. All but `end_oldest_holder` runs on the
server's event loop, to which sessions belong.
"""

import asyncio
from typing import Any

from drama_core._utils.cache import clear_caches
from pages.ui.server import process

# Keys of the session's state. The second has a function to call when the session ends.
UPLOADED, ON_END = "has_uploaded", "on_end"
ANSWER_SECONDS = 10


class SessionCleanup:
    def __init__(self, runtime: Any) -> None:
        self._manager = runtime._session_mgr
        self.loop: asyncio.AbstractEventLoop = runtime._get_async_objs().eventloop
        self._sessions: dict[str, Any] = {}
        self._collection_due = False

    def note(self, session_id: str) -> None:
        """For any thread, so that a visit between two sweeps is not missed."""
        if (info := self._manager.get_active_session_info(session_id)) is not None:
            self.loop.call_soon_threadsafe(self._sessions.setdefault, session_id, info.session)

    def sweep(self) -> None:
        """End the sessions to which nobody can return."""
        if self._collection_due:  # a sweep later, when nothing refers to the ended sessions any more
            self._collection_due = False
            process.collect_garbage()
        kept = {info.session.id: info.session for info in self._manager.list_sessions()}
        self._sessions |= kept
        for session_id in self._sessions.keys() - kept.keys():
            self._end(session_id)

    def end_oldest_holder(self) -> bool:
        """For a script's thread. End a departed session that holds an upload, and say if there was one."""
        ended = asyncio.run_coroutine_threadsafe(self._end_oldest_holder(), self.loop)
        try:
            return ended.result(ANSWER_SECONDS)
        except TimeoutError:
            return False

    async def _end_oldest_holder(self) -> bool:
        for session_id, session in self._sessions.items():
            if not self._manager.is_active_session(session_id) and _holds_memory(session):
                self._end(session_id)
                return True
        return False

    def _end(self, session_id: str) -> None:
        session = self._sessions[session_id]
        self._manager.close_session(session_id)
        session.shutdown()
        if session._scriptrunner is not None:  # it is still stopping; the next sweep comes back to it
            return
        del self._sessions[session_id]
        has_uploaded = UPLOADED in session.session_state
        if has_uploaded:
            clear_caches()
        self._collection_due |= has_uploaded or not self._sessions
        if ON_END in session.session_state:
            session.session_state[ON_END]()
        session.session_state.clear()
        # Streamlit's own loop still refers to the last session, and a cleared state to widgets' callbacks.
        session._session_state = type(session.session_state)()


def _holds_memory(session: Any) -> bool:
    """While a script runs, the state belongs to its thread."""
    return session._scriptrunner is None and UPLOADED in session.session_state
