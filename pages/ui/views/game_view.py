"""A game's two slides: one turn, and the review. Whoever calls them keeps the game."""

from collections.abc import Callable

import streamlit as st

from drama_core.experiments.code import runs_code
from drama_core.experiments.tables import steps_table
from drama_core.explain.games import take_or_pass as rules
from drama_core.plots.paths.game import game_figure
from drama_core.plots.paths.lanes import lanes_figure
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.playback import playback
from drama_core.plots.timeline import Timeline
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun
from pages.ui.browser.component import player
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute


def turn(game: rules.Game, decide: Callable[[bool], None]) -> None:
    """`decide` is called with whether the request is taken."""
    scenario = game.scenario
    narrow = charts.narrow()
    values = scenario.problem_as(Multisecretary).values
    title = scenario.source.value_title
    figure = game_figure(values, game.seen, game.choices, scenario.horizon, title, narrow=narrow)
    with charts.slide():
        charts.answer(rules.turn_sentence(game))
        charts.stage(figure, "game", "The requests so far, and which values are likely")
        with st.container(horizontal=True, horizontal_alignment="center", wrap=False):
            width = 160 if narrow else 220
            st.button("Take", on_click=decide, args=(True,), type="primary", shortcut="Y", width=width)
            st.button("Pass", on_click=decide, args=(False,), shortcut="N", width=width)


def review(
    game: rules.Game,
    leave: Callable[[], None],
    label: str = "New game",
    policy_runs: dict[str, ThresholdRun] | None = None,
) -> None:
    """`leave` is called by the button with that `label`."""
    scenario = game.scenario
    unit = scenario.unit
    with compute.path_job(scenario):
        runs = game.results(policy_runs)
    view = PathView(unit=unit, narrow=charts.narrow(), clickable=False)
    figure = lanes_figure(scenario.problem_as(Multisecretary), runs, view)
    with charts.slide():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            charts.answer(rules.verdict(runs, unit))
            st.button(label, on_click=leave, type="primary")
        charts.stage(figure, "review", "Your choices beside each policy's")
        player(["review"], playback(Timeline(scenario.horizon), runs, ("passed", "took it"), unit))
    frame.end_of_slide()
    left, right = st.columns(2)
    frame.table(rules.score_table(runs, unit), left)
    if len(mistakes := rules.mistakes(runs[rules.YOU], unit)):
        frame.table(mistakes, right)
    st.caption("One game is mostly luck. The Regret page shows how the policies do on average.")
    charts.method(rules.REVIEW_GUIDE, scenario.policies)
    export(
        "game", lambda: steps_table(runs), [figure], lambda: runs_code(scenario, game.path), about=scenario
    )
