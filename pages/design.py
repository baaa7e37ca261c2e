from typing import Any

import streamlit as st

from drama_core.distributions.presets import bimodal_clusters
from drama_core.plots.values import cumulative_figure, density_figure
from drama_core.scenarios import editing, presets
from drama_core.scenarios.scenario import Scenario
from drama_core.scenarios.value_sources import Designed, ValueSource
from pages.ui import controls, frame, state
from pages.ui.binding import control, editor
from pages.ui.navigation import page
from pages.ui.read_out import read_out

scenario = frame.begin("Design", "What do the values look like, and how hard are they?", "multisecretary")
source, values = scenario.source, scenario.problem().values
assert isinstance(source, ValueSource)
side, main = frame.workbench()


def redesign(current: Scenario, **changes: Any) -> Scenario:
    assert isinstance(current.source, Designed)
    return presets.with_design(current, current.source.but(**changes))


with side:
    controls.preset(
        "Preset",
        list(presets.DESIGNS),
        lambda s, name: presets.with_design(s, presets.DESIGNS[name]),
        "Choose a preset",
    )
    if isinstance(source, Designed):
        if shape := presets.bimodal_shape(source):
            beta, gap = shape
            control(
                st.slider,
                "Width of the gap",
                "gap",
                gap,
                lambda s, new: redesign(s, clusters=bimodal_clusters(beta, new)),
                min_value=0.0,
                max_value=max(0.9, gap),
                step=0.05,
            )
            control(
                st.slider,
                "Edge thinness, β",
                "beta",
                beta,
                lambda s, new: redesign(s, clusters=bimodal_clusters(new, gap)),
                min_value=0.0,
                max_value=max(5.0, beta),
                step=0.25,
            )
    else:
        st.info("These values come from data. Change their gaps on the Demand page, or choose a preset.")
    controls.sizes()
    if isinstance(source, Designed):
        with st.expander("Many small types", expanded=source.spacing is not None):
            control(
                st.number_input,
                "Spacing",
                "spacing",
                source.spacing or 0.0,
                lambda s, new: redesign(s, spacing=new or None),
                step=0.005,
                format="%.4g",
                help="Replace each cluster by types this far apart. 0 keeps it continuous.",
            )
            control(
                st.toggle,
                "Each type is its own cluster",
                "separate",
                source.separate_types,
                lambda s, new: redesign(s, separate_types=new),
                disabled=source.spacing is None,
                help="The clustering is a choice. It changes CwG and the guarantee, not the values.",
            )
    st.page_link(page("sample_path"), label="Watch a sample path", icon=":material/arrow_forward:")
    st.page_link(page("regret"), label="Plot the regret", icon=":material/arrow_forward:")

with main:
    title = source.value_title
    frame.chart(
        density_figure(values, title, 1 - scenario.share), "density", "Density of the values, gaps shaded"
    )
    read_out(values, scenario.unit)
    if isinstance(source, Designed):
        st.markdown(
            "**Clusters.** Edit a cell or add a row. Equal edges make an atom; masses are scaled to sum to 1."
        )
        editor(
            "clusters",
            editing.cluster_table(source),
            lambda rows: state.adopt(redesign(state.current(), clusters=editing.clusters_from(rows))),
        )
    for column, inverse in zip(st.columns(2), (False, True), strict=True):
        name = "Quantile function" if inverse else "Cumulative distribution"
        frame.chart(cumulative_figure(values, title, inverse), name, name, column)
