import streamlit as st

from drama_core.captions.regret import peaks
from drama_core.experiments import sweeps
from drama_core.experiments.scaling import FITTED_POINTS
from drama_core.experiments.tasks import Results, tidy_table
from drama_core.plots.regret import budget_figure
from drama_core.text import markdown
from pages.ui import controls, frame, work
from pages.ui.binding import field
from pages.ui.scaling import scaling

scenario = frame.begin("Regret", "How much does each policy lose against hindsight, on average?")
side, main = frame.workbench()

with side:
    controls.scenario_choice()
    against = controls.view("Regret against", "against", ["Horizon", "Budget"])
    if against == "Horizon":
        controls.longest()
        field(st.number_input, scenario.share_title, "share", step=0.05, format="%.4g")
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
    usable, reasons = sweeps.applicable(scenario, longest=against == "Horizon")
    for reason in reasons:
        st.warning(markdown(reason))
    if usable is None:
        st.stop()
    if against == "Horizon":
        points = sweeps.over_horizons(usable, sampled)
        results = scaling(usable, points, log)
        reading = (
            f"The exponent is the slope on log axes over the last {FITTED_POINTS} horizons: "
            "0.5 is √T, and logarithmic "
            "growth shows as a small exponent. Theory's constants are unknown, so only its slopes are drawn."
        )
    else:
        points, gaps = sweeps.over_budgets(usable, sampled), sweeps.gap_shares(usable)
        progress, picture, verdict = st.container(), st.empty(), st.empty()

        def draw(results: Results, key: str) -> None:
            table = tidy_table(points, results)
            figure = budget_figure(table, gaps, scenario.unit, scenario.share_title)
            frame.chart(figure, key, "Expected regret against the budget", picture)
            verdict.markdown(peaks(table, scenario.unit))

        with progress:
            results = work.estimate(points, "regret", draw)
        reading = "A dotted line marks a budget that exactly covers the values above a gap." if gaps else ""
    st.caption(
        f"Thick lines are exact. Markers in a band are Monte Carlo means with 95% intervals. {reading}"
    )
    controls.policy_key(sweeps.with_floor(usable))
    frame.download("Table (CSV)", lambda: tidy_table(points, results), "regret")
