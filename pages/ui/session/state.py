"""The visitor's current scenario, and their latest one of each other family."""

from typing import Any

import streamlit as st

from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.what_if import WhatIf

UNDO = "undo_steps"
UNDO_STEPS = 20
WHAT_IF_FIELDS = ("what_if", "policies", "longest", "seed")


def current() -> Scenario:
    return st.session_state.setdefault("scenario", presets.DEFAULT)


def latest(family: str) -> Scenario:
    if current().family == family:
        return current()
    return st.session_state.get(f"scenario:{family}") or presets.default_for(family)


def adopt(scenario: Scenario) -> None:
    """Make `scenario` current. If it raises InputError, the previous one stays."""
    scenario.problem()
    st.session_state[f"scenario:{current().family}"] = current()
    st.session_state["scenario"] = scenario


def keep(scenario: Scenario) -> None:
    """Make `scenario` the latest of its family, whichever family is current."""
    scenario.problem()
    is_current = scenario.family == current().family
    st.session_state["scenario" if is_current else f"scenario:{scenario.family}"] = scenario


def switch_to(family: str) -> Scenario:
    if current().family != family:
        adopt(latest(family))
    return current()


def _what_if_fields(scenario: Scenario) -> dict[str, Any]:
    return {name: getattr(scenario, name) for name in WHAT_IF_FIELDS}


def _usual_what_if(scenario: Scenario) -> dict[str, Any]:
    return {
        "what_if": WhatIf.usual("error"),
        "policies": presets.WHAT_IF_POLICIES,
        "longest": min(scenario.longest, presets.WHAT_IF_LONGEST),
        "seed": presets.WHAT_IF_SEED if scenario.seed == presets.DEFAULT.seed else scenario.seed,
    }


def suppose() -> Scenario:
    """The current scenario with something wrong. What if remembers its own `WHAT_IF_FIELDS`."""
    if current().what_if is None:
        st.session_state["textbook"] = _what_if_fields(current())
        adopt(current().but(**st.session_state.get("what_if", _usual_what_if(current()))))
    return current()


def stop_supposing() -> Scenario:
    """The other pages show the textbook case."""
    for key in ("scenario", "scenario:multisecretary"):
        scenario = st.session_state.get(key)
        if scenario is not None and scenario.what_if is not None:
            if key == "scenario" or current().family != scenario.family:
                st.session_state["what_if"] = _what_if_fields(scenario)
            st.session_state[key] = scenario.but(**st.session_state.get("textbook", {"what_if": None}))
    return current()


def next_path() -> None:
    adopt(current().but(seed=(current().seed + 1) % MAX_SEED))


def replace(scenario: Scenario) -> None:
    """Adopt a wholly different scenario. Undo restores the one that it displaces, unless it was a preset."""
    displaced = latest(scenario.family)
    adopt(scenario)
    if displaced.source != scenario.source and not presets.is_preset(displaced):
        remember(displaced)


def remember(scenario: Scenario) -> None:
    """Add a step to Undo. Of uploads only the latest is kept, since only that counts against the budget."""
    steps = st.session_state.get(UNDO, [])
    if scenario.source.uploaded:
        steps = [each for each in steps if not each.source.uploaded or each.name == scenario.name]
    st.session_state[UNDO] = [*steps, scenario][-UNDO_STEPS:]


def can_undo() -> bool:
    return bool(st.session_state.get(UNDO))


def undo() -> None:
    if can_undo():
        scenario = st.session_state[UNDO].pop()
        adopt(scenario)
        st.session_state["opened_family"] = scenario.family
