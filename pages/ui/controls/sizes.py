"""Controls for a scenario's sizes and seed."""

from functools import partial

import streamlit as st

from drama_core.experiments.record import changes
from pages.ui.session import state
from pages.ui.session.binding import bound, field

LONGEST = (100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)
EXACT_ONLY = (200_000, 500_000, 1_000_000)


def horizon(label: str = "Requests, T") -> None:
    field(
        st.number_input,
        label,
        "horizon",
        step=100,
        help="How many arrive, one by one. The stock grows in step with them, unless you typed it.",
    )


def stock(label: str, step: int, meaning: str) -> None:
    enter = partial(state.enter, changes.with_stock, state.current().family)
    bound(st.number_input, label, "budget", state.current().budget, enter, step=step, help=meaning)


def horizon_and_budget() -> None:
    left, right = st.columns(2, wrap=False)
    with left:
        horizon()
    with right:
        stock("Stock, B", 10, "The stock at the start: how many requests can be taken.")
    if state.current().budget >= state.current().horizon:
        st.caption("The stock covers every request, so there is nothing to ration.")


def longest(up_to_a_million: bool = False) -> None:
    now = state.current().longest
    steps = sorted({now, *LONGEST, *(EXACT_ONLY if up_to_a_million else ())})
    meaning = "Where the curves end. More requests take longer to compute."
    slider = {"options": steps, "format_func": "{:,}".format, "help": meaning}
    field(st.select_slider, "Most requests", "longest", **slider)


def new_path() -> None:
    st.button("New path", on_click=state.next_path, type="primary", width="stretch")
