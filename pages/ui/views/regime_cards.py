"""A card for each shape of values, with its regrets and a way to open it."""

import pandas as pd
import streamlit as st

from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.sentences.regret import regret_lines
from drama_core.explain.sentences.values import headline_rate
from drama_core.plots.regret.views.by_shape import BETAS, regimes
from drama_core.plots.sketches import thumbnail
from drama_core.problems.multisecretary.problem import Multisecretary
from pages.ui.layout.navigation import page
from pages.ui.session import state


def regime_cards(scenario: Scenario, table: pd.DataFrame) -> None:
    st.caption(
        "Each shape's regrets, and how fast CwG's can grow with the number of requests, $T$, leaving out a "
        "logarithm beside a power."
    )
    columns = [column for _ in range(2) for column in st.columns(len(BETAS))]
    for column, ((gap, beta), cell) in zip(columns, regimes(scenario).items(), strict=True):
        with column.container(border=True):
            st.markdown(f"**{'Gap' if gap else 'No gap'}, thinness β = {beta:g}**")
            st.image(thumbnail(bimodal_clusters(beta, gap)))
            st.markdown(regret_lines(table[(table["gap"] == gap) & (table["beta"] == beta)], ""))
            st.caption(f"CwG: at most {headline_rate(cell.problem_as(Multisecretary).values)}")
            if st.button("Watch a path", key=f"load:{gap}:{beta}", width="stretch"):
                state.replace(cell)
                st.switch_page(page("sample_path"))
