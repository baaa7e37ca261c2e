"""The visitor's current scenario."""

import streamlit as st

from drama_core.scenarios import presets
from drama_core.scenarios.scenario import Scenario


def current() -> Scenario:
    return st.session_state.setdefault("scenario", presets.DEFAULT)


def adopt(scenario: Scenario) -> None:
    """Make `scenario` current. If it raises InputError, the previous one stays."""
    scenario.problem()
    st.session_state["scenario"] = scenario
