from functools import partial

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.story import capital
from drama_core.explain.games import draw_a_policy as drawing
from drama_core.explain.games.drawing_round import DrawingRound
from drama_core.explain.games.take_or_pass import Game
from pages.ui.controls import choices, policies, sizes
from pages.ui.layout import frame
from pages.ui.layout.navigation import ensure_navigation
from pages.ui.session import address, room_link, state
from pages.ui.session.binding import bound
from pages.ui.views import drawing_view, game_view, room_player, room_screen

if room_link.ROOM in st.query_params:
    ensure_navigation()
    if room := room_link.projected_room():
        room_screen.show(room, room_link.browser_key())
        st.stop()
    address.watch_history()
    try:
        room_player.show(room_link.ROOMS.find(st.query_params[room_link.ROOM]), room_link.browser_key())
    except InputError as error:
        room_player.turned_away(error)
    st.stop()

scenario = frame.begin("Games", "Can you beat the policies?", "multisecretary")
st.html(f"<style>{game_view.CSS}</style>")
side, main = frame.workbench()


def take_or_pass() -> None:
    candidates = address.number("candidates", 30, 20, 50)
    game = Game.start(scenario, candidates)
    with side:
        choose = partial(address.choose, "candidates")
        label = capital(scenario.words.md.requests)
        bound(st.slider, label, "candidates", candidates, choose, min_value=20, max_value=50)
        room_screen.opening_button(scenario, lambda: room_screen.dealt_round(scenario, candidates))
        with st.expander("Your rivals"):
            policies.picker()
        policies.settings()
    with main, frame.refusals():
        if game_view.alone(game, {"again": "New game"}):
            state.next_path()
            st.rerun()
        if (game := game_view.as_played(game)).over and not frame.presenting():
            game_view.thresholds(game)
        else:
            game_view.downloads(game)


def draw_a_policy() -> None:
    top = side.container()
    with side.expander("Requests and stock"):
        sizes.horizon_and_budget()
        most = scenario.words.md.count_requests(drawing.LONGEST)
        st.caption(f"The game uses at most {most}. Design changes the offers.")
    with main, frame.refusals():
        challenge = drawing_view.challenge_for(scenario)
        with top:
            st.markdown(drawing.instructions(challenge.settings, scenario.words.md))
            drawing_view.buttons(challenge)
            room_screen.opening_button(scenario, lambda: DrawingRound(challenge))
        drawing_view.show(challenge)


with side, frame.essentials():
    mode = choices.view("Game", room_screen.MODE, room_screen.GAMES)
if mode == room_screen.DRAW_A_POLICY:
    draw_a_policy()
else:
    take_or_pass()
