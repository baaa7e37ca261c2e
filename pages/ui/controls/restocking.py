"""The controls that only a backtest has: how stock is renewed, and which orders count."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from drama_core.experiments.backtest.log import CYCLES_TO_LEARN
from drama_core.experiments.backtest.settings import names_in
from pages.ui.session import backtest as session
from pages.ui.session.binding import bound


def _setting(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    value = getattr(session.settings(), name)
    bound(widget, label, f"backtest:{name}", value, lambda new: session.change(**{name: new}), **options)


def cycles() -> None:
    left, right = st.columns(2, wrap=False)
    with left:
        meaning = "The days from one restocking to the next."
        _setting(
            st.number_input, "Cycle days", "cycle_days", min_value=1, max_value=3660, step=1, help=meaning
        )
    with right:
        meaning = f"A cycle's stock, as a multiple of the mean demand in the {CYCLES_TO_LEARN} before it."
        _setting(st.number_input, "Cover", "cover", min_value=0.05, max_value=100.0, step=0.05, help=meaning)


def more() -> None:
    for column in ("category", "product"):
        if len(names := names_in(session.log().demand, column)) > 1:
            _filter(column, names)


def _filter(column: str, names: list[str]) -> None:
    bound(
        st.multiselect,
        column.capitalize(),
        f"backtest:{column}",
        list(getattr(session.settings(), column) or ()),
        lambda new: session.change(**{column: tuple(new) or None}),
        options=names,
        placeholder="All, pooled",
    )
