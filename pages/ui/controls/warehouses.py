"""Placing and stocking warehouses on the Fulfillment page."""

from functools import partial

import streamlit as st

from drama_core.demand.warehouses import find_place
from drama_core.scenarios import editing
from pages.ui.session import state
from pages.ui.session.binding import attempt, control, editor, show_refusal


def add(query: str) -> None:
    state.adopt(editing.with_new_warehouse(state.current(), find_place(query)))


def add_by_name() -> None:
    def typed() -> None:
        if st.session_state["new_site"].strip():
            add(st.session_state["new_site"])
            st.session_state["new_site"] = ""

    ways = "A US city, a ZIP code, or latitude, longitude."
    st.text_input(
        "Add a warehouse",
        key="new_site",
        on_change=lambda: attempt("new_site", typed),
        placeholder="Denver, CO",
        help=ways,
    )
    show_refusal("new_site")


def add_clicked(chart_key: str) -> None:
    for point in st.session_state[chart_key]["selection"]["points"][:1]:
        place = point.get("customdata")
        if isinstance(place, list):
            attempt("new_site", partial(add, f"{place[0]:f}, {place[1]:f}"))
            st.session_state["placing"] = False


def table(by_nearest_demand: bool) -> None:
    meaning = (
        "Give each warehouse the share of demand that is nearest to it. Typing a stock below turns this off."
    )
    control(
        st.toggle,
        "Divide the stock by nearest demand",
        "by_nearest",
        by_nearest_demand,
        editing.with_stock_rule,
        help=meaning,
    )
    editor(
        "warehouses",
        editing.warehouse_table(state.current()),
        lambda rows: state.adopt(editing.with_warehouses(state.current(), rows)),
    )
    st.caption("To remove a warehouse, select its row and press Delete.")
