import streamlit as st

from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.value_sources import Designed
from pages.ui.controls import choices, policies, shape, sizes
from pages.ui.controls.design import small_types
from pages.ui.layout import frame
from pages.ui.layout.navigation import page
from pages.ui.views import design_view

scenario = frame.begin("Design", "What do the values look like, and how hard are they?", "multisecretary")
design = scenario.source if isinstance(scenario.source, Designed) else None
side, main = frame.workbench()

with side:
    with frame.essentials():
        choices.preset(
            "Preset",
            list(presets.DESIGNS),
            lambda s, name: presets.with_design(s, presets.DESIGNS[name]),
            "Choose a preset",
        )
    if design:
        st.caption("Or drag the circles on the chart.")
    else:
        st.info("These values come from data. Change their gaps on the Demand page, or choose a preset.")
    shape.gap_and_beta()
    sizes.horizon_and_budget()
    policies.picker()
    policies.settings()
    if design:
        small_types(design)
    st.page_link(page("sample_path"), label="Watch a sample path", icon=":material/arrow_forward:")
    st.page_link(page("regret"), label="Plot the regret", icon=":material/arrow_forward:")

with main:
    design_view.show(scenario, design)
