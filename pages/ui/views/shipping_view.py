"""The results of the Fulfillment page."""

from typing import Any

import streamlit as st

from drama_core.captions import shipping as captions
from drama_core.demand.fulfillment import Fulfillment
from drama_core.experiments.code import regret_code, runs_code
from drama_core.experiments.sweeps import against_nearest
from drama_core.experiments.tasks import Results, tidy_table
from drama_core.plots.playback import playback
from drama_core.plots.shipping import orders_map, stock_figure
from drama_core.plots.timeline import Timeline
from drama_core.scenarios.scenario import Scenario
from pages.ui.controls import choices, warehouses
from pages.ui.layout import charts, frame
from pages.ui.layout.component import player
from pages.ui.layout.export import export
from pages.ui.serving import work


def one_path(scenario: Scenario, placing: bool) -> None:
    problem, unit = scenario.problem_as(Fulfillment), scenario.unit
    with work.runs(scenario) as runs:
        name = choices.shown_policy(list(runs))
        figures = [orders_map(problem, runs[name], unit, placing), stock_figure(problem, runs[name], unit)]
        clicks: dict[str, Any] = (
            {"on_select": lambda: warehouses.add_clicked("orders"), "selection_mode": "points"}
            if placing
            else {}
        )
        left, right = st.columns([3, 2])
        charts.chart(figures[0], "orders", "Orders, coloured by the warehouse that shipped", left, **clicks)
        charts.chart(figures[1], "stocks", "Stock and shadow prices over time", right)
        actions = ["loses it", *(f"ships from {site.name}" for site in problem.warehouses)]
        player(
            ["stocks"], playback(Timeline(scenario.horizon, noun="Order"), runs, actions, unit), map="orders"
        )
        frame.end_of_slide()
        st.markdown(captions.path_summary(problem, name, runs[name], unit))
    st.caption(
        "A shadow price is the extra distance that the policy will accept to spare one unit there. "
        "Nearest has none."
    )
    export(
        "decisions",
        lambda: captions.decisions(scenario.problem_as(Fulfillment), work.load_runs(scenario)),
        figures,
        lambda: runs_code(scenario),
        "Decisions",
    )


def many_paths(scenario: Scenario, replayed: bool) -> None:
    st.subheader("Over many paths", anchor=False)
    progress, summary, points = st.container(), st.empty(), against_nearest(scenario)

    def draw(results: Results, key: str) -> None:
        frame.table(
            captions.comparison(scenario.problem_as(Fulfillment), points, results, scenario.unit), summary
        )

    with progress:
        results = work.estimate(points, "compare", draw)
    st.caption(
        "± is a 95% interval"
        + (", over the policy's own randomness only, since the orders are fixed." if replayed else ".")
    )
    export("regret", lambda: tidy_table(points, results), [], lambda: regret_code(points))
