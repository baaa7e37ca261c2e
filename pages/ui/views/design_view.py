"""The values, and how hard they are."""

from typing import Any

import streamlit as st

from drama_core._utils.text import count
from drama_core.experiments import sweeps
from drama_core.experiments.code import values_code
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.tables import quantile_table
from drama_core.experiments.tasks import Results, tidy_table
from drama_core.explain.sentences.regret import doubts, regret_lines
from drama_core.explain.sentences.regret_guides import DESIGN
from drama_core.explain.sentences.values import design_answer
from drama_core.plots.values import cumulative_figure, density_figure
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.controls.design import cluster_editor, shaper
from pages.ui.layout import charts, frame
from pages.ui.layout.download_menu import export
from pages.ui.server import compute
from pages.ui.views.read_out import read_out

DENSITY = "How common each value is"


def show(scenario: Scenario, design: Designed | None) -> None:
    """A `design` can be dragged and edited; values from data are only drawn."""
    values = scenario.problem_as(Multisecretary).values
    title = scenario.source.value_title
    density = density_figure(values, title, 1 - scenario.share)
    smaller = {
        "Cumulative distribution": cumulative_figure(values, title),
        "Quantile function": cumulative_figure(values, title, inverse=True),
    }
    figures = [density, *smaller.values()]
    with charts.slide():
        sentence = charts.answer()
        if design:
            shaper(design, scenario.share)
        else:
            charts.stage(density, "density", DENSITY)
        regrets = st.container()
    if not frame.presenting():
        read_out(values, scenario.unit)
        if design:
            cluster_editor(design)
            smaller = {DENSITY: density, **smaller}  # first, as the figure that is saved as a picture
        for column, (name, figure) in zip(st.columns(len(smaller)), smaller.items(), strict=True):
            charts.chart(figure, name, name, column)
        charts.method(DESIGN, sweeps.with_floor(scenario))
        export("values", lambda: quantile_table(values), figures, lambda: values_code(scenario))
    # Last, so that the rest of the page does not wait for it.
    with regrets, frame.refusals():
        _regrets(scenario, sentence)


def _regrets(scenario: Scenario, sentence: Any) -> None:
    points = sweeps.at_horizon(scenario, floor=True)
    numbers = st.empty()

    def draw(results: Results, key: str) -> None:
        table = tidy_table(points, results)
        sentence.markdown(design_answer(scenario.problem_as(Multisecretary), table))
        lost = regret_lines(table, scenario.unit, separator=" · ")
        numbers.markdown(f"Average loss over {count(scenario.horizon, 'request')}: {lost} {doubts(table)}")

    draw({}, "design")  # both lines take their room now, so that the chart does not jump later
    compute.estimate(points, "design", draw)
