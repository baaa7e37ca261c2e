"""Naming, placing and stocking the workspace's warehouses. Each control edits a fulfillment scenario."""

from functools import partial

import streamlit as st

from drama_core._utils.text import listing, markdown
from drama_core.experiments.scenarios import editing
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.io.fulfillment.warehouse import doubt_about, find_place
from drama_core.plots.maps.places import place_at
from pages.ui.controls import confirmation, upload
from pages.ui.controls.table_editor import editor
from pages.ui.layout import charts
from pages.ui.session import state, workspace
from pages.ui.session.binding import attempt, bound

DOUBT = "sites:doubt"


def _rename(scenario: Scenario, names: list[str]) -> None:
    """Keep the warehouses that are named, and look up the other names."""
    source = scenario.source
    assert isinstance(source, Shipping)
    known = {} if workspace.has_made_up_warehouses() else {site.name: site for site in source.warehouses}
    typed = {name: find_place(name, source.places.demand()) for name in names if name not in known}
    kept = [known[name] for name in names if name in known]
    state.keep(scenario.with_source(warehouses=(*kept, *typed.values())))
    st.session_state[DOUBT] = [doubt for query, site in typed.items() if (doubt := doubt_about(query, site))]


def names(scenario: Scenario) -> None:
    sites = scenario.problem_as(Fulfillment).warehouses
    are_made_up = workspace.has_made_up_warehouses()
    listed = [] if are_made_up else [site.name for site in sites]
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
    for doubt in st.session_state.pop(DOUBT, []):
        st.info(markdown(doubt))
    assert isinstance(scenario.source, Shipping)
    if are_made_up:
        st.caption(
            f"Until you name yours, these are made up: {markdown(listing([site.name for site in sites]))}."
        )
    elif not scenario.source.by_nearest_demand and (empty := [site.name for site in sites if not site.stock]):
        st.caption(f"There is no stock at {markdown(listing(empty))}. Set it under the result.")


def add_clicked() -> None:
    """For the map of Fulfillment. Call it before the controls are drawn."""
    click = charts.clicked("map")
    if click is None or click.panel != "xy" or not st.session_state.get("placing"):
        return
    scenario = state.current()
    problem = scenario.problem_as(Fulfillment)
    lat, lon = place_at(problem.demand, problem.warehouses, click.x, click.y)
    attempt(
        "sites", lambda: state.keep(editing.with_new_warehouse(scenario, find_place(f"{lat:.3f}, {lon:.3f}")))
    )
    st.session_state["placing"] = False
    st.rerun()


def table(scenario: Scenario) -> None:
    assert isinstance(scenario.source, Shipping)
    with st.expander("Edit or upload the warehouses and their stock", key="sites:fold"):
        rows, more = st.columns([3, 2])
        with rows:
            bound(
                st.toggle,
                "Divide the stock by nearest demand",
                "by_nearest",
                scenario.source.by_nearest_demand,
                lambda on: state.keep(editing.with_stock_rule(scenario, on)),
                help="Each warehouse gets the share of demand nearest to it. Typing a stock ends this.",
            )
            editor(
                "warehouses",
                editing.warehouse_table(scenario),
                lambda edited: state.keep(editing.with_warehouses(scenario, edited)),
            )
            st.caption(
                "Fulfillment uses these amounts. A backtest uses only each warehouse's share of them. "
                "To remove a warehouse, select its row and press Delete."
            )
        with more:
            upload.inputs(workspace.WAREHOUSES)
    confirmation.pending(workspace.WAREHOUSES)
