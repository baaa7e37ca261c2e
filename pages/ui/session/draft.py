"""The data on the Demand page, which becomes the scenario only when the visitor says so."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.from_demand import value_source
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Observed
from drama_core.explain.sentences.values import stock_splits
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.warehouse import find_place
from pages.ui.server import uploads
from pages.ui.session import last_upload, state

MAX_LEFT_OUT_ROWS = 50_000


@dataclass(frozen=True)
class Draft:
    """`reading` is the account of the upload, without its rows."""

    name: str
    source: Observed | DistanceSaved
    reading: Demand


def _described(name: str, source: Observed | DistanceSaved, note: str) -> Draft:
    return Draft(name, source, Demand(pd.DataFrame(), [note]))


SAMPLE = _described(
    "California and Utah", presets.CALIFORNIA_UTAH, "This sample's demand is population by ZIP code."
)


def current() -> Draft:
    scenario = state.latest("multisecretary")
    if "draft" in st.session_state:
        return st.session_state["draft"]
    if isinstance(scenario.source, Observed | DistanceSaved):
        return _described(scenario.name, scenario.source, "This demand came with the scenario.")
    return SAMPLE


def as_scenario() -> Scenario:
    data = current()
    splits = stock_splits(data.source.distribution(), isinstance(data.source, DistanceSaved))
    share = splits.get(st.session_state.get("split", ""), next(iter(splits.values())))
    return state.latest("multisecretary").but(name=data.name, source=data.source, share=share)


def keep(draft: Draft) -> None:
    draft.source.distribution()
    st.session_state["draft"] = draft


def discard() -> None:
    """Show the current scenario's data again."""
    st.session_state.pop("draft", None)
    last_upload.set_aside(from_upload)


def from_upload(name: str, demand: Demand) -> None:
    source, notes = value_source(demand)
    if len(demand.left_out) > MAX_LEFT_OUT_ROWS:
        notes.append(f"The download has the first {MAX_LEFT_OUT_ROWS:,} rows that were left out.")
    left_out = demand.left_out.head(MAX_LEFT_OUT_ROWS).copy()
    before = current()
    if before.name == name and isinstance(before.source, DistanceSaved) and isinstance(source, DistanceSaved):
        source = before.source.but(places=source.places, gaps=None)  # the same file, read again
    uploads.hold("demand", (source, left_out))
    keep(
        Draft(
            name,
            source,
            Demand(pd.DataFrame(), demand.notes + notes, ledger=demand.ledger, left_out=left_out),
        )
    )


def change(**changes: Any) -> None:
    """Gaps chosen by hand were for the old values, so any other change detects them afresh."""
    keep(replace(current(), source=current().source.but(**{"gaps": None, **changes})))


def move_warehouse(index: int, query: str) -> None:
    source = current().source
    assert isinstance(source, DistanceSaved)
    sites = list(source.warehouses)
    sites[index] = find_place(query, source.places.demand())
    change(warehouses=tuple(sites))
