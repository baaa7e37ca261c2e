"""The Download menu: a result's table, its figure, and the Python lines that reproduce it.

Each file is made only when its button is pressed.
"""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core._utils.text import csv_bytes
from drama_core.plots.output import standalone_html
from pages.ui.browser.component import mount

MENU = "download_menu"
ICON = ":material/download:"


def place_menu() -> None:
    """Draw the menu here. The page fills it once it has its results."""
    st.session_state[f"{MENU}:content"] = st.popover("Download", icon=ICON, key=MENU).container(gap="xsmall")
    menu().caption("Save what this page shows.")


def menu() -> Any:
    """The container that holds the menu's entries."""
    return st.session_state[f"{MENU}:content"]


def file_button(label: str, content: Callable[[], bytes | str], name: str, media_type: str) -> None:
    st.download_button(label, content, name, media_type, key=f"download:{name}", on_click="ignore", icon=ICON)


def table_button(label: str, rows: Callable[[], pd.DataFrame], name: str) -> None:
    file_button(label, lambda: csv_bytes(rows()), f"{name}.csv", "text/csv")


def picture_buttons(name: str) -> None:
    """The main figure as SVG or PNG, which the browser makes."""
    mount("picture", f"{name}_picture", {"name": name}, width="content")


def export(
    name: str,
    table: Callable[[], pd.DataFrame],
    figures: Sequence[go.Figure],
    code: Callable[[], str],
    label: str = "Table",
) -> None:
    """Add a result to the menu."""
    with menu():
        if figures:
            picture_buttons(name)
            file_button("Figure (HTML)", lambda: standalone_html(*figures), f"{name}.html", "text/html")
        table_button(f"{label} (CSV)", table, name)
        if st.toggle("Python code" if label == "Table" else f"{label}: Python code", key=f"{name}:code"):
            st.code(code(), height=260)
