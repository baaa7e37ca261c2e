import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.explain.games.take_or_pass import Game, instructions
from pages.ui.controls import policies
from pages.ui.layout import frame
from pages.ui.layout.navigation import ensure_navigation
from pages.ui.session import address, room_link, state
from pages.ui.views import game_view, room_player, room_screen

if room_link.ROOM in st.query_params:
    ensure_navigation()
    address.watch_history()
    try:
        room = room_link.ROOMS.find(st.query_params[room_link.ROOM])
        key = room_link.browser_key()
        projecting = room_link.SCREEN in st.query_params and room.opened_by(key)
        (room_screen if projecting else room_player).show(room, key)
    except InputError as error:
        room_player.turned_away(error)
    st.stop()

scenario = frame.begin(
    "Games", "Take or pass each request, for good. Can you beat the policies?", "multisecretary"
)
side, main = frame.workbench()

with side:
    how_to_play = st.empty()
    address.number("candidates", 30, 20, 50)
    candidates = st.slider("Requests", 20, 50, key="candidates")
    room_screen.opening_button(scenario, candidates)
    policies.picker()
    policies.settings()

fresh = Game.start(scenario, candidates)
kept = st.session_state.get("game", fresh)
game = st.session_state["game"] = Game(fresh.scenario, kept.choices if kept.same_candidates(fresh) else ())
how_to_play.markdown(instructions(game))


def decide(take: bool) -> None:
    st.session_state["game"] = st.session_state["game"].decide(take)


with main, frame.refusals():
    if game.over:
        game_view.review(game, state.next_path)
    else:
        game_view.turn(game, decide)
