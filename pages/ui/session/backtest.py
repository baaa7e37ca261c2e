"""The workspace as a backtest sees it, and the settings that only a backtest has. They last a session."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from drama_core.experiments.backtest.example import EXAMPLE_FILE, EXAMPLE_NAME, example_log
from drama_core.experiments.backtest.settings import Settings
from drama_core.io.fulfillment.demand import Demand
from pages.ui.session import workspace


@dataclass(frozen=True)
class OrderLog:
    """`reading` has the arguments with which `files` were read, and `identity` is a digest of an upload."""

    name: str
    demand: Demand
    files: tuple[str, ...] = (EXAMPLE_FILE.name,)
    reading: dict[str, Any] = field(default_factory=dict)
    identity: str = ""

    @property
    def uploaded(self) -> bool:
        return bool(self.identity)


def log() -> OrderLog:
    """The visitor's orders if they have dates, or else the example."""
    orders, table = workspace.orders(), workspace.current().tables.get(workspace.ORDERS)
    if orders is None or orders.demand is None or orders.demand.orders is None or table is None:
        return OrderLog(EXAMPLE_NAME, example_log())
    files = tuple(name for name, _ in table.sizes)
    return OrderLog(orders.name, orders.demand, files, table.choices, orders.identity)


def settings() -> Settings:
    source = workspace.shipping()
    shared: dict[str, Any] = {"unit": source.unit, "rates": workspace.current().costs.rates(source.unit)}
    # Warehouses that belong to undated orders, or to the unit square, would not fit the example.
    if log().uploaded or not (source.uploaded or source.places.demand().planar):
        sites = source.warehouses
        if source.by_nearest_demand:
            sites = tuple(replace(site, stock=0) for site in sites)
        shared |= {"warehouses": sites, "metric": source.metric}
    return replace(_own_settings(), **shared)


def _own_settings() -> Settings:
    """Another log has other products, so the choices among them end with their log."""
    stored = st.session_state.get("backtest:settings", Settings())
    identity = log().identity
    if st.session_state.setdefault("backtest:identity", identity) != identity:
        stored = replace(stored, product=None, category=None)
        st.session_state.update({"backtest:identity": identity, "backtest:settings": stored})
    return stored


def change(**changes: Any) -> None:
    st.session_state["backtest:settings"] = replace(_own_settings(), **changes)
