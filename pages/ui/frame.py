"""What every page has: its heading, the current scenario, and controls beside a result."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from drama_core.errors import InputError
from drama_core.scenarios.scenario import Scenario
from drama_core.text import csv_bytes, markdown
from pages.ui import state
from pages.ui.navigation import ensure_navigation

CSS = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
CHART_CONFIG = {"displaylogo": False, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d", "toImage"]]}


def begin(title: str, question: str, family: str | None = None) -> Scenario:
    """`family` is the kind of scenario that the page can show, if it cannot show all."""
    ensure_navigation()
    st.set_page_config(f"{title} · DRAMA Explorer", "🎯", layout="wide")
    st.html(f"<style>{CSS}</style>")
    scenario = state.current() if family is None else state.switch_to(family)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(title, anchor=False, width="content")
        st.caption(question, width="stretch")
        st.markdown(f"Scenario: **{markdown(scenario.name)}**", width="content")
    return scenario


def workbench() -> tuple[Any, Any]:
    """The column of controls and the column of results."""
    controls, results = st.container(key="workbench").columns([1, 3], gap="medium")
    return controls, results


@contextmanager
def refusals() -> Iterator[None]:
    """Show a refusal here and carry on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.error(markdown(error))


def chart(figure: go.Figure, key: str, description: str, where: Any = st, **more: Any) -> Any:
    return where.plotly_chart(figure, key=key, config=CHART_CONFIG, alt=description, **more)


def table(rows: pd.DataFrame, where: Any = st) -> None:
    """A short table. Streamlit reads its cells as Markdown, so they are escaped."""
    where.table(rows.map(markdown).rename(columns=markdown), border="horizontal", hide_index=True)


def download(label: str, rows: Callable[[], pd.DataFrame], name: str) -> None:
    """The file is made only if the button is pressed."""
    st.download_button(
        label,
        lambda: csv_bytes(rows()),
        f"{name}.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )
