"""The three numbers that set how hard values are, and what theory makes of them."""

import streamlit as st

from drama_core.distributions.distribution import Distribution
from drama_core.explain.sentences import values as captions
from pages.ui.session.address import presenting


def read_out(values: Distribution, unit: str, must_fill: bool = False) -> None:
    with st.container(horizontal=True, gap="medium"):
        for label, value, meaning in captions.read_out(values, unit, must_fill):
            st.metric(label, value, help=meaning, width="content")
    if not presenting():
        st.markdown(captions.difficulty(values, must_fill))
