"""The controls that only a backtest has: how stock is renewed, and which orders count."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from drama_core._utils.text import count
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN
from drama_core.experiments.backtest.settings import names_in
from drama_core.io.fulfillment.rates import LARGEST
from pages.ui.session import backtest as session
from pages.ui.session.binding import bound

POOLED = "pooled"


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
    _stock_by()


def _stock_by() -> None:
    offered = session.stock_choices()
    if not offered:
        return
    bound(
        st.selectbox,
        "Stock",
        "backtest:by",
        session.settings().by or POOLED,
        lambda new: session.change(by=None if new == POOLED else new),
        options=[POOLED, *offered],
        format_func=lambda each: (
            "One stock for all products" if each == POOLED else f"A stock for each {each}"
        ),
        help="Real warehouses stock each product apart. Pooling them can halve or double the saving.",
    )


def offer_cycle_days(days: int) -> None:
    """For a log that is too short for the present cycles."""
    if days:
        st.button(
            f"Use cycles of {count(days, 'day')}",
            on_click=partial(session.change, cycle_days=days),
            type="primary",
        )


def more() -> None:
    with st.expander("Unshipped units and filters"):
        bound(
            partial(st.number_input, value=None),  # so that it can be emptied
            f"Cost of an unshipped unit ({session.cost_measure()})",
            "backtest:lost_cost",
            session.settings().lost_cost,
            session.change_lost_cost,
            min_value=0.0,
            max_value=LARGEST,
            step=1.0,
            format="%g",
            placeholder="None",
            help="What you lose when a unit finds no stock. It decides what more stock is worth.",
        )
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
        placeholder="All",
    )
