"""Placing and stocking warehouses on the Fulfillment page."""

from functools import partial

import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.scenarios import editing
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.io.fulfillment.warehouse import doubt_about, find_place
from drama_core.plots.maps.places import place_at
from pages.ui.controls.table_editor import editor
from pages.ui.layout import charts
from pages.ui.session import state
from pages.ui.session.binding import attempt, control, show_refusal


def add(query: str) -> None:
    site = find_place(query, state.current().problem_as(Fulfillment).demand)
    state.adopt(editing.with_new_warehouse(state.current(), site))
    st.session_state["new_site:doubt"] = doubt_about(query, site)


def add_by_name() -> None:
    def typed() -> None:
        if st.session_state["new_site"].strip():
            add(st.session_state["new_site"])
            st.session_state["new_site"] = ""

    ways = "Any city, such as Leipzig or Portland, ME; a ZIP code; or latitude, longitude."
    st.text_input(
        "Add a warehouse",
        key="new_site",
        on_change=lambda: attempt("new_site", typed),
        placeholder="Denver, CO",
        help=ways,
    )
    show_refusal("new_site")
    if doubt := st.session_state.pop("new_site:doubt", None):
        st.info(markdown(doubt))


def add_clicked() -> None:
    """Call it before the controls are drawn."""
    click = charts.clicked("map")
    if click is None or click.panel != "xy" or not st.session_state.get("placing"):
        return
    problem = state.current().problem_as(Fulfillment)
    lat, lon = place_at(problem.demand, problem.warehouses, click.x, click.y)
    attempt("new_site", partial(add, f"{lat:.3f}, {lon:.3f}"))
    st.session_state["placing"] = False
    st.rerun()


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
