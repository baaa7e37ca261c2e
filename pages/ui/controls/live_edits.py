"""Mounts a component that sends edits, by `browser/modules/live.js`."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.ui.browser.component import mount
from pages.ui.session.binding import attempt


def mount_editable(
    name: str, key: str, screen: dict[str, Any], apply: Callable[[dict[str, Any]], object], **more: Any
) -> None:
    """`apply` is given each new edit before the page runs. A refusal is left for `show_refusal(key)`."""
    answered = f"{key}:answered"

    def take_edit() -> None:
        edit = st.session_state[key].get("edit")
        serial = edit.get("serial") if isinstance(edit, dict) else None
        # The browser repeats an edit that seems lost.
        if isinstance(serial, int) and serial > st.session_state.get(answered, 0):
            st.session_state[answered] = serial
            attempt(key, lambda: apply(edit))

    # The screen is under one name, since Streamlit searches each top-level value for a table.
    data = {"screen": screen, "answered": st.session_state.get(answered, 0)}
    mount(name, key, data, on_edit_change=take_edit, **more)
