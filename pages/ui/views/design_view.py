"""The Design page's live screen, and what is folded away under it."""

import streamlit as st

from drama_core._utils.text import listing
from drama_core.experiments import by_stock, sweeps
from drama_core.experiments.by_stock import StockResult
from drama_core.experiments.code import design_code
from drama_core.experiments.scenarios.dragging import dragged
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.explain.sentences import design as words
from drama_core.plots.design import design_figure, live_design, screen
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.controls.design import cluster_editor, small_types
from pages.ui.controls.live_edits import mount_editable
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export, live_figure_button
from pages.ui.server import design_results
from pages.ui.session import state
from pages.ui.session.binding import show_refusal
from pages.ui.views.earnings_view import earnings
from pages.ui.views.read_out import read_out

SCREEN = "design"


def show(scenario: Scenario) -> None:
    exact, results = by_stock.exact_policies(scenario), None
    notices = st.container(key="design_notices")
    with notices, frame.refusals():
        show_refusal(SCREEN)
        results = design_results.results(exact)
    with charts.slide(), charts.empty_stage(SCREEN):
        has_curves = any(result.curve for result in results or ())
        awaits_curves = has_curves or design_results.affords_curves(exact)
        shown = screen(exact, results, words.headline(exact, results), awaits_curves=awaits_curves)
        mount_editable(
            "design",
            SCREEN,
            shown,
            lambda edit: state.adopt(dragged(state.current(), edit)),
            height="stretch",
        )
    if not frame.presenting():
        with charts.under_figure():
            _details(scenario, exact, results)
    if results and st.session_state.get("design:filled") is not scenario:  # once, even if no cache keeps them
        with notices, frame.refusals():
            has_more = design_results.add_slow_curves(exact, results)
            st.session_state["design:filled"] = scenario
            if has_more:
                st.rerun()


def note_sampled_policies(scenario: Scenario) -> None:
    exact = by_stock.exact_policies(scenario).policies
    if sampled := [name for name in sweeps.with_exact_rams(scenario).policies if name not in exact]:
        st.info(f"This page has only exact results. For {listing(sampled)}, see the Regret page.")


def _details(scenario: Scenario, exact: Scenario, results: list[StockResult] | None) -> None:
    if results is not None:
        earnings(scenario, {result.policy: result.regret for result in results})
    if isinstance(scenario.source, Designed):
        with st.expander("The clusters as a table"):
            cluster_editor(scenario.source)
            small_types(scenario.source)
    with st.expander("How hard these values are, in theory"):
        read_out(scenario.problem_as(Multisecretary).values, scenario.words.md.unit)
    charts.method(words.GUIDE, exact.policies, scenario.words)
    live_figure_button("design", live_design(scenario))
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
