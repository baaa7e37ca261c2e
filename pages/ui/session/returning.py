"""Finds a visitor's work again after a reload or a dropped connection.

The tab keeps a random token, which is never in the address. It names the visit for as long as Streamlit keeps
the session that was left. The tab also keeps what was typed, which so outlasts that session and the server.
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

import msgspec
import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.text import markdown
from drama_core.experiments.record.entries import Record
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios.saving import MAX_FILE_BYTES, decoded
from pages.ui.browser.component import mount
from pages.ui.server.streamlit_internals.session_cleanup import ON_END, UPLOADED
from pages.ui.session import address, state

VISITS = WeakValueDictionary[str, state.Visit]()
TAB, OPENING, FOUND = "tab", "tab:opening", "tab:found"
UPLOAD_IS_GONE = (
    "Your upload is not here. It stays in its own tab, and the server forgets it two minutes after that is "
    "closed or cut off. Upload it again, or open a file that you saved from the Share menu."
)


def find_work() -> tuple[str, str] | None:
    """Call it first in every run. Returns a "warning" or an "error" about what could not be brought back."""
    is_new = OPENING not in st.session_state
    opening = st.session_state.setdefault(OPENING, st.query_params.to_dict())
    said: Any = (st.session_state.get(TAB) or {}).get("earlier")
    has_answered = isinstance(said, dict) and said.get("to") == state.visit().token
    is_returning = has_answered and FOUND not in st.session_state
    if is_new:
        VISITS[state.visit().token] = state.visit()
        st.session_state[ON_END] = partial(_forget, state.visit().token)
        st.session_state["presenting"] = opening.get(address.PRESENT, "0").lower() not in ("0", "false", "")
    if is_returning:
        st.session_state[FOUND] = True
        _take_over(str(said.get("token")), str(said.get("typed")))
    if is_new or is_returning:
        is_fresh = state.space().record == Record() and not state.visit().past
        try:
            address.take_up(opening)
        except InputError as error:
            return "error", markdown(f"{error} Nothing was changed.")
        if is_fresh:
            state.visit().past = ()
    if is_returning and address.HAD_UPLOAD in opening and not any(state.space().record.uploads()):
        return "warning", UPLOAD_IS_GONE
    return None


def _forget(token: str) -> None:
    """At once, although a widget's callback may refer to the visit until Python next collects its garbage."""
    if (visit := VISITS.pop(token, None)) is not None:
        vars(visit).update(vars(state.Visit()))


def _take_over(token: str, typed: str) -> None:
    """A copy, since a duplicated tab has the same token."""
    now = state.visit()
    if (earlier := VISITS.get(token)) is not None:
        views = {page: dict(view) for page, view in earlier.views.items()}
        now = replace(earlier, token=now.token, page="", views=views, kept=dict(earlier.kept))
        st.session_state["visit"] = VISITS[now.token] = now
        if now.claim is not None:
            st.session_state[UPLOADED] = True
    elif 0 < len(typed) < MAX_FILE_BYTES:
        with suppress(InputError):
            space = Workspace(decoded(typed, Record).without_uploads())
            space.check(now.space.record)
            now.space, now.past = space, ()


def tell_the_tab() -> None:
    """The page stops here while an upload may be on its way back, so that the example does not flash by."""
    is_found = FOUND in st.session_state
    is_waiting = not is_found and address.HAD_UPLOAD in st.session_state[OPENING]
    record = state.space().record
    typed = "" if record == Record() else msgspec.json.encode(record.without_uploads()).decode()
    data = {"token": state.visit().token, "typed": typed, "isFound": is_found, "isWaiting": is_waiting}
    mount("tab", TAB, data, on_earlier_change=lambda: None)
    if is_waiting:
        st.stop()
