"""A room as its opener projects it: the link and the count, and then the reveal."""

from collections.abc import Callable
from functools import partial
from html import escape

import segno
import streamlit as st

from drama_core._utils.cache import cached
from drama_core._utils.errors import InputError
from drama_core.experiments import sweeps
from drama_core.experiments.code import regret_code, runs_code
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.games import draw_a_policy, drawing_round, room_results, rooms
from drama_core.explain.games.drawing_round import DrawingRound, Ranking
from drama_core.explain.games.screens import projector_screen
from drama_core.explain.games.take_or_pass import ROUNDING_NOTE, YOU, Game, instructions
from drama_core.plots import style
from drama_core.plots.paths.drawn_curves import ranking_figure
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute, lan_addresses
from pages.ui.session import address, room_link, state
from pages.ui.session.room_link import ROOM, ROOMS, SCREEN
from pages.ui.views import game_view

REFRESH_SECONDS = 1
OPENING = "room:opening"  # a press that is still to be carried out, and whether it may end a round
MODE = "mode"  # the choice of game on the Games page
TAKE_OR_PASS, DRAW_A_POLICY = GAMES = ["Take or pass", "Draw a policy"]


def opening_button(scenario: Scenario, make_round: Callable[[], rooms.AnyRound]) -> None:
    """On Games. A running round ends only by the button that says so."""
    key = room_link.known_key()
    room = ROOMS.of(key) if key else None
    label, meaning = "Open a room", "A class plays this game together, on their phones."
    if room:
        label, meaning = "Play this in your room", f"Playing this ends your room's round {room.number}."
        if frame.essentials().button("Back to your room", icon=":material/qr_code_2:"):
            _project(room)
    uploaded = scenario.source.uploaded
    icon = ":material/restart_alt:" if room else ":material/qr_code_2:"
    if frame.essentials().button(label, icon=icon, disabled=uploaded):
        st.session_state[OPENING] = room is not None
    st.caption(rooms.UPLOAD_REFUSAL if uploaded else meaning)
    if OPENING not in st.session_state:
        return
    key = room_link.browser_key()  # a new tab learns only here that its browser has a room
    replaces = st.session_state[OPENING]
    with frame.refusals():
        try:
            if replaces or (room := ROOMS.of(key)) is None:
                rooms.refuse_uploads(scenario)
                room = ROOMS.open(key, make_round())
        except InputError:
            del st.session_state[OPENING]
            raise
        del st.session_state[OPENING]
        _project(room)


def _project(room: rooms.GameRoom) -> None:
    address.start_new_view()
    st.query_params.update({ROOM: room.code, SCREEN: "1"})
    st.rerun()


def dealt_round(scenario: Scenario, candidates: int) -> rooms.Round:
    return _new_round(rooms.room_scenario(scenario, candidates))


def _new_round(settings: Scenario) -> rooms.Round:
    with compute.path_job(settings):
        return rooms.Round(settings)


def show(room: rooms.GameRoom, key: str) -> None:
    frame.begin("Games", f"Round {room.number}. Can the room beat the policies?", "multisecretary")
    st.html(f"<style>{game_view.CSS}</style>")
    current = room.round
    with frame.refusals():
        if current.results is None:
            _lobby(room, key)
            return
        if isinstance(current, DrawingRound):
            _reveal_curves(room, key, current.challenge, current.results)
        else:
            _reveal(room, key, current, current.results)


def _instructions(current: rooms.AnyRound) -> str:
    settings = current.settings
    if isinstance(current, DrawingRound):
        return f"{draw_a_policy.instructions(settings, settings.words)} Then submit your curve."
    return " ".join(instructions(settings, settings.words))


@cached(maxsize=rooms.MAX_ROOMS)
def _qr_code(link: str) -> str:
    return segno.make_qr(link, error="m").png_data_uri(scale=8)


def _lobby(room: rooms.GameRoom, key: str) -> None:
    here = st.context.url or ""
    listening = st.get_option("server.address") or ""
    urls = lan_addresses.reachable_urls(here, listening, st.get_option("server.port"))
    chosen = st.session_state.get("room:address")
    link = f"{chosen if chosen in urls else (urls or [here])[0]}?{ROOM}={room.code}"
    left, right = st.container(key="lobby").columns((2, 3), gap="medium")
    left.html(f'<img class="room-qr" alt="QR code of the link" src="{_qr_code(link)}">')
    with right:
        rules = escape(_instructions(room.round))
        st.html(f'<div class="room-link">{escape(link)}</div><div class="room-rules">{rules}</div>')
        if advice := lan_addresses.advice(urls, here, listening):
            (st.caption if urls else st.warning)(advice)
        _count(room.code, room.round.name, key)
    with left.container(horizontal=True, horizontal_alignment="center"):
        if len(urls) > 1:
            st.popover("Another address").radio("This computer's addresses", urls, key="room:address")
        _leaving_buttons(room, key)


