"""The views of the What if page."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core._utils.story import capital
from drama_core._utils.text import hover
from drama_core.experiments import code, sweeps
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.what_if import beyond_the_best
from drama_core.experiments.tables import steps_table
from drama_core.experiments.tasks import Point, Results, tidy_table
from drama_core.explain.sentences import guides, regret
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.explain.sentences.scenario import caption
from drama_core.explain.sentences.what_if import (
    BEYOND_GUIDE,
    KNOWING_THE_END,
    PICTURE,
    WORDS,
    beyond_sentence,
    beyond_table,
    cost_sentence,
)
from drama_core.plots.paths.forecast import beside_the_demand, demand_figure, value_span
from drama_core.plots.paths.lanes import lanes_figure
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.regret.beyond_best import beyond_best_figure
from drama_core.plots.regret.views import catalogue
from drama_core.plots.regret.views.view import Display, RegretView
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.controls import policies
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute
from pages.ui.views.earnings_view import earnings_in_sweep
from pages.ui.views.path_views import played

ONE_PATH, BY_AMOUNT, BY_LENGTH, BEYOND_BEST = "Path", "By how much", "By length", "Beyond the best"
PHONE_TEXT_REM, PHONE_LANE_REM = 23, 9


def _with_demand(scenario: Scenario, figure: go.Figure, lanes: bool = False) -> go.Figure:
    """A phone has no room beside the figure, and gets the demand below it."""
    if charts.narrow():
        return figure
    title, request = _axis_titles(scenario)
    return beside_the_demand(figure, *scenario.truth_and_forecast(), scenario.seed, title, lanes, request)


def _axis_titles(scenario: Scenario) -> tuple[str, str]:
    return hover(scenario.value_title), capital(scenario.words.html.request)


class Losses(NamedTuple):
    """The result of one view. `points` are all that it shows, and `reference` has nothing wrong."""

    scenario: Scenario
    points: list[Point]
    reference: list[Point]
    results: Results

    @classmethod
    def planned(cls, scenario: Scenario, view: RegretView | None = None) -> "Losses":
        points, reference = sweeps.what_it_costs(compute.with_more_paths(scenario))
        averaged = points[0].scenario
        return cls(averaged, view.points(averaged) if view else points, reference, {})

    def computed(
        self, key: str, draw: Callable[["Losses", str], object], against: str = "nothing"
    ) -> "Losses":
        def redraw(results: Results, key: str) -> None:
            draw(self._replace(results=results), key)

        every_point = [*self.reference, *self.points]
        return self._replace(
            results=compute.estimate(every_point, key, redraw, compute.batch_command(against))
        )

    def sentence(self) -> str:
        before = tidy_table(self.reference, self.results)
        said = cost_sentence(self.scenario.supposed, self.as_set(), before, self.scenario.words.md)
        return said or "Working out the cost…"

    def as_set(self) -> pd.DataFrame:
        """The rows at the amount and the length that the controls show."""
        table = tidy_table(self.points, self.results)
        table = table[table["horizon"] == self.scenario.horizon]
        return table[table["amount"] == self.scenario.supposed.amount] if "amount" in table else table

    def export(self, figures: list[go.Figure], label: str) -> None:
        def rows() -> pd.DataFrame:
            table, before = (tidy_table(each, self.results) for each in (self.points, self.reference))
            before["policy"] += f" {WORDS[self.scenario.supposed.kind].without}"
            return pd.concat([table, before], ignore_index=True)

        about = caption([point.scenario for point in self.points]) if figures else ""
        export(
            "regret",
            rows,
            figures,
            lambda: code.regret_code(self.points, self.reference),
            label,
            about=about,
            words=self.scenario.words,
        )


def cost(scenario: Scenario, sentence: charts.Answer) -> Losses:
    """Fills in the sentence on what is lost."""
    return Losses.planned(scenario).computed("cost", lambda so_far, _: sentence.markdown(so_far.sentence()))


def make_room_for_lanes(scenario: Scenario) -> None:
    """On a short phone the slide scrolls, since squeezed lanes would run into their titles."""
    if charts.narrow():
        height = PHONE_TEXT_REM + PHONE_LANE_REM * len(scenario.policies)
        st.html(f"<style>.stApp .st-key-slide {{ min-height: {height}rem; }}</style>")


def path_on_stage(scenario: Scenario) -> go.Figure:
    reach = value_span(*scenario.truth_and_forecast())
    view = PathView(narrow=charts.narrow(), clickable=False, reach=reach)

    def drawing(problem: Multisecretary, runs: dict[str, Any], view: PathView) -> go.Figure:
        return _with_demand(scenario, lanes_figure(problem, runs, view), lanes=True)

    with compute.runs(scenario) as runs:
        return played(scenario, runs, view, drawing, "The forecast, the truth, and each policy on one path")


def _details(scenario: Scenario, found: Losses, reasons: list[str], guide: str = "") -> None:
    table = found.as_set()
    frame.end_of_slide()
    policies.warn(reasons)
    if charts.narrow():
        figure = demand_figure(*scenario.truth_and_forecast(), scenario.seed, *_axis_titles(scenario))
        charts.chart(figure, "demand", "The forecast and the truth")
    frame.table(regret.average_table(table, scenario.unit))
    earnings_in_sweep(found.scenario, found.points, found.results)
    if doubts := regret.doubts(table):
        st.caption(doubts)
    charts.method(
        "\n\n".join([WORDS[scenario.supposed.kind].guide, PICTURE, guide]), scenario.policies, scenario.words
    )


def one_path(scenario: Scenario) -> None:
    scenario, reasons = policies.applying(scenario, longest=False)
    make_room_for_lanes(scenario)
    with charts.slide():
        sentence = charts.answer(lines=2)
        figure = path_on_stage(scenario)
    found = cost(scenario, sentence)
    _details(scenario, found, reasons, guides.LANES)
    export(
        "decisions",
        lambda: steps_table(compute.load_runs(scenario)),
        [figure],
        lambda: code.runs_code(scenario),
        words=scenario.words,
    )
    found.export([], "Averages")


def _curves(against: str, scenario: Scenario) -> None:
    scenario, reasons = policies.applying(scenario, longest=against == "horizon")
    view = catalogue.VIEWS[against]
    plan = Losses.planned(scenario.but(horizon=scenario.longest) if against == "horizon" else scenario, view)
    figures: list[go.Figure] = []
    with charts.slide():
        sentence = charts.answer(lines=2)
        progress = st.container()
        picture = charts.empty_stage("curves").empty()

    def draw(so_far: Losses, key: str) -> None:
        table = tidy_table(so_far.points, so_far.results)
        curves = view.figure(table, plan.scenario, Display(narrow=charts.narrow()))
        figures[:] = [_with_demand(plan.scenario, curves)]
        sentence.markdown(so_far.sentence())
        charts.chart(figures[0], key, "Each policy's expected regret", picture, height="stretch")

    with progress:
        found = plan.computed("what_if", draw, against)
    _details(plan.scenario, found, reasons)
    found.export(figures, "Table")


def beyond_best(scenario: Scenario) -> None:
    scenario, reasons = policies.applying(scenario, longest=True)
    plan = Losses.planned(scenario.but(horizon=scenario.longest), catalogue.VIEWS["horizon"])
    now, words = scenario.supposed, scenario.words
    is_expected = now.told and not now.changes_nothing
    is_misled = is_expected and not {"RAMS", "RAMS ∞"}.isdisjoint(scenario.policies)
    figures: list[go.Figure] = []
    with charts.slide():
        sentence = charts.answer(lines=2)
        if is_misled and not charts.narrow():
            st.caption(KNOWING_THE_END)
        progress = st.container()
        picture = charts.empty_stage("curves").empty()

    def draw(so_far: Losses, key: str) -> None:
        table = beyond_the_best(tidy_table(so_far.points, so_far.results))
        figures[:] = [beyond_best_figure(table, words.html, is_expected, charts.narrow())]
        sentence.markdown(without_variants(beyond_sentence(now, table, words.md), table["policy"]))
        charts.chart(figures[0], key, "What each policy loses beyond the best possible", picture, "stretch")

    with progress:
        found = plan._replace(reference=[]).computed("what_if", draw, "horizon")
    table = beyond_the_best(tidy_table(found.points, found.results))
    if is_misled and charts.narrow():
        st.caption(KNOWING_THE_END)
    frame.end_of_slide()
    policies.warn(reasons)
    frame.table(beyond_table(table, words))
    earnings_in_sweep(found.scenario, found.points, found.results)
    charts.method(f"{WORDS[now.kind].guide}\n\n{BEYOND_GUIDE}", plan.scenario.policies, words)
    about = caption([point.scenario for point in found.points])
    export(
        "regret",
        lambda: table,
        figures,
        lambda: code.beyond_best_code(found.points),
        "Table",
        about=about,
        words=words,
    )


def offered(scenario: Scenario) -> list[str]:
    return [name for name in VIEWS if name != BEYOND_BEST or scenario.supposed.is_about_the_end]


VIEWS: dict[str, Callable[[Scenario], None]] = {
    ONE_PATH: one_path,
    BY_AMOUNT: lambda scenario: _curves("amount", scenario),
    BY_LENGTH: lambda scenario: _curves("horizon", scenario),
    BEYOND_BEST: beyond_best,
}
