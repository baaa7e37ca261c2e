"""The data on the Demand page, which becomes the scenario only when the visitor says so."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from drama_core.demand.demand import Demand
from drama_core.demand.warehouses import find_place
from drama_core.scenarios import presets
from drama_core.scenarios.from_demand import value_source
from drama_core.scenarios.sources import DistanceSaved, Observed
from pages.ui import state


@dataclass(frozen=True)
class Draft:
    name: str
    source: Observed | DistanceSaved
    notes: tuple[str, ...] = ()


SAMPLE = Draft(
    "California and Utah", presets.CALIFORNIA_UTAH, ("This sample's demand is population by ZIP code.",)
)


def current() -> Draft:
    scenario = state.current()
    if "draft" in st.session_state:
        return st.session_state["draft"]
    if isinstance(scenario.source, Observed | DistanceSaved):
        return Draft(scenario.name, scenario.source)
    return SAMPLE


def keep(draft: Draft) -> None:
    draft.source.distribution()
    st.session_state["draft"] = draft


def from_upload(name: str, demand: Demand) -> None:
    keep(Draft(name, value_source(demand), tuple(demand.notes)))


def change(**changes: Any) -> None:
    """Gaps chosen by hand were for the old values, so any other change detects them afresh."""
    keep(replace(current(), source=current().source.but(**{"gaps": None, **changes})))


def move_warehouse(index: int, query: str) -> None:
    source = current().source
    assert isinstance(source, DistanceSaved)
    sites = list(source.warehouses)
    sites[index] = find_place(query)
    change(warehouses=tuple(sites))
