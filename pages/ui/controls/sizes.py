"""Controls for a scenario's sizes and seed."""

from functools import partial

import streamlit as st

from drama_core._utils.story import capital
from drama_core.experiments.record import changes
from pages.ui.session import state
from pages.ui.session.binding import bound, field

LONGEST = (100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)
EXACT_ONLY = (200_000, 500_000, 1_000_000)


def horizon(label: str = "") -> None:
    words = state.current().words.md
    field(
        st.number_input,
        label or f"{capital(words.requests)}, T",
        "horizon",
        step=100,
        help=f"How many arrive, one by one. The {words.stock_that('grows', 'grow')} in step, unless typed.",
    )


def stock(label: str, step: int, meaning: str) -> None:
    enter = partial(state.enter, changes.with_stock, state.current().family)
    bound(st.number_input, label, "budget", state.current().budget, enter, step=step, help=meaning)


def horizon_and_budget() -> None:
    words = state.current().words.md
    left, right = st.columns(2, wrap=False)
    with left:
        horizon()
    with right:
        stock(
            f"{capital(words.stock)}, B",
            10,
            f"The stock at the start: how many {words.requests} can be taken.",
        )
    if state.current().budget >= state.current().horizon:
        st.caption(
            f"The {words.stock_that('covers', 'cover')} every {words.request}, so there is nothing to ration."
        )


def longest(up_to_a_million: bool = False) -> None:
    now, requests = state.current().longest, state.current().words.md.requests
    steps = sorted({now, *LONGEST, *(EXACT_ONLY if up_to_a_million else ())})
    meaning = f"Where the curves end. More {requests} take longer to compute."
    slider = {"options": steps, "format_func": "{:,}".format, "help": meaning}
    field(st.select_slider, f"Most {requests}", "longest", **slider)


def new_path() -> None:
    st.button("New path", on_click=state.next_path, type="primary", width="stretch")
