"""A room as a player sees it. There is no Share menu, and the address holds only the room's code."""

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.explain.games.phone import phone_screen
from drama_core.explain.games.rooms import GameRoom, Standing
from drama_core.explain.games.take_or_pass import YOU
from drama_core.plots import style
from pages.ui.browser.component import mount
from pages.ui.layout import charts, download_menu, frame
from pages.ui.session import room_link
from pages.ui.session.room_link import ROOM, ROOMS
from pages.ui.views import game_view

REVIEWED = "room:reviewed"  # the round whose review is open
WATCH_SECONDS = 3


def _heading(wide: bool = False) -> None:
    st.set_page_config("Games · DRAMA Explorer", "🎯", layout="wide" if wide else "centered")
    st.html(f"<style>{frame.CSS}{frame.FIGURES_CSS}</style>")
    st.title("Games", anchor=False)


def turned_away(error: InputError) -> None:
    _heading()
    st.warning(str(error))
    st.button("Play on your own", on_click=room_link.leave)


def show(room: GameRoom, key: str) -> None:
    if list(st.query_params) != [ROOM]:  # copied from the projector's address bar
        st.query_params.from_dict({ROOM: room.code})
    standing = room.join(key)
    if standing.results is not None and st.session_state.get(REVIEWED) == standing.round.name:
        _heading(wide=True)
        _review(room.code, standing)
    else:
        _heading()
        _phone(room.code, key)


@st.fragment
def _phone(code: str, key: str) -> None:
    """A move runs only this."""
    try:
        room = ROOMS.find(code)
        move = (st.session_state.get("phone") or {}).get("move")
        if isinstance(move, dict) and isinstance(move.get("take"), bool):
            room.move(key, move.get("round"), move.get("turn"), move["take"])
        standing = room.join(key)
    except InputError:
        st.rerun()  # the whole page says why
    screen = phone_screen(standing) | {"colour": style.colour(YOU)}
    # Under one name, since Streamlit searches each top-level value for a table.
    mount("phone", "phone", {"screen": screen}, on_move_change=lambda: None, on_asked_change=lambda: None)
    if standing.results is not None and standing.seat.game.over and st.button("Review your game"):
        st.session_state[REVIEWED] = standing.round.name
        st.rerun()


def _review(code: str, standing: Standing) -> None:
    charts.watch()
    download_menu.place_menu()
    with frame.refusals():
        game_view.review(standing.seat.game, _end_review, "Back", standing.round.runs)
    _watch(code, standing.round.name)


def _end_review() -> None:
    st.session_state.pop(REVIEWED, None)


@st.fragment(run_every=WATCH_SECONDS)
def _watch(code: str, round_name: str) -> None:
    """Brings a player back from the review when the next round starts."""
    try:
        if ROOMS.find(code).round.name != round_name:
            st.rerun()
    except InputError:
        st.rerun()
