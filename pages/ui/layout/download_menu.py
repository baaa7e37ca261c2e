"""The Download menu: a result's table, its figure, and the Python lines that reproduce it.

Each file is made only when its button is pressed.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core._utils.story import NEUTRAL, Story
from drama_core._utils.text import csv_bytes, markdown
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.sentences.scenario import scenario_line
from drama_core.plots.live import LiveFigure
from drama_core.plots.output import as_json, on_screen, standalone_html
from pages.ui.browser.component import mount
from pages.ui.browser.saved_figure import saved_figure
from pages.ui.layout import charts
from pages.ui.server.streamlit_internals.bundled_plotly import plotly_script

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
    st.download_button(
        label, content, name, media_type, key=f"download:{label}:{name}", on_click="ignore", icon=ICON
    )


def table_button(label: str, rows: Callable[[], pd.DataFrame], name: str) -> None:
    file_button(label, lambda: csv_bytes(rows()), f"{name}.csv", "text/csv")


def picture_buttons(name: str, title: str = "", unseen: go.Figure | None = None) -> None:
    """The main figure as SVG or PNG, which the browser makes. An `unseen` figure is saved in its place."""
    data = {"name": name, "title": title, "about": charts.heading().about, "plotly": plotly_script()}
    if unseen is not None:
        data["spec"] = as_json(on_screen(unseen, large=False, narrow=False))
    mount("picture", f"{name}_picture", data, width="content")


def live_figure_button(component: str, figure: LiveFigure) -> None:
    """A file in which the page's component works on, with no server."""
    with menu():
        page = partial(saved_figure, component, figure)
        file_button("Live figure (HTML)", page, f"live_{component}.html", "text/html")
        use = "Only the live figure has handles. They work offline, in slides or on a course site."
        st.caption(f"{use} {markdown(figure.notice)}", width=260)


def export(
    name: str,
    table: Callable[[], pd.DataFrame],
    figures: Sequence[go.Figure],
    code: Callable[[], str],
    label: str = "Table",
    *,
    title: str = "",
    about: Scenario | str = "",
    on_page: bool = True,
    words: Story = NEUTRAL,
) -> None:
    """Add a result to the menu.

    A saved figure carries the page's answer and the heading's scenario, unless `title` and `about` say
    otherwise. SVG and PNG show the page's main figure as it stands, or the first of `figures` if that is
    not `on_page`. The table's last columns say in which `words` it counts.
    """
    heading = charts.heading()  # the page may yet correct its answer
    if about:
        heading.about = about if isinstance(about, str) else scenario_line(about)

    def page() -> str:
        return standalone_html(*figures, title=title or heading.title, about=heading.about)

    told = {"unit": words.unit, "stock_is": words.items, "requests_are": words.requests}
    with menu():
        if figures:
            picture_buttons(name, title, None if on_page else figures[0])
            file_button("Figure (HTML)", page, f"{name}.html", "text/html")
        table_button(f"{label} (CSV)", lambda: table().assign(**{} if words == NEUTRAL else told), name)
        if st.toggle("Python code" if label == "Table" else f"{label}: Python code", key=f"{name}:code"):
            st.code(code(), height=260)
