"""Controls for the shape of two clusters with a gap."""

from functools import partial
from typing import Any

import streamlit as st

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
    if not isinstance(source, Designed) or not (shape := presets.bimodal_shape(source)):
        return
    beta, gap = shape
    shaped = partial(presets.bimodal_over, *presets.span(source))
    bound(
        st.slider,
        "Width of the gap",
        "gap",
        gap,
        lambda new: redesign(clusters=shaped(beta, new).clusters),
        min_value=0.0,
        max_value=max(0.9, gap),
        step=0.05,
        format="percent",
        help="As a share of the distance from the lowest value to the highest.",
    )
    bound(
        st.slider,
        "Edge thinness, β",
        "beta",
        beta,
        lambda new: redesign(clusters=shaped(new, gap).clusters),
        min_value=0.0,
        max_value=max(5.0, beta),
        step=0.25,
        help="0 is a sharp edge. Larger means that values fade out towards the gap.",
    )
