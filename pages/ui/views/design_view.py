"""The Design page's live screen, and what is folded away under it."""

from typing import Any

import streamlit as st

from drama_core._utils.text import listing
from drama_core.experiments import by_stock, sweeps
from drama_core.experiments.code import design_code
from drama_core.experiments.scenarios.dragging import dragged
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.explain.sentences import design as words
from drama_core.plots.design import design_figure, screen
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.browser.component import mount
from pages.ui.controls.design import cluster_editor, small_types
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import design_results
from pages.ui.server.scheduler import scheduled
from pages.ui.session import state
from pages.ui.session.binding import attempt, show_refusal
from pages.ui.views.earnings_view import earnings
from pages.ui.views.read_out import read_out

SCREEN = "design"
ANSWERED = "design:answered"  # the serial of the last edit
FINISHED = "design:finished"


def live_screen() -> None:
    st.session_state.pop(FINISHED, None)
    _screen()


@st.fragment
def _screen() -> None:
    """During a drag only this runs. The rest of the page catches up when the gesture ends."""
    if st.session_state.pop(FINISHED, False):
        st.rerun()
    with scheduled(), charts.slide(), charts.empty_stage(SCREEN):
        scenario = by_stock.exact_policies(state.current())
        results = design_results.quick_results(scenario)
        data = screen(scenario, results, words.headline(scenario, results))
        data["answered"] = st.session_state.get(ANSWERED, 0)
        mount("design", SCREEN, {"screen": data}, on_edit_change=_take_edit, height="stretch")


def _take_edit() -> None:
    edit = st.session_state[SCREEN]["edit"]
    if isinstance(edit, dict) and isinstance(edit.get("serial"), int):
        if edit["serial"] > st.session_state.get(ANSWERED, 0):  # the browser repeats one that seems lost
            st.session_state.pop(f"{SCREEN}:refusal", None)
            attempt(SCREEN, lambda: _apply(edit))
        st.session_state[ANSWERED] = edit["serial"]
        st.session_state[FINISHED] = bool(edit.get("finished"))


def _apply(edit: dict[str, Any]) -> None:
    with state.gesture(SCREEN, edit.get("gesture")):
        state.adopt(dragged(state.current(), edit))


def details(scenario: Scenario) -> None:
    exact = by_stock.exact_policies(scenario)
    results = design_results.quick_results(exact)
    if sampled := [name for name in sweeps.with_exact_rams(scenario).policies if name not in exact.policies]:
        st.caption(f"This page has only exact results. For {listing(sampled)}, see the Regret page.")
    if results is not None:
        earnings(scenario, {result.policy: result.regret for result in results})
    if isinstance(scenario.source, Designed):
        with st.expander("The clusters as a table"):
            cluster_editor(scenario.source)
            small_types(scenario.source)
    with st.expander("How hard these values are, in theory"):
        read_out(scenario.problem_as(Multisecretary).values, scenario.words.md.unit)
    charts.method(words.GUIDE, exact.policies, scenario.words)
    if results is not None:
        export(
            "design",
            lambda: by_stock.stock_table(exact, results),
            [design_figure(exact, results)],
            lambda: design_code(exact, by_stock.stock_table(exact, results)["stock"]),
            title=words.headline(exact, results),
            on_page=False,
            words=scenario.words,
        )


def fill_in(scenario: Scenario) -> None:
    """Compute what was too slow to follow the hand, and then show it."""
    show_refusal(SCREEN)
    exact = by_stock.exact_policies(scenario)
    if st.session_state.get("design:filled") is not scenario:  # once, even if the cache cannot keep it
        with frame.refusals():
            has_more = design_results.compute_the_rest(exact)
            st.session_state["design:filled"] = scenario
            if has_more:
                st.rerun()
