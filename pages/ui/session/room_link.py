"""Which room the address names, and who this browser is. The browser's key is never in the address."""

import streamlit as st

from drama_core.explain.games.rooms import Rooms
from pages.ui.browser.component import mount

ROOMS = Rooms()
ROOM, SCREEN = "room", "screen"  # SCREEN asks for the projector's view, which only the opener gets
KEY_LENGTH = 32


def known_key() -> str | None:
    return st.session_state.get("room:key")


def browser_key() -> str:
    """The page stops here until the browser has answered, which it does once a session."""
    if known_key() is None:
        said = (st.session_state.get("identity") or {}).get("key")
        if not (isinstance(said, str) and len(said) == KEY_LENGTH and said.isascii()):
            mount("identity", "identity", {"length": KEY_LENGTH}, on_key_change=lambda: None)
            st.caption("Joining the room…")
            st.stop()
        st.session_state["room:key"] = said
    return st.session_state["room:key"]


def leave() -> None:
    for name in (ROOM, SCREEN):
        st.query_params.pop(name, None)
