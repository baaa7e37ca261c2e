"""Naming, placing and stocking the visitor's warehouses, on the fulfillment scenario that a page shows."""

from functools import partial

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.text import listing, markdown
from drama_core.experiments.record import changes
from drama_core.experiments.record.entries import shipping_of
from drama_core.experiments.record.tables import WAREHOUSES
from drama_core.experiments.scenarios import editing
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.sentences.shipping import stock_in_use
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.io.fulfillment.warehouse import Warehouse, doubt_about, find_place
from drama_core.plots.maps.places import place_at
from pages.ui.controls import confirmation, upload
from pages.ui.controls.table_editor import editor
from pages.ui.layout import charts
from pages.ui.session import state
from pages.ui.session.binding import attempt, bound

REMARKS = "sites:remarks"


def _use(scenario: Scenario, sites: tuple[Warehouse, ...]) -> None:
    state.enter(changes.with_warehouses, sites, scenario)


def _rename(scenario: Scenario, names: list[str]) -> None:
    """Keep the warehouses that are named, and look up each other name. One that is refused stops no other."""
    known = {site.name: site for site in state.space().data.warehouses}
    sites = {name: known[name] for name in names if name in known}
    remarks = st.session_state[REMARKS] = []
    for name in (name for name in names if name not in known):
        try:
            site = find_place(name, shipping_of(scenario).places.demand())
        except InputError as error:
            remarks.append((st.error, error))
            continue
        sites.setdefault(site.name, known.get(site.name, site))
        if doubt := doubt_about(name, site):
            remarks.append((st.info, doubt))
    _use(scenario, tuple(sites.values()))


def names(scenario: Scenario) -> None:
    source = shipping_of(scenario)
    listed = [site.name for site in state.space().data.warehouses if site in source.warehouses]
    bound(
        st.multiselect,
        "Warehouses",
        "sites",
        listed,
        partial(_rename, scenario),
        options=listed,
        accept_new_options=True,
        placeholder="Type a city",
        wrap=True,
        help="Type a city, a ZIP code, or latitude, longitude, and press Enter. Press × to remove one.",
    )
    for show, remark in st.session_state.pop(REMARKS, []):
        show(markdown(remark))
    if not listed:
        stand_ins = markdown(listing([site.name for site in source.warehouses]))
        st.caption(f"Until you name yours, these are made up: {stand_ins}.")
    elif any(source.given_stock) and (empty := [site.name for site in source.warehouses if not site.units]):
        st.caption(f"There is no stock at {markdown(listing(empty))}. Set it under the result.")


def add_clicked() -> None:
    """For the map of Fulfillment. Call it before the controls are drawn."""
    click = charts.clicked("map")
    if click is None or click.panel != "xy" or not st.session_state.get("placing"):
        return
    scenario = state.current()
    problem = scenario.problem_as(Fulfillment)
    lat, lon = place_at(problem.demand, problem.warehouses, click.x, click.y)
    sites = shipping_of(scenario).warehouses
    attempt("sites", lambda: _use(scenario, (*sites, find_place(f"{lat:.3f}, {lon:.3f}"))))
    st.session_state["placing"] = False
    st.rerun()


def rows(scenario: Scenario, sites: tuple[Warehouse, ...]) -> None:
    table = editing.warehouse_table(sites)
    editor("warehouses", table, lambda edited: _use(scenario, editing.warehouses_from(edited, sites)))


def table(scenario: Scenario) -> None:
    source = shipping_of(scenario)
    with st.expander("Edit or upload the warehouses and their stock", key="sites:fold"):
        listed, more = st.columns([3, 2])
        with listed:
            bound(
                st.toggle,
                "Divide the stock by nearest demand",
                "by_nearest",
                not any(source.given_stock),
                lambda on: state.enter(changes.with_shipping, by_nearest_demand=on),
                disabled=not any(site.units for site in source.warehouses),
                help="Each warehouse gets the share of demand nearest to it. Typing a stock ends this.",
            )
            rows(scenario, source.warehouses)
            shares = markdown(stock_in_use(scenario.problem_as(Fulfillment)))
            st.caption(f"{shares} To remove a warehouse, select its row and press Delete.")
        with more:
            upload.inputs(WAREHOUSES)
    confirmation.pending(WAREHOUSES)
