import streamlit as st

from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.explain.sentences import design as words
from pages.ui.controls import choices, policies, sizes
from pages.ui.layout import frame
from pages.ui.layout.navigation import page
from pages.ui.session import state
from pages.ui.views import design_view

scenario = frame.begin("Design", "Which values are hard to ration, and for which policy?", "multisecretary")
side, main = frame.workbench()

with side:
    with frame.essentials():
        choices.preset(
            "Preset",
            list(presets.DESIGNS),
            lambda name: state.adopt(presets.with_design(state.current(), presets.DESIGNS[name])),
            "Choose a preset",
        )
    st.caption(words.HANDLES if isinstance(scenario.source, Designed) else words.DATA_HANDLES)
    sizes.horizon_and_budget()
    policies.picker()
    policies.settings()
    st.page_link(page("sample_path"), label="Watch a sample path", icon=":material/arrow_forward:")
    st.page_link(page("regret"), label="See how regret grows", icon=":material/arrow_forward:")

with main:
    progress = st.container(key="design_notices")
    design_view.live_screen()
    if not frame.presenting():
        design_view.details(scenario)
    with progress:
        design_view.fill_in(scenario)
