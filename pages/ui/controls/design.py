"""Controls for values that are designed, not read from data, and for their story."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import streamlit as st

from drama_core._utils.story import LONGEST_UNIT, LONGEST_WORD
from drama_core.experiments.record import changes
from drama_core.experiments.scenarios import editing, presets
from drama_core.experiments.scenarios.dragging import value_step
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed, DistanceSaved
from drama_core.explain.sentences.design import TABLE
from pages.ui.controls import choices
from pages.ui.controls.shape import redesign
from pages.ui.controls.table_editor import editor
from pages.ui.session import state
from pages.ui.session.binding import bound, control

STORY_BOXES = (
    {"unit": "Currency or unit", "run": "One run is"},
    {"item": "Stock, one", "items": "Stock, many"},
    {"request": "Request, one", "requests": "Requests, many"},
)


def preset(label: str, names: Iterable[str]) -> None:
    def choose(name: str) -> None:
        chosen = presets.with_preset(state.current(), name)
        if name in presets.BUSINESSES:  # its own stock replaces one that was typed
            state.enter(changes.with_design, chosen)
        else:
            state.adopt(chosen)

    choices.preset(label, list(names), choose, "Choose one")


def story_editor() -> None:
    """Between two warehouses, the unit is the one that their distances or prices have."""

    def reworded(name: str, scenario: Scenario, word: str) -> Scenario:
        return presets.with_story(scenario, replace(scenario.words, **{name: word}))

    scenario = state.current()
    for row in STORY_BOXES:
        for column, (name, label) in zip(st.columns(2, wrap=False), row.items(), strict=True):
            control(
                column.text_input,
                label,
                f"story:{name}",
                getattr(scenario.words, name),
                partial(reworded, name),
                max_chars=LONGEST_UNIT if name == "unit" else LONGEST_WORD,
                disabled=name == "unit" and isinstance(scenario.source, DistanceSaved),
            )


def cluster_editor(design: Designed) -> None:
    st.markdown(state.current().words.md.retold(TABLE))
    editor(
        "clusters", editing.cluster_table(design), lambda rows: redesign(clusters=editing.clusters_from(rows))
    )


def small_types(design: Designed) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.number_input,
            "Distance between values",
            "spacing",
            design.spacing or 0.0,
            lambda new: redesign(spacing=new or None),
            step=value_step(design) / 2,
            format="%.4g",
            help="Allow only values this far apart, like prices on a list. Each is a type. 0 allows any.",
        )
        bound(
            st.toggle,
            "Each type is its own cluster",
            "separate",
            design.separate_types,
            lambda new: redesign(separate_types=new),
            disabled=design.spacing is None,
            help="Count every space between two types as a gap. That changes CwG and what is proved about "
            "it, but not the values.",
        )
