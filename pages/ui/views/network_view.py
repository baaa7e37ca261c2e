"""One path on the Network page."""

import streamlit as st

from drama_core.captions.network import busiest_products, with_product_names
from drama_core.captions.paths import path_verdict, scores
from drama_core.experiments.code import runs_code
from drama_core.experiments.tables import steps_table
from drama_core.network.problem import Network
from drama_core.plots.network import capacity_figure, thresholds_figure
from drama_core.plots.playback import playback
from drama_core.plots.timeline import Timeline
from drama_core.scenarios.scenario import Scenario
from pages.ui.controls import choices
from pages.ui.layout import charts, frame
from pages.ui.layout.component import player
from pages.ui.layout.export import export
from pages.ui.serving import work


def one_path(scenario: Scenario) -> None:
    problem = scenario.problem_as(Network)
    with work.runs(scenario) as runs:
        name = choices.shown_policy(list(runs))
        left, right = st.columns([2, 3])
        player(["capacity", "prices"], playback(Timeline(scenario.horizon, noun="Period"), runs))
        shown = busiest_products(problem)
        if not frame.presenting():
            st.markdown(path_verdict(scores(runs), {}, ""))
            shown = st.multiselect("Products shown", problem.products, shown, max_selections=6, wrap=True)
        figures = [capacity_figure(problem, runs, name), thresholds_figure(problem, name, runs[name], shown)]
        charts.chart(figures[0], "capacity", "Capacity left and regret over time", left)
        charts.chart(figures[1], "prices", "Each product's threshold and reward", right)
        frame.end_of_slide()
        st.caption(
            "Each grey line on the left is one resource; point at it for its name. "
            "A threshold is the price that the policy puts on the capacity a request would use; "
            "it ends when the product no longer fits. "
            "Static, CE, IRT and the Bayes Selector accept a planned share of a fixed reward's "
            "requests, so for them it is the plan's price. " + " ".join(runs[name].notes)
        )
    export(
        "decisions",
        lambda: with_product_names(scenario.problem_as(Network), steps_table(work.load_runs(scenario))),
        figures,
        lambda: runs_code(scenario),
    )
