"""What every result offers: its table, its figure, and the Python lines that reproduce it."""

from collections.abc import Callable, Sequence

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core.plots.output import standalone_html
from pages.ui.browser.component import mount
from pages.ui.layout import frame


def export(
    name: str,
    table: Callable[[], pd.DataFrame],
    figures: Sequence[go.Figure],
    code: Callable[[], str],
    label: str = "Table",
) -> None:
    """Each is made only when it is asked for."""
    with st.container(horizontal=True, vertical_alignment="center"):
        frame.download(f"{label} (CSV)", table, name)
        if figures:
            st.download_button(
                "Figure (HTML)",
                lambda: standalone_html(*figures),
                f"{name}.html",
                "text/html",
                key=f"{name}:figure",
                on_click="ignore",
                icon=":material/download:",
            )
            mount("picture", f"{name}_picture", {"name": name}, width="content")
        wanted = st.toggle("Python code", key=f"{name}:code")
    if wanted:
        st.code(code())
