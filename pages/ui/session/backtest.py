"""The workspace as a backtest sees it, and the settings that only a backtest has. They last a session."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from drama_core._utils.text import listing
from drama_core.experiments.backtest.example import EXAMPLE_FILE, EXAMPLE_NAME, example_log
from drama_core.experiments.backtest.log import STOCK_BY
from drama_core.experiments.backtest.settings import Settings, names_in
from drama_core.experiments.scenarios.costs import DISTANCE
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
    lost_cost = _lost_costs().get(cost_measure())
    return replace(_own_settings(), lost_cost=lost_cost, **shared)


def title(log: OrderLog) -> str:
    """The log's name. A result from the visitor's own orders also names what is not theirs."""
    stand_ins = []
    if log.uploaded and workspace.has_made_up_warehouses():
        stand_ins.append("made-up warehouses")
    if log.uploaded and workspace.current().costs.is_example:
        stand_ins.append("example prices")
    return f"{log.name}, with {listing(stand_ins)}" if stand_ins else log.name


def cost_measure() -> str:
    return workspace.shipping().unit if workspace.current().costs.kind == DISTANCE else "money"


def _lost_costs() -> dict[str, float | None]:
    """By measure, so that a cost entered in km is never read as money."""
    return st.session_state.setdefault("backtest:lost_costs", {})


def change_lost_cost(cost: float | None) -> None:
    _lost_costs()[cost_measure()] = cost


def stock_choices() -> list[str]:
    """The columns by which this log's stock can be kept apart."""
    return [column for column in STOCK_BY if len(names_in(log().demand, column, 2)) > 1]


def _own_settings() -> Settings:
    """Another log has other products, so the choices among them end with their log."""
    stored = st.session_state.get("backtest:settings", Settings())
    identity = log().identity
    if st.session_state.setdefault("backtest:identity", identity) != identity:
        by = stored.by if stored.by in stock_choices() else None
        stored = replace(stored, product=None, category=None, by=by)
        st.session_state.update({"backtest:identity": identity, "backtest:settings": stored})
    return stored


def change(**changes: Any) -> None:
    st.session_state["backtest:settings"] = replace(_own_settings(), **changes)
