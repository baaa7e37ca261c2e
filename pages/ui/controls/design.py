"""Controls for values that are designed, not read from data."""

import streamlit as st

from drama_core.experiments.scenarios import editing
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.explain.sentences.design import TABLE
from pages.ui.controls.shape import redesign
from pages.ui.controls.table_editor import editor
from pages.ui.session.binding import bound


def cluster_editor(design: Designed) -> None:
    st.markdown(TABLE)
    editor(
        "clusters", editing.cluster_table(design), lambda rows: redesign(clusters=editing.clusters_from(rows))
    )


def small_types(design: Designed) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.number_input,
            "Distance between values",
            "spacing",
            design.spacing or 0.0,
            lambda new: redesign(spacing=new or None),
            step=0.005,
            format="%.4g",
            help="Allow only values this far apart, like prices on a list. Each is a type. 0 allows any.",
        )
        bound(
            st.toggle,
            "Each type is its own cluster",
            "separate",
            design.separate_types,
            lambda new: redesign(separate_types=new),
            disabled=design.spacing is None,
            help="Count every space between two types as a gap. That changes CwG and what is proved about "
            "it, but not the values.",
        )
