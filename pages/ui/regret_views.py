"""Regret against the horizon, drawn as it is computed."""

import streamlit as st

from drama_core.captions import regret as captions
from drama_core.experiments import sweeps
from drama_core.experiments.scaling import rates
from drama_core.experiments.tasks import Point, Results, tidy_table
from drama_core.plots.regret import HEIGHT, scaling_figure
from drama_core.scenarios.scenario import Scenario
from pages.ui import frame, work


def scaling(scenario: Scenario, points: list[Point], log: bool, height: int = HEIGHT) -> Results:
    progress, picture, verdict, summary, pairs = (
        st.container(),
        st.empty(),
        st.empty(),
        st.empty(),
        st.empty(),
    )
    theory = rates(scenario, sweeps.with_floor(scenario))

    def draw(results: Results, key: str) -> None:
        table = tidy_table(points, results)
        frame.chart(
            scaling_figure(table, scenario.unit, log, theory, height),
            key,
            "Expected regret against the horizon",
            picture,
        )
        verdict.markdown(captions.ranking(table, scenario.unit))
        frame.table(captions.scaling_table(scenario, table), summary)
        if len(differences := captions.paired_table(points, results, scenario.unit)):
            frame.table(differences, pairs)

    with progress:
        return work.estimate(points, "regret", draw)
