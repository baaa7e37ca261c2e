from typing import Any

import streamlit as st

from drama_core.captions.regret import doubts, regret_lines
from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments.code import values_code
from drama_core.experiments.sweeps import at_horizon
from drama_core.experiments.tables import quantile_table
from drama_core.experiments.tasks import tidy_table
from drama_core.multisecretary.problem import Multisecretary
from drama_core.plots.sketches import shaper_data
from drama_core.plots.values import cumulative_figure, density_figure
from drama_core.scenarios import editing, presets
from drama_core.scenarios.value_sources import Designed
from pages.ui.controls import choices, policies, sizes
from pages.ui.layout import charts, frame
from pages.ui.layout.component import mount
from pages.ui.layout.export import export
from pages.ui.layout.navigation import page
from pages.ui.serving import work
from pages.ui.session import state
from pages.ui.session.binding import attempt, bound, editor, show_refusal
from pages.ui.views.read_out import read_out

scenario = frame.begin("Design", "What do the values look like, and how hard are they?", "multisecretary")
source, values, title = (
    scenario.source,
    scenario.problem_as(Multisecretary).values,
    scenario.source.value_title,
)
side, main = frame.workbench()


def redesign(**changes: Any) -> None:
    if isinstance(design := state.current().source, Designed):
        state.adopt(presets.with_design(state.current(), design.but(**changes)))


def dragged() -> None:
    attempt(
        "shaper", lambda: redesign(clusters=editing.dragged_clusters(st.session_state["shaper"]["clusters"]))
    )


with side:
    choices.preset(
        "Preset",
        list(presets.DESIGNS),
        lambda s, name: presets.with_design(s, presets.DESIGNS[name]),
        "Choose a preset",
    )
    if not isinstance(source, Designed):
        st.info("These values come from data. Change their gaps on the Demand page, or choose a preset.")
    elif shape := presets.bimodal_shape(source):
        beta, gap = shape
        bound(
            st.slider,
            "Width of the gap",
            "gap",
            gap,
            lambda new: redesign(clusters=bimodal_clusters(beta, new)),
            min_value=0.0,
            max_value=max(0.9, gap),
            step=0.05,
        )
        bound(
            st.slider,
            "Edge thinness, β",
            "beta",
            beta,
            lambda new: redesign(clusters=bimodal_clusters(new, gap)),
            min_value=0.0,
            max_value=max(5.0, beta),
            step=0.25,
        )
    sizes.horizon_and_budget()
    policies.picker()
    policies.settings()
    if isinstance(source, Designed):
        with st.expander("Many small types", expanded=source.spacing is not None):
            meaning = "Replace each cluster by types this far apart. 0 keeps it continuous."
            bound(
                st.number_input,
                "Spacing",
                "spacing",
                source.spacing or 0.0,
                lambda new: redesign(spacing=new or None),
                step=0.005,
                format="%.4g",
                help=meaning,
            )
            meaning = "The clustering is a choice. It changes CwG and the guarantee, not the values."
            bound(
                st.toggle,
                "Each type is its own cluster",
                "separate",
                source.separate_types,
                lambda new: redesign(separate_types=new),
                disabled=source.spacing is None,
                help=meaning,
            )
    st.page_link(page("sample_path"), label="Watch a sample path", icon=":material/arrow_forward:")
    st.page_link(page("regret"), label="Plot the regret", icon=":material/arrow_forward:")

with main:
    picture, beside = st.columns([3.2, 1])
    density = density_figure(values, title, 1 - scenario.share)
    with picture:
        if isinstance(source, Designed):
            threshold = float(values.threshold(1 - scenario.share)) if 0 < scenario.share < 1 else None
            data = {
                **shaper_data(source),
                "threshold": threshold,
                "height": 390 if frame.presenting() else 260,
            }
            mount("shaper", "shaper", data, on_clusters_change=dragged)
            show_refusal("shaper")
            st.caption("Drag a circle to move an edge or change a mass, or Tab to it and use the arrow keys.")
        else:
            charts.chart(density, "density", "Density of the values, gaps shaded")
    read_out(values, scenario.unit)
    if not frame.presenting():
        if isinstance(source, Designed):
            st.markdown(
                "**Clusters.** Edit a cell or add a row. Equal edges make an atom; "
                "masses are scaled to sum to 1."
            )
            editor(
                "clusters",
                editing.cluster_table(source),
                lambda rows: redesign(clusters=editing.clusters_from(rows)),
            )
            if source.spacing:
                charts.chart(density, "types", "The small types")
        figures = [cumulative_figure(values, title, inverse) for inverse in (False, True)]
        for column, figure, name in zip(
            st.columns(2), figures, ("Cumulative distribution", "Quantile function"), strict=True
        ):
            charts.chart(figure, name, name, column)
        export("values", lambda: quantile_table(values), [density, *figures], lambda: values_code(scenario))
    with beside, frame.refusals():
        st.markdown(f"**Expected regret** over {scenario.horizon:,} requests")
        lines, points = st.empty(), at_horizon(scenario, floor=True)
        table = tidy_table(
            points,
            work.estimate(
                points,
                "design",
                lambda found, _: lines.markdown(regret_lines(tidy_table(points, found), scenario.unit)),
            ),
        )
        st.caption(doubts(table))
