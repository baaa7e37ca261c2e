"""A slider whose results follow the hand during a drag."""

from collections.abc import Callable

import streamlit as st

from pages.ui.browser.component import mount
from pages.ui.session import state


def live_slider(
    label: str, key: str, value: int, low: int, high: int, apply: Callable[[int], object]
) -> None:
    """Draw it after the results that it changes, since the browser sends the next value once it is drawn."""
    answered = f"{key}:answered"

    def take_edit() -> None:
        edit = st.session_state[key].get("edit")
        if isinstance(edit, dict) and all(isinstance(edit.get(name), int) for name in ("serial", "value")):
            st.session_state[answered] = edit["serial"]
            with state.gesture(key, edit.get("gesture")):
                apply(min(max(edit["value"], low), high))

    data = {"label": label, "value": value, "low": low, "high": high}
    mount("slider", key, {**data, "answered": st.session_state.get(answered, 0)}, on_edit_change=take_edit)
