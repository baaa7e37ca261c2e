"""The controls for what shipping costs, and for how distance is measured."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from drama_core._utils.story import LONGEST_UNIT
from drama_core._utils.text import markdown
from drama_core.experiments.record import changes
from drama_core.experiments.record.tables import RATES
from drama_core.experiments.scenarios.costs import BANDS, DISTANCE, PRICES
from drama_core.io.fulfillment.distances import EARTH_RADIUS, METRICS
from drama_core.io.rates import band_table, bands_from
from pages.ui.controls import confirmation, upload
from pages.ui.controls.table_editor import editor
from pages.ui.session import state
from pages.ui.session.binding import bound

METRIC_NAMES = {"great-circle": "A straight line", "manhattan": "North–south, then east–west"}
COST_NAMES = {DISTANCE: "Distance", PRICES: "A price per unit and distance", BANDS: "A rate table"}


def _cost(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    value = getattr(state.space().data.costs, name)
    bound(
        widget,
        label,
        f"costs:{name}",
        value,
        lambda new: state.enter(changes.with_costs, **{name: new}),
        **options,
    )


def _distance(label: str, name: str, **options: Any) -> None:
    value = getattr(state.space().shipping, name)
    bound(
        st.radio, label, name, value, lambda new: state.enter(changes.with_shipping, **{name: new}), **options
    )


def lost_cost(label: str, placeholder: str, meaning: str) -> None:
    space = state.space()
    bound(
        partial(st.number_input, value=None),  # so that it can be emptied
        f"{label} ({markdown(space.fulfillment.unit or space.measure)})",
        "lost_cost",
        space.data.lost_costs.get(space.measure),
        partial(state.enter, changes.with_lost_cost),
        step=1.0,
        format="%g",
        placeholder=placeholder,
        help=meaning,
    )


def controls() -> None:
    unit, costs = state.space().shipping.unit, state.space().data.costs
    with st.expander("Costs and unit", key="costs:fold"):
        _distance("Unit", "unit", options=list(EARTH_RADIUS), horizontal=True)
        _cost(st.radio, "Costs", "kind", options=list(COST_NAMES), format_func=COST_NAMES.get)
        with st.container():  # one element whatever it holds, so that the controls below keep their places
            if costs.is_example:
                st.caption("These prices are only examples. Replace them with yours.")
        if costs.kind != DISTANCE:
            _cost(st.text_input, "Currency", "currency", max_chars=LONGEST_UNIT, placeholder="$, € or CHF")
            meaning = "Paid for each warehouse that ships part of an order. Backtest and Route count it."
            _cost(st.number_input, "Per parcel", "per_parcel", step=0.5, help=meaning)
        if costs.kind == PRICES:
            _cost(st.number_input, "Per unit", "per_unit", step=0.5)
            _cost(st.number_input, f"Per {unit.removesuffix('s')}", "per_distance", step=0.001, format="%g")
            st.caption("These two are paid for each unit shipped.")
        elif costs.kind == BANDS:
            editor(
                "costs:bands",
                band_table(costs.bands_in(unit)),
                lambda rows: state.enter(changes.with_costs, bands=bands_from(rows), bands_unit=unit),
                column_config={"Up to": f"Up to ({unit})"},
                placeholder="any",
            )
            st.caption("Each price is for one unit. Anything further pays the last.")
            upload.inputs(RATES)
            confirmation.pending(RATES)
        meaning = "These are also known as great-circle and Manhattan distance."
        _distance("Distance is", "metric", options=METRICS, format_func=METRIC_NAMES.get, help=meaning)
