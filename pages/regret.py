import streamlit as st

from drama_core.captions import regret as captions
from drama_core.experiments import sweeps
from drama_core.experiments.scaling import FITTED_POINTS, rates
from drama_core.experiments.tasks import Results, tidy_table
from drama_core.plots.regret import budget_figure, scaling_figure
from pages.ui import controls, frame, work
from pages.ui.binding import field

scenario = frame.begin("Regret", "How much does each policy lose against hindsight, on average?")
side, main = frame.workbench()

with side:
    controls.scenario_choice()
    against = controls.view("Regret against", "against", ["Horizon", "Budget"])
    if against == "Horizon":
        controls.longest()
        field(st.number_input, "Budget share, B/T", "share", step=0.05, format="%.4g")
        log = controls.view("Axes", "axes", ["Logarithmic", "Linear"]) == "Logarithmic"
    else:
        controls.horizon()
    controls.policies()
    controls.policy_settings()
    with st.expander("Sampling"):
        field(
            st.number_input, "Paths", "paths", step=100, help="For the policies that have no exact recursion."
        )
        field(st.number_input, "Seed", "seed", step=1)
        sampled = st.toggle("Sample the exact ones too", key="sampled", bind="query-params")

with main, frame.refusals():
    points = (sweeps.over_horizons if against == "Horizon" else sweeps.over_budgets)(scenario, sampled)
    progress, picture, verdict, summary = st.container(), st.empty(), st.empty(), st.empty()

    def draw(results: Results, key: str) -> None:
        table = tidy_table(points, results)
        if against == "Horizon":
            figure = scaling_figure(table, scenario.unit, log, rates(scenario, sweeps.with_floor(scenario)))
            verdict.markdown(captions.ranking(table, scenario.unit))
            frame.table(captions.scaling_table(scenario, table), summary)
        else:
            figure = budget_figure(table, sweeps.gap_shares(scenario), scenario.unit)
            verdict.markdown(captions.peaks(table, scenario.unit))
        frame.chart(figure, key, "Expected regret of each policy", picture)

    with progress:
        results = work.estimate(points, "regret", draw)
    st.caption(
        "Thick lines are exact. Markers in a band are Monte Carlo means with 95% intervals. "
        + (
            f"The exponent is the slope on log axes over the last {FITTED_POINTS} horizons: 0.5 is √T, and "
            "logarithmic growth shows as a small exponent. "
            "Theory's constants are unknown, so only its slopes are drawn."
            if against == "Horizon"
            else "A dotted line marks a budget that exactly covers the values above a gap."
        )
    )
    controls.policy_key(sweeps.with_floor(scenario))
    frame.download("Table (CSV)", lambda: tidy_table(points, results), "regret")