@st.fragment(run_every=REFRESH_SECONDS)
def _count(code: str, round_name: str, key: str) -> None:
    try:
        room = ROOMS.find(code)
    except InputError:
        st.rerun()
    if room.round.name != round_name or room.round.results is not None:  # in another tab
        st.rerun()
    progress = room.progress()
    finished = progress.count(1)
    count = f"<b>{finished}</b> of {len(progress)} finished" if progress else "No one has joined yet."
    dials = "".join(f'<i style="--done:{share:.0%}"></i>' for share in progress)
    size = 2.4 if len(progress) <= 30 else 1.5 if len(progress) <= 100 else 0.9
    st.html(
        f'<div class="room-count" role="status">{count}</div>'
        f'<div class="room-players" style="--you:{style.colour(YOU)};--size:{size}">{dials}</div>'
    )
    if st.button("Reveal the results", type="primary", disabled=not finished, key="room:reveal"):
        with frame.refusals():
            room.reveal(key)
            st.rerun()


def _leaving_buttons(room: rooms.GameRoom, key: str) -> None:
    st.button("Change the game", on_click=_leave, args=(room,), help="The room stays open, with its link.")
    with st.popover("Close the room"):
        st.button("Close it for everyone", on_click=_close, args=(room, key))


def _leave(room: rooms.GameRoom) -> None:
    """To the settings of the game that the room is playing."""
    mode = DRAW_A_POLICY if isinstance(room.round, DrawingRound) else TAKE_OR_PASS
    state.visit().views.setdefault("play", {})[MODE] = mode
    room_link.leave()


def _close(room: rooms.GameRoom, key: str) -> None:
    ROOMS.close(room, key)
    room_link.leave()


def _next_round_buttons(room: rooms.GameRoom, key: str, following: Callable[[], rooms.AnyRound]) -> None:
    with frame.essentials(), st.container(horizontal=True, horizontal_alignment="right"):
        again = st.button("New round", type="primary")
        _leaving_buttons(room, key)
    if again:
        room.start(key, following())
        st.rerun()


def _reveal(room: rooms.GameRoom, key: str, current: rooms.Round, results: room_results.RoomResults) -> None:
    settings = current.settings
    _next_round_buttons(room, key, lambda: _new_round(settings))
    game_view.show(projector_screen(current, results))
    frame.end_of_slide()
    frame.table(room_results.standings(results, settings.unit))
    st.caption("One round is mostly luck. The Regret page shows how the policies do on average.")
    charts.method(room_results.GUIDE, settings.policies, settings.words)
    played = current.scenario
    path = Game(played).path
    export(
        "room",
        lambda: room_results.requests_table(results),
        [],
        lambda: f"{ROUNDING_NOTE}\n{runs_code(played, path)}",
        about=settings,
        words=settings.words,
    )


def _reveal_curves(
    room: rooms.GameRoom, key: str, challenge: draw_a_policy.Challenge, ranking: Ranking
) -> None:
    figure = ranking_figure(challenge, ranking, charts.narrow())
    with charts.slide():
        _next_round_buttons(room, key, lambda: DrawingRound(challenge))
        charts.answer(drawing_round.room_verdict(challenge, ranking))
        st.markdown(drawing_round.who_beat_whom(challenge, ranking))
        charts.stage(figure, "curves", "Every player's curve, and their regrets in order")
    frame.end_of_slide()
    frame.table(drawing_round.standings(challenge, ranking))
    charts.method(f"{drawing_round.GUIDE}\n\n{draw_a_policy.GUIDE}", draw_a_policy.RIVALS)
    winner = draw_a_policy.with_curve(challenge.settings, ranking.curves[0].thresholds)
    points = sweeps.at_horizon(winner, floor=True)
    table = partial(drawing_round.curves_table, ranking)
    export(
        "curves",
        table,
        [figure],
        lambda: regret_code(points),
        about=challenge.settings,
        words=challenge.settings.words,
    )
