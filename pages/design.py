import streamlit as st

from drama_core.experiments.scenarios import presets
from drama_core.explain.sentences import design as words
from pages.ui.controls import design, policies, sizes
from pages.ui.layout import frame
from pages.ui.layout.navigation import page
from pages.ui.views import design_view

scenario = frame.begin("Design", "Which values are hard to ration, and for which policy?", "multisecretary")
side, main = frame.workbench()

with side:
    with frame.essentials():
        design.preset("Preset", presets.BUSINESSES)
    st.caption(scenario.words.md.retold(words.handles_hint(scenario)))
    sizes.horizon_and_budget()
    policies.picker()
    design_view.note_sampled_policies(scenario)
    with st.expander("Your own words and currency"):
        design.story_editor()
    with st.expander("The paper's special cases"):
        design.preset("Values from 0 to 1", presets.DESIGNS)
    policies.settings()
    st.page_link(page("sample_path"), label="Watch a sample path", icon=":material/arrow_forward:")
    st.page_link(page("regret"), label="See how regret grows", icon=":material/arrow_forward:")

with main:
    design_view.show(scenario)
