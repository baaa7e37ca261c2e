"""Widgets that show a value and change it, and keep the old value when the new one is refused."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.text import markdown
from drama_core.experiments.scenarios.scenario import Scenario
from pages.ui.session import state


def attempt(key: str, action: Callable[[], object]) -> None:
    """For callbacks: run `action`, and leave any refusal for `show_refusal(key)`."""
    try:
        action()
    except InputError as error:
        st.session_state[f"{key}:refusal"] = str(error)


def show_refusal(key: str) -> None:
    if message := st.session_state.pop(f"{key}:refusal", None):
        st.error(markdown(message))


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], object],
    **options: Any,
) -> None:
    """Draw `widget` at `value`, and pass what the visitor enters to `apply`."""
    # Streamlit draws a new widget on another page, or when its options change.
    identity = (st.context.url, label, repr([each for each in options.values() if not callable(each)]))

    def changed() -> None:
        st.session_state[f"{key}:changed_in"] = identity
        attempt(key, lambda: apply(st.session_state[key]))

    just_entered = st.session_state.pop(f"{key}:changed_in", None) == identity
    already_shown = just_entered and st.session_state.get(key) == value
    refused = f"{key}:refusal" in st.session_state
    # A new widget needs the value even if it is equal, but an echo would undo the visitor's next key press.
    if key not in st.session_state or not (refused or already_shown):
        st.session_state[key] = value
    widget(label, key=key, on_change=changed, **options)
    show_refusal(key)


def control(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    change: Callable[[Scenario, Any], Scenario],
    **options: Any,
) -> None:
    """A widget that changes the current scenario."""
    bound(widget, label, key, value, lambda new: state.adopt(change(state.current(), new)), **options)


def field(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    """A widget for one field of the current scenario."""
    control(
        widget, label, name, getattr(state.current(), name), lambda s, new: s.but(**{name: new}), **options
    )
