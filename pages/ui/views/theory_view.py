"""What is proved about each curve, with its mathematics typeset."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from drama_core._utils.text import markdown, typeset
from drama_core.explain.sentences.growth import theory_notes
from drama_core.theory.rates import Guarantee


def proved_growth(rows: pd.DataFrame, proved: Mapping[str, Guarantee]) -> None:
    """A table that names rates of growth, and the theorems' caveats a click away."""
    st.table(rows.map(lambda cell: typeset(cell, markdown)), border="horizontal", hide_index=True)
    if notes := theory_notes(proved):
        with st.expander("Where the theorems apply"):
            st.markdown(f"$T$ is the number of requests, which is also called the horizon.  \n{notes}")
