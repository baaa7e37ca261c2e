"""The controls for what shipping costs, and for how distance is measured."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from drama_core.experiments.scenarios.costs import BANDS, DISTANCE, PRICES
from drama_core.io.fulfillment.distances import EARTH_RADIUS, METRICS
from drama_core.io.rates import band_table, bands_from
from pages.ui.controls import confirmation, upload
from pages.ui.controls.table_editor import editor
from pages.ui.session import workspace
from pages.ui.session.binding import bound

METRIC_NAMES = {"great-circle": "A straight line", "manhattan": "North–south, then east–west"}


def _cost(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    value = getattr(workspace.current().costs, name)
    bound(widget, label, f"costs:{name}", value, lambda new: workspace.change_costs(**{name: new}), **options)


def _distance(label: str, name: str, **options: Any) -> None:
    value = getattr(workspace.shipping(), name)
    bound(st.radio, label, name, value, lambda new: workspace.change_shipping(**{name: new}), **options)


def controls() -> None:
    unit, costs = workspace.shipping().unit, workspace.current().costs
    with st.expander("Costs and unit", key="costs:fold"):
        _distance("Unit", "unit", options=list(EARTH_RADIUS), horizontal=True)
        _cost(st.radio, "Costs", "kind", options=[DISTANCE, PRICES, BANDS])
        with st.container():  # one element whatever it holds, so that the controls below keep their places
            if costs.is_example:
                st.caption("These prices are only examples. Replace them with yours.")
        if costs.kind == PRICES:
            _cost(st.number_input, "Per unit", "per_unit", step=0.5)
            _cost(st.number_input, f"Per {unit.removesuffix('s')}", "per_distance", step=0.001, format="%g")
            st.caption("Both are paid for each unit shipped, in your own currency.")
        elif costs.kind == BANDS:
            editor(
                "costs:bands",
                band_table(costs.bands_in(unit)),
                lambda rows: workspace.change_costs(bands=bands_from(rows), bands_unit=None),
                column_config={"Up to": f"Up to ({unit})"},
                placeholder="any",
            )
            st.caption("Each price is for one unit, in your own currency. Anything further pays the last.")
            upload.inputs(workspace.RATES)
            confirmation.pending(workspace.RATES)
        meaning = "These are also known as great-circle and Manhattan distance."
        _distance("Distance is", "metric", options=METRICS, format_func=METRIC_NAMES.get, help=meaning)
