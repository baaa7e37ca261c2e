"""Controls for the shape of two clusters with a gap."""

from typing import Any

import streamlit as st

from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.value_sources import Designed
from pages.ui.session import state
from pages.ui.session.binding import bound


def redesign(**changes: Any) -> None:
    if isinstance(design := state.current().source, Designed):
        state.adopt(presets.with_design(state.current(), design.but(**changes)))


def gap_and_beta() -> None:
    """Only for a design that these two numbers describe."""
    source = state.current().source
    if not (shape := isinstance(source, Designed) and presets.bimodal_shape(source)):
        return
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
        help="0 is a sharp edge. Larger means that values fade out towards the gap.",
    )
