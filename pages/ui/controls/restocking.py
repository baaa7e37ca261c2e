"""The controls that only a backtest has: how stock is renewed, and which orders count."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from drama_core._utils.text import count
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN
from drama_core.experiments.record import changes
from drama_core.experiments.record.entries import LEAST_COVER, MOST_COVER, MOST_CYCLE_DAYS
from pages.ui.controls import costs
from pages.ui.session import state
from pages.ui.session.binding import bound

POOLED = "pooled"


def _change(**settings: Any) -> None:
    state.enter(changes.with_restocking, **settings)


def _setting(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    value = getattr(state.space().backtest, name)
    bound(widget, label, f"backtest:{name}", value, lambda new: _change(**{name: new}), **options)


def cycle_days() -> None:
    meaning = "The days from one restocking to the next."
    _setting(
        st.number_input, "Cycle days", "cycle_days", min_value=1, max_value=MOST_CYCLE_DAYS, help=meaning
    )


def cycles() -> None:
    left, right = st.columns(2, wrap=False)
    with left:
        cycle_days()
    with right:
        meaning = f"A cycle's stock, as a multiple of the mean demand in the {CYCLES_TO_LEARN} before it."
        limits = {"min_value": LEAST_COVER, "max_value": MOST_COVER}
        _setting(st.number_input, "Cover", "cover", step=0.05, help=meaning, **limits)
    _stock_by()


def _columns() -> dict[str, list[str]]:
    """The log's products and categories, where it has more than one."""
    return {column: names for column, names in state.space().log.names.items() if len(names) > 1}


def _stock_by() -> None:
    if not _columns():
        return
    bound(
        st.selectbox,
        "Stock",
        "backtest:by",
        state.space().backtest.by or POOLED,
        lambda new: _change(by=new),
        options=[POOLED, *_columns()],
        format_func=lambda each: (
            "One stock for all products" if each == POOLED else f"A stock for each {each}"
        ),
        help="Real warehouses stock each product apart. Pooling them can halve or double the saving.",
    )


def offer_cycle_days(days: int) -> None:
    """For a log that is too short for the present cycles."""
    if days:
        st.button(
            f"Use cycles of {count(days, 'day')}", on_click=partial(_change, cycle_days=days), type="primary"
        )


def more() -> None:
    with st.expander("Unshipped units and filters"):
        meaning = "What you lose when a unit finds no stock. It decides what more stock is worth."
        costs.lost_cost("Cost of an unshipped unit", "None", meaning)
        for column, names in reversed(_columns().items()):
            _filter(column, names)


def _filter(column: str, names: list[str]) -> None:
    bound(
        st.multiselect,
        column.capitalize(),
        f"backtest:{column}",
        list(getattr(state.space().backtest, column) or ()),
        lambda new: _change(**{column: tuple(new)}),
        options=names,
        placeholder="All",
    )
