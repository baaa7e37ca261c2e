"""Which room the address names, and who this browser is. The browser's key is never in the address."""

import streamlit as st

from drama_core.explain.games.rooms import GameRoom, Rooms
from pages.ui.browser.component import mount

ROOMS = Rooms()
ROOM, SCREEN = "room", "screen"  # SCREEN asks for the projector's view, which only the opener gets
KEY_LENGTH = 32


def known_key() -> str | None:
    """None until the browser has answered, which it does once a session."""
    said = (st.session_state.get("identity") or {}).get("key")
    if isinstance(said, str) and len(said) == KEY_LENGTH and said.isascii():
        st.session_state.setdefault("room:key", said)
    return st.session_state.get("room:key")


def browser_key() -> str:
    """The page stops here until the browser has answered."""
    if (key := known_key()) is None:
        mount("identity", "identity", {"length": KEY_LENGTH}, on_key_change=lambda: None)
        st.caption("Joining the room…")
        st.stop()
    return key


def projected_room() -> GameRoom | None:
    """The room in the address, if this browser opened it and asks for the projector's view."""
    key = known_key()
    room = ROOMS.of(key) if key and SCREEN in st.query_params else None
    return room if room and room.code == st.query_params[ROOM].strip().lower() else None


def leave() -> None:
    for name in (ROOM, SCREEN):
        st.query_params.pop(name, None)
