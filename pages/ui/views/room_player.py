"""A room as a player sees it. There is no Share menu, and the address holds only the room's code."""

from typing import Any

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.explain.games import draw_a_policy
from drama_core.explain.games.drawing_round import Drawing, DrawingStanding, player_verdict
from drama_core.explain.games.rooms import GameRoom, Standing
from drama_core.explain.games.screens import phone_screen
from drama_core.plots.paths.drawn_curves import drawing_screen
from pages.ui.layout import charts, frame
from pages.ui.session import room_link
from pages.ui.session.room_link import ROOM, ROOMS
from pages.ui.views import drawing_view, game_view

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
    _heading(wide=isinstance(standing, Standing))
    if isinstance(standing, DrawingStanding):
        _drawing(room.code, key, standing.round.name)
        _watch(room.code, standing.round.name, is_over=standing.results is not None)
    else:
        _phone(room.code, key)


@st.fragment
def _phone(code: str, key: str) -> None:
    """A move runs only this."""
    try:
        room = ROOMS.find(code)
        move = (st.session_state.get(game_view.GAME) or {}).get("move")
        if isinstance(move, dict) and isinstance(move.get("take"), bool):
            room.move(key, move.get("round"), move.get("turn"), move["take"])
        standing = room.join(key)
    except InputError:
        st.rerun()  # the whole page says why
    if not isinstance(standing, Standing):  # the room has changed its game
        st.rerun()
    game_view.show(phone_screen(standing), on_move_change=lambda: None, on_asked_change=lambda: None)


@st.fragment
def _drawing(code: str, key: str, round_name: str) -> None:
    """Letting go of a handle runs only this, so that a full room costs the server little."""
    try:
        room = ROOMS.find(code)
        standing = room.join(key)
    except InputError:
        st.rerun()
    if not isinstance(standing, DrawingStanding) or standing.round.name != round_name:
        st.rerun()
    current, number, seat, ranking = standing
    challenge = current.challenge

    def keep(edit: dict[str, Any]) -> None:
        submitted = None if edit.get("submitted") is None else challenge.scored(edit["submitted"])
        room.draw(key, round_name, Drawing(challenge.scored(edit.get("thresholds")), submitted))

    if ranking is None:
        note = (
            f"Round {number}. {draw_a_policy.instructions(challenge.settings, challenge.settings.words.md)}"
        )
        curve = seat.draft
        sentence = draw_a_policy.verdict(challenge, curve)
    else:
        note = f"Round {number} is over."
        curve = seat.submitted or seat.draft
        sentence = player_verdict(ranking, seat, challenge.settings.unit)
    in_room = {"submitted": seat.submitted and seat.submitted.thresholds, "isOver": ranking is not None}
    with charts.slide():
        st.caption(note)
        screen = drawing_screen(challenge, curve, sentence) | {"room": in_room}
        drawing_view.live_picture(f"drawing_{round_name}", screen, keep)


@st.fragment(run_every=WATCH_SECONDS)
def _watch(code: str, round_name: str, is_over: bool) -> None:
    """Redraws the page when the round ends or the next one starts."""
    try:
        current = ROOMS.find(code).round
        if (current.name, current.results is not None) != (round_name, is_over):
            st.rerun()
    except InputError:
        st.rerun()
