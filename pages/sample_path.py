import streamlit as st

from drama_core._utils.text import markdown
from drama_core.explain.sentences.scenario import meaning_of_values
from drama_core.plots.paths.path_view import PathView
from pages.ui.controls import choices, policies, shape, sizes
from pages.ui.layout import charts, frame
from pages.ui.session.binding import field
from pages.ui.views import path_views
from pages.ui.views.path_views import MANY_PATHS, ONE_DECISION, ONE_PATH, POLICY_MAP

question = "A policy takes every value above its threshold. Where does it go wrong?"
scenario = frame.begin("Sample path", question, "multisecretary", paths=True)
path_views.open_clicked_decision(scenario)
side, main = frame.workbench()

with side:
    with frame.essentials():
        show = choices.view("Show", "show", path_views.VIEWS)
    sizes.horizon_and_budget()
    sizes.new_path()
    if meaning := meaning_of_values(scenario):
        st.caption(markdown(meaning))
    if show == POLICY_MAP:
        shape.gap_and_beta()
        policies.radius()
    policies.picker()
    if show == ONE_DECISION:
        st.caption("Scroll down for each policy's reason.")
    if show == ONE_PATH:
        with frame.essentials():
            overlaid = choices.view("Draw the policies", "layout", ["Side by side", "Overlaid"]) == "Overlaid"
    if show == MANY_PATHS:
        field(st.number_input, "Number of paths", "paths", step=100)
    policies.settings(but=("radius",) if show == POLICY_MAP else ())
    magnified, quantiles, to_go = False, False, None
    if show != ONE_DECISION:
        with st.expander("Chart options"):
            magnified = choices.view("Time axis", "time", ["Even", "Magnify the end"]) != "Even"
            if show == ONE_PATH:
                meaning = "A value's quantile is the share of all values that lie below it."
                quantiles = (
                    choices.view("Show the threshold as a", "space", ["Value", "Quantile"], meaning)
                    != "Value"
                )
                labels = [scenario.label(name) for name in scenario.policies]
                to_go = choices.linked(
                    st.selectbox,
                    "Shade the thresholds that lose nothing, for",
                    "to_go",
                    {"": None} | {each: each for each in labels},
                    None,
                    options=labels,
                    index=None,
                    placeholder="No policy",
                    help="Hindsight would use these thresholds, if it had that policy's stock.",
                )

with main, frame.refusals():
    view = PathView(
        quantiles, magnified, to_go, narrow=charts.narrow(), shows_stock=True, story=scenario.words
    )
    if show == ONE_PATH:
        path_views.one_path(scenario, view, overlaid)
    elif show == POLICY_MAP:
        path_views.policy_map(scenario, view)
    elif show == ONE_DECISION:
        path_views.one_decision(scenario, view)
    else:
        path_views.many_paths(scenario, view)
