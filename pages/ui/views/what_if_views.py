"""The views of the What if page."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core.experiments import code, sweeps
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tables import steps_table
from drama_core.experiments.tasks import Results, tidy_table
from drama_core.explain.sentences import guides, regret
from drama_core.explain.sentences.scenario import scenario_line
from drama_core.explain.sentences.what_if import PICTURE, WORDS, cost_sentence
from drama_core.plots.paths.forecast import beside_the_demand, demand_figure, value_span
from drama_core.plots.paths.lanes import lanes_figure
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.regret.views import catalogue
from drama_core.plots.regret.views.view import Display
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.controls import policies
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute
from pages.ui.views.path_views import played

ONE_PATH, BY_AMOUNT, BY_LENGTH = "Path", "By how much", "By length"
PHONE_TEXT_REM, PHONE_LANE_REM = 23, 9


def _with_demand(scenario: Scenario, figure: go.Figure, lanes: bool = False) -> go.Figure:
    """A phone has no room beside the figure, and gets the demand below it."""
    if charts.narrow():
        return figure
    return beside_the_demand(
        figure, *scenario.truth_and_forecast(), scenario.seed, scenario.source.value_title, lanes
    )


def cost(scenario: Scenario, sentence: Any, key: str = "cost") -> pd.DataFrame:
    """Fills in the sentence on what is lost, and returns each policy's expected regret."""
    points, reference = sweeps.what_it_costs(scenario)

    def draw(results: Results, _: str) -> None:
        table, before = (tidy_table(each, results) for each in (points, reference))
        sentence.markdown(
            cost_sentence(scenario.supposed, table, before, scenario.unit) or "Working out the cost…"
        )

    return tidy_table(points, compute.estimate([*reference, *points], key, draw))


def make_room_for_lanes(scenario: Scenario) -> None:
    """On a short phone the slide scrolls, since squeezed lanes would run into their titles."""
    if charts.narrow():
        height = PHONE_TEXT_REM + PHONE_LANE_REM * len(scenario.policies)
        st.html(f"<style>.stApp .st-key-slide {{ min-height: {height}rem; }}</style>")


def path_on_stage(scenario: Scenario) -> go.Figure:
    reach = value_span(*scenario.truth_and_forecast())
    view = PathView(unit=scenario.unit, narrow=charts.narrow(), clickable=False, reach=reach)

    def drawing(problem: Multisecretary, runs: dict[str, Any], view: PathView) -> go.Figure:
        return _with_demand(scenario, lanes_figure(problem, runs, view), lanes=True)

    with compute.runs(scenario) as runs:
        named = {scenario.label(name): run for name, run in runs.items()}
        return played(scenario, named, view, drawing, "The forecast, the truth, and each policy on one path")


def _details(scenario: Scenario, table: pd.DataFrame, reasons: list[str], guide: str = "") -> None:
    frame.end_of_slide()
    policies.warn(reasons)
    if charts.narrow():
        figure = demand_figure(*scenario.truth_and_forecast(), scenario.seed, scenario.source.value_title)
        charts.chart(figure, "demand", "The forecast and the truth")
    frame.table(regret.average_table(table, scenario.unit))
    if doubts := regret.doubts(table):
        st.caption(doubts)
    charts.method("\n\n".join([WORDS[scenario.supposed.kind].guide, PICTURE, guide]), scenario.policies)


def one_path(scenario: Scenario) -> None:
    scenario, reasons = policies.applying(scenario, longest=False)
    make_room_for_lanes(scenario)
    with charts.slide():
        sentence = charts.answer(lines=2)
        charts.policy_names(scenario.policies)
        figure = path_on_stage(scenario)
    _details(scenario, cost(scenario, sentence), reasons, guides.LANES)
    export(
        "decisions",
        lambda: steps_table(compute.load_runs(scenario)),
        [figure],
        lambda: code.runs_code(scenario),
    )


def _curves(against: str, scenario: Scenario) -> None:
    scenario, reasons = policies.applying(scenario, longest=against == "horizon")
    view = catalogue.VIEWS[against]
    points = view.points(scenario)
    at_the_end = scenario.but(horizon=scenario.longest) if against == "horizon" else scenario
    figures: list[go.Figure] = []
    with charts.slide():
        sentence = charts.answer(lines=2)
        charts.policy_names(scenario.policies)
        progress = st.container()
        picture = charts.empty_stage("curves").empty()

    def draw(results: Results, key: str) -> None:
        curves = view.figure(tidy_table(points, results), scenario, Display(narrow=charts.narrow()))
        figures[:] = [_with_demand(at_the_end, curves)]
        charts.chart(figures[0], key, "Each policy's expected regret", picture, height="stretch")

    with progress:
        table = cost(at_the_end, sentence)
        results = compute.estimate(points, "what_if", draw, compute.batch_command(against))
    _details(at_the_end, table, reasons)
    about = scenario_line(scenario, swept=against == "horizon")
    export(
        "regret", lambda: tidy_table(points, results), figures, lambda: code.regret_code(points), about=about
    )


VIEWS: dict[str, Callable[[Scenario], None]] = {
    ONE_PATH: one_path,
    BY_AMOUNT: lambda scenario: _curves("amount", scenario),
    BY_LENGTH: lambda scenario: _curves("horizon", scenario),
}
