"""Draw a policy: the live picture, for a visitor alone and for a player in a room."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from drama_core.experiments import sweeps
from drama_core.experiments.code import regret_code
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.games import draw_a_policy as rules
from drama_core.explain.games.draw_a_policy import Challenge
from drama_core.explain.games.take_or_pass import YOU
from drama_core.plots.paths.drawn_curves import curve_figure, drawing_screen, live_drawing
from pages.ui.controls.live_edits import mount_editable
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export, live_figure_button
from pages.ui.layout.navigation import TITLES, page
from pages.ui.server import compute
from pages.ui.session import address, state
from pages.ui.session.binding import show_refusal

PICTURE = "drawing"


def challenge_for(scenario: Scenario) -> Challenge:
    settings = rules.drawing_scenario(scenario)
    points = rules.rival_points(settings)
    results = compute.estimate(points, "rivals")
    if any(point.estimate(results) is None for point in points):  # the visitor stopped the job
        st.stop()
    return Challenge.of(settings, results)


def live_picture(key: str, screen: dict[str, Any], apply: Callable[[dict[str, Any]], None]) -> None:
    """Call it on a slide. `apply` is given the curve each time that a handle is let go."""
    with charts.empty_stage(PICTURE):
        mount_editable("draw_policy", key, screen, apply, height="stretch")


def show(challenge: Challenge) -> None:
    def keep(edit: dict[str, Any]) -> None:
        state.adopt(rules.with_curve(state.current(), challenge.checked(edit.get("thresholds"))))

    curve = challenge.resumed(state.current())
    with charts.slide():
        live_picture(PICTURE, drawing_screen(challenge, curve, rules.verdict(challenge, curve)), keep)
    frame.end_of_slide()
    show_refusal(PICTURE)
    frame.table(challenge.earnings({YOU: curve.regret}), charts.under_figure())
    charts.method(rules.GUIDE, rules.RIVALS, challenge.settings.words)
    live_figure_button("draw_policy", live_drawing(challenge, curve))
    points = sweeps.at_horizon(rules.with_curve(challenge.settings, curve.thresholds), floor=True)
    export(
        "curve",
        lambda: rules.curve_table(curve),
        [curve_figure(challenge, curve)],
        lambda: regret_code(points),
        title=rules.verdict(challenge, curve).replace("**", ""),
        about=challenge.settings,
        on_page=False,
        words=challenge.settings.words,
    )


def buttons(challenge: Challenge) -> None:
    """Start again, or take the drawn policy to another page."""
    with frame.essentials():
        st.button("Start again", on_click=_start_again, disabled=not state.current().curve)
    for name in ("sample_path", "regret"):
        if st.button(f"Run it in {TITLES[name]}", icon=":material/arrow_forward:", type="tertiary"):
            state.adopt(rules.with_curve(state.current(), challenge.resumed(state.current()).thresholds))
            address.go_to(page(name))


def _start_again() -> None:
    state.adopt(rules.without_curve(state.current()))
