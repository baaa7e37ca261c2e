"""The controls that only Route has: today's orders and stock, and the days until restocking."""

from functools import partial

import streamlit as st

from drama_core.experiments.record import changes
from drama_core.experiments.record.entries import MOST_CYCLE_DAYS
from drama_core.experiments.record.tables import NEW_ORDERS, WAREHOUSES
from drama_core.experiments.record.today import Today
from drama_core.experiments.scenarios import editing
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.io.stock import products_of, stock_table
from pages.ui.controls import confirmation, restocking, upload, warehouses
from pages.ui.controls.table_editor import editor
from pages.ui.session import state
from pages.ui.session.binding import bound


def controls(today: Today) -> None:
    left, right = st.columns(2, wrap=False)
    with left:
        bound(
            st.number_input,
            "Days to restock",
            "route:days_left",
            today.days_left,
            lambda days: state.enter(changes.with_data, days_left=days),
            min_value=1,
            max_value=MOST_CYCLE_DAYS,
            help="The days until restocking, counting the day of the first new order.",
        )
    with right:
        restocking.cycle_days()
    with st.container():  # one element whatever it holds, so that the folds below it stay open
        upload.inputs(NEW_ORDERS, "Today's orders")
        sites = today.settings.warehouses
        upload.inputs(WAREHOUSES, "Today's stock", partial(stock_table, sites))


def pending() -> None:
    for kind in (WAREHOUSES, NEW_ORDERS):
        confirmation.pending(kind)


def stock(today: Today, shipping: Scenario | None) -> None:
    sites = today.settings.warehouses
    with st.expander("Edit today's stock and the warehouses", key="route:stock"):
        if shipping is None:
            st.caption("Your warehouses do not go with the example. Upload past orders that have dates.")
            return
        if products_of(sites):
            names = {str(at): st.column_config.NumberColumn(site.name) for at, site in enumerate(sites)}
            editor(
                "route:products",
                editing.stock_grid(sites),
                lambda rows: state.enter(
                    changes.with_warehouses, editing.stocked_from(rows, sites), shipping
                ),
                column_config=names,
            )
            st.caption("This is the stock before today's orders. The table below has its totals.")
        warehouses.rows(shipping, sites)
