"""The lesson's pictures."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core.experiments import code, sweeps
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import DistanceSaved
from drama_core.experiments.tables import steps_table
from drama_core.experiments.tasks import tidy_table
from drama_core.explain import lesson, recap
from drama_core.explain.games.take_or_pass import YOU
from drama_core.explain.lesson_steps import Step
from drama_core.explain.sentences import guides
from drama_core.explain.sentences.scenario import scenario_line
from drama_core.explain.sentences.what_if import PICTURE
from drama_core.plots.maps.demand import demand_figure
from drama_core.plots.paths.lanes import lanes_figure
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.paths.policy_map import policy_map_figure
from drama_core.plots.regret.growth import scaling_figure
from drama_core.plots.regret.recap import recap_figure
from drama_core.plots.values import density_figure
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute
from pages.ui.views import what_if_views
from pages.ui.views.earnings_view import earnings
from pages.ui.views.path_views import Drawing, played


def _view(scenario: Scenario) -> PathView:
    return PathView(story=scenario.words, narrow=charts.narrow(), explained=True, clickable=False)


def _averages(scenario: Scenario) -> pd.DataFrame:
    points = sweeps.at_horizon(scenario.but(seed=0), floor=True)
    return tidy_table(points, compute.estimate(points, "averages"))


def _under_the_slide(step: Step, scenario: Scenario, averages: pd.DataFrame) -> None:
    frame.end_of_slide()
    st.markdown(f"{lesson.reservations(averages, scenario)} {lesson.proved_sentence(step, scenario)}")
    earnings(scenario, dict(zip(averages["policy"], averages["regret"], strict=True)))


def _export_path(scenario: Scenario, figure: go.Figure) -> None:
    lines = partial(code.runs_code, scenario)
    export("lesson", lambda: steps_table(compute.load_runs(scenario)), [figure], lines, words=scenario.words)


def _your_threshold(step: Step, scenario: Scenario, setting: float) -> None:
    run = lesson.fixed_threshold_run(scenario, setting)
    with charts.slide():
        charts.answer(lesson.score_sentence(run, scenario.words.md))
        figure = played(
            scenario, {YOU: run}, _view(scenario), lanes_figure, "Thirty offers, and which you took"
        )
    frame.end_of_slide()
    frame.table(lesson.score_table(scenario, run))
    charts.method(guides.LANES, words=scenario.words)
    export(
        "lesson",
        lambda: run.steps,
        [figure],
        lambda: lesson.fixed_threshold_code(scenario, setting),
        words=scenario.words,
    )


def _path(drawing: Drawing, guide: str, step: Step, scenario: Scenario, setting: float) -> None:
    with charts.slide():
        sentence = charts.answer()
        with compute.runs(scenario) as runs:
            figure = played(scenario, runs, _view(scenario), drawing, step.title)
            st.caption(compute.typicality(scenario))
    averages = _averages(scenario)
    sentence.markdown(lesson.expected_sentence(averages, scenario.words.md))
    _under_the_slide(step, scenario, averages)
    charts.method(guide, scenario.policies, scenario.words)
    _export_path(scenario, figure)


def _growth(step: Step, scenario: Scenario, setting: float) -> None:
    points = sweeps.over_horizons(scenario)
    table = tidy_table(points, compute.estimate(points, "lesson"))
    longest, words = scenario.but(horizon=scenario.longest), scenario.words
    averages = _averages(longest)
    values = scenario.problem_as(Multisecretary).values
    figures = [
        scaling_figure(table, words.html.unit, requests=words.html.requests),
        density_figure(values, words.html.titled("Offer"), height=130),
    ]
    with charts.slide():
        charts.answer(
            f"{lesson.expected_sentence(averages, words.md)} That is at the right end of the lines."
        )
        charts.stage(figures[0], "lesson", step.title)
        charts.chart(figures[1], "lesson_values", "The distribution of values")
    _under_the_slide(step, longest, averages)
    about = scenario_line(scenario, swept=True)
    export("lesson", lambda: table, figures, lambda: code.regret_code(points), about=about, words=words)


def _geography(step: Step, scenario: Scenario, setting: float) -> None:
    source = scenario.source
    assert isinstance(source, DistanceSaved)
    points, table = sweeps.at_horizon(scenario, floor=True), _averages(scenario)
    figure = demand_figure(source, 1 - scenario.share, charts.narrow())
    with charts.slide():
        charts.answer(lesson.expected_sentence(table, scenario.words.md))
        charts.stage(figure, "lesson", step.title)
    _under_the_slide(step, scenario, table)
    export(
        "lesson",
        lambda: table,
        [figure],
        lambda: code.regret_code(points),
        about=scenario,
        words=scenario.words,
    )


def _recap(step: Step, scenario: Scenario, setting: float) -> None:
    points = recap.points(scenario)
    table = tidy_table(points, compute.estimate(points, "lesson"))
    if len(table) < len(points):  # the visitor stopped the job
        return
    figure = recap_figure(table)
    with charts.slide():
        charts.answer(recap.verdict(table))
        charts.stage(figure, "lesson", "Each policy's regret in each of the lesson's cases")
    frame.end_of_slide()
    frame.table(recap.regrets(table))
    about = f"Exact regret over {scenario.words.count_requests(scenario.horizon)}"
    export("lesson", lambda: table, [figure], lambda: code.regret_code(points), about=about)


def _wrong_forecast(step: Step, scenario: Scenario, setting: float) -> None:
    what_if_views.make_room_for_lanes(scenario)
    with charts.slide():
        sentence = charts.answer(lines=2)
        figure = what_if_views.path_on_stage(scenario)
        st.caption(compute.typicality(scenario))
    what_if_views.cost(scenario, sentence)
    frame.end_of_slide()
    charts.method(f"{PICTURE}\n\n{guides.LANES}", scenario.policies, scenario.words)
    _export_path(scenario, figure)


PICTURES: dict[str, Callable[[Step, Scenario, float], None]] = {
    "choices": _your_threshold,
    "path": partial(_path, lanes_figure, guides.LANES),
    "policy map": partial(_path, policy_map_figure, guides.POLICY_MAP),
    "scaling": _growth,
    "map": _geography,
    "what if": _wrong_forecast,
    "recap": _recap,
}
