import streamlit as st

from drama_core.plots.path import PathView
from pages.ui.controls import choices, policies, sizes
from pages.ui.layout import frame
from pages.ui.session.binding import field
from pages.ui.views import path_views

question = "Each policy accepts the values above its threshold. How does that move?"
scenario = frame.begin("Sample path", question, "multisecretary", paths=True)
side, main = frame.workbench()

with side:
    with frame.essentials():
        show = choices.view("Show", "show", path_views.VIEWS)
    sizes.horizon_and_budget()
    sizes.seed()
    policies.picker()
    if show != path_views.ONE_DECISION:
        with frame.essentials():
            magnified = choices.view("Time axis", "time", ["Even", "Magnify the end"]) != "Even"
    if show == path_views.ONE_PATH:
        meaning = "A quantile is the share of values that lie below."
        quantiles = (
            choices.view("Show the threshold as a", "space", ["Value", "Quantile"], meaning) == "Quantile"
        )
    if show == path_views.MANY_PATHS:
        field(st.number_input, "Paths", "paths", step=100)
    policies.settings()
    if show == path_views.ONE_PATH:
        with st.expander("More on the chart"):
            meaning = (
                "The thresholds that would be right from here on, given that policy's budget and the "
                "requests to come."
            )
            to_go = st.selectbox(
                "Hindsight-to-go of",
                scenario.policies,
                None,
                placeholder="No policy",
                help=meaning,
                key="to_go",
                bind="query-params",
            )

with main:
    with frame.refusals():
        if show == path_views.ONE_PATH:
            path_views.one_path(scenario, PathView(quantiles, magnified, to_go, unit=scenario.unit))
        elif show == path_views.ONE_DECISION:
            path_views.one_decision(scenario)
        else:
            path_views.many_paths(scenario, magnified)
    policies.glossary(list(scenario.policies))
