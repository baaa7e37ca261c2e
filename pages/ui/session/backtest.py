"""The visitor's log and settings on the Backtest page. They are no part of a scenario, and last a session."""

import hashlib
import pickle
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.experiments.backtest.example import EXAMPLE_FILE, EXAMPLE_NAME, example_log
from drama_core.experiments.backtest.settings import PRESETS, Settings, stand_ins, suits
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.problem import MAX_WAREHOUSES
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.rates import Bands
from pages.ui.server import uploads
from pages.ui.session.draft import MAX_LEFT_OUT_ROWS

DISTANCE, PRICES, BANDS = "Distance", "A price per unit and distance", "A rate table"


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


@dataclass(frozen=True)
class Costs:
    """Each kind keeps its figures while another is chosen. The first ones are only examples."""

    kind: str = DISTANCE
    per_unit: float = 4.0
    per_distance: float = 0.005
    bands: Bands = ((250.0, 6.0), (1000.0, 8.5), (2000.0, 11.0), (float("inf"), 15.0))

    def rates(self) -> Rates | None:
        if self.kind == DISTANCE:
            return None
        return Rates(bands=self.bands) if self.kind == BANDS else Rates(self.per_unit, self.per_distance)


def log() -> OrderLog:
    return st.session_state.get("backtest:log") or OrderLog(EXAMPLE_NAME, example_log())


def use_upload(uploaded: OrderLog) -> None:
    demand = uploaded.demand
    if demand.orders is None or not demand.has_locations:
        missing = "dates" if demand.has_locations else "places"
        raise InputError(
            f"A backtest needs orders with places and dates, and no {missing} were found. Choose their "
            "column under “How the data was read”, or upload another file."
        )
    demand = replace(demand, left_out=demand.left_out.head(MAX_LEFT_OUT_ROWS).copy())
    content = pickle.dumps(demand)
    uploads.hold("backtest:log", content)
    st.session_state["backtest:log"] = replace(
        uploaded, demand=demand, identity=hashlib.sha256(content).hexdigest()
    )
    _start_afresh()


def use_example() -> None:
    for key in ("backtest:log", "held:backtest:log"):
        st.session_state.pop(key, None)
    _start_afresh()


def _start_afresh() -> None:
    change(product=None, category=None)
    if has_stand_ins():
        change(warehouses=Settings().warehouses)
    sites = settings().warehouses
    if log().uploaded and sites in PRESETS.values() and not suits(log().demand, sites):
        st.session_state["backtest:stand_ins"] = stand_ins(log().demand)
        change(warehouses=st.session_state["backtest:stand_ins"])
    for key in ("backtest:results", "held:backtest:results"):
        st.session_state.pop(key, None)


def has_stand_ins() -> bool:
    """Whether the warehouses are those that the page made up for the log."""
    return settings().warehouses == st.session_state.get("backtest:stand_ins")


def settings() -> Settings:
    return st.session_state.get("backtest:settings", Settings())


def change(**changes: Any) -> None:
    st.session_state["backtest:settings"] = replace(settings(), **changes)


def place(warehouses: tuple[Warehouse, ...]) -> None:
    """Fewer than two are allowed here, so that all can be replaced one by one."""
    if len(warehouses) > MAX_WAREHOUSES:
        raise InputError(f"That makes {len(warehouses):,} warehouses. Use up to {MAX_WAREHOUSES}.")
    if len({site.name for site in warehouses}) < len(warehouses):
        raise InputError("Two warehouses have the same name. Rename or remove one.")
    change(warehouses=warehouses)


def costs() -> Costs:
    return st.session_state.get("backtest:costs", Costs())


def change_costs(**changes: Any) -> None:
    changed = replace(costs(), **changes)
    change(rates=changed.rates())
    st.session_state["backtest:costs"] = changed
