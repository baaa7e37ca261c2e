"""The upload box of the Demand page."""

from collections.abc import Callable

import streamlit as st

from drama_core.demand.demand import Demand
from drama_core.demand.reader import read_demand
from pages.ui.binding import attempt, show_refusal


def upload_box(use: Callable[[str, Demand], None]) -> None:
    def read() -> None:
        if (file := st.session_state["upload"]) is not None:
            use(file.name[:100], read_demand(file.getvalue()))

    st.file_uploader(
        "Your demand",
        ["csv"],
        key="upload",
        on_change=lambda: attempt("upload", read),
        help="ZIP codes with demand, or plain values.",
    )
    show_refusal("upload")
