"""Take or pass, which the browser plays, and the thresholds behind the policies' choices in it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from drama_core._utils.cache import digest
from drama_core.experiments.code import runs_code
from drama_core.experiments.tables import steps_table
from drama_core.experiments.tasks import tidy_table
from drama_core.explain.games import take_or_pass as rules
from drama_core.explain.games.screens import solo_screen
from drama_core.explain.games.take_or_pass import Game
from drama_core.explain.sentences.earnings import YARDSTICK
from drama_core.plots.paths.lanes import lanes_figure
from drama_core.plots.paths.path_view import PathView
from pages.ui.browser.component import mount
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute
from pages.ui.session import state
from pages.ui.views.path_views import played

CSS = Path(frame.__file__).with_name("room.css").read_text(encoding="utf-8")
GAME = "game"
PLAYED = "played"  # the last game that the browser finished


def show(screen: dict[str, Any], **callbacks: Any) -> Any:
    # Under one name, since Streamlit searches each top-level value for a table.
    return mount("game", GAME, {"screen": screen}, **callbacks)


def alone(game: Game, actions: Mapping[str, str]) -> str | None:
    """`actions` has the labels of the result's buttons. Returns the one that was just pressed."""
    kept = state.visit().kept
    points = rules.average_points(game.scenario)
    with st.container(key="game_jobs"):  # so that the game keeps its place whatever progress is shown
        with compute.path_job(game.scenario):
            screen = compute.RESULTS.get(digest(GAME, game.scenario), lambda: solo_screen(game))
        table = tidy_table(points, compute.estimate(points, GAME))

    def keep() -> None:
        kept[PLAYED] = st.session_state[GAME].get(PLAYED)

    screen |= {"average": rules.average_sentence(table, game.scenario.words), "actions": actions}
    screen["isReported"] = as_played(game).over
    return show(screen, on_played_change=keep, on_action_change=lambda: None).get("action")


def as_played(game: Game) -> Game:
    """With the visitor's choices, if they have finished it."""
    return game.replayed(state.visit().kept.get(PLAYED))


def thresholds(game: Game) -> None:
    scenario = game.scenario
    with compute.path_job(scenario):
        runs = {name: run for name, run in game.results().items() if name != YARDSTICK}
    view = PathView(story=scenario.words, narrow=charts.narrow(), clickable=False, plain=True)
    with charts.slide():
        charts.answer(rules.costliest_sentence(game.problem, runs, scenario.words.md))
        figure = played(scenario, runs, view, lanes_figure, "Each policy's threshold on the same offers")
    frame.end_of_slide()
    if game.over and len(mistakes := rules.mistakes(runs[rules.YOU], scenario.words)):
        frame.table(mistakes)
    charts.method(rules.REVIEW_GUIDE, scenario.policies, scenario.words)
    downloads(game, figure)


def downloads(game: Game, *figures: go.Figure) -> None:
    frame.end_of_slide()

    def code() -> str:
        return f"{rules.ROUNDING_NOTE}\n{runs_code(game.scenario, game.path)}"

    export(
        "game",
        lambda: steps_table(game.results()),
        figures,
        code,
        about=game.scenario,
        words=game.scenario.words,
    )
