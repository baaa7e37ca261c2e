import streamlit as st

from drama_core.captions.paths import path_table, path_verdict, tail_warning
from drama_core.experiments.sweeps import at_horizon
from drama_core.experiments.tables import steps_table
from drama_core.experiments.tasks import Results
from drama_core.plots.path import PathView, path_figure
from drama_core.plots.playback import playback
from drama_core.plots.timeline import Timeline
from pages.ui import controls, frame, work
from pages.ui.component import player

scenario = frame.begin(
    "Sample path",
    "Each policy accepts the values above its threshold. How does the threshold move?",
    "multisecretary",
)
side, main = frame.workbench()

with side:
    controls.sizes()
    controls.seed()
    controls.policies()
    space = controls.view(
        "Show the threshold as a", "space", ["Value", "Quantile"], "A quantile is the share of values below."
    )
    clock = controls.view("Time axis", "time", ["Even", "Magnify the end"])
    controls.policy_settings()
    with st.expander("More on the chart"):
        meaning = (
            "The thresholds that would be right from here on, given that policy's budget and the "
            "requests to come."
        )
        to_go = st.selectbox(
            "Hindsight-to-go of", scenario.policies, None, placeholder="No policy", help=meaning
        )

with main, frame.refusals():
    runs = work.runs(scenario)
    view = PathView(
        space == "Quantile",
        clock != "Even",
        to_go,
        unit=scenario.unit,
    )
    frame.chart(
        path_figure(scenario.problem(), runs, view),
        "path",
        "Each policy's threshold, budget and regret over time",
    )
    player(["path"], playback(Timeline(scenario.horizon, view.magnified), runs))
    if "CwG" in runs and (warning := tail_warning(runs["CwG"].frozen_periods, scenario.horizon)):
        st.warning(warning)

    verdict, summary, points = st.empty(), st.empty(), at_horizon(scenario)

    def compare(results: Results, key: str) -> None:
        expected = {point.policy: point.estimate(results) for point in points}
        verdict.markdown(path_verdict(runs, expected, scenario.unit))
        frame.table(path_table(runs, expected, scenario.unit), summary)

    work.estimate(points, "expected", compare)
    st.caption(
        "Hindsight's threshold is the B-th largest value of the whole path. "
        "The middle panel is the budget left, less what "
        "spending evenly would leave. Markers are each policy's costliest decisions; ± is a 95% interval."
    )
    controls.policy_key(list(runs))
    frame.download("Decisions (CSV)", lambda: steps_table(runs), "decisions")
