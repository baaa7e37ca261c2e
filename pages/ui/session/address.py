"""The browser's address, which holds the scenario and whether to present it."""

from urllib.parse import urlencode

import streamlit as st

from drama_core.scenarios.saving import LINK_PARAMETER, from_link, to_link
from drama_core.scenarios.scenario import Scenario
from drama_core.support.errors import InputError
from pages.ui.session import state

PRESENT = "present"


def read() -> str | None:
    """Take up the link that opened this session, and return any refusal.

    Only once: later on, the address can lag behind the controls.
    """
    if "link_read" in st.session_state:
        return None
    st.session_state["link_read"] = True
    st.session_state["presenting"] = st.query_params.get(PRESENT, "0").lower() not in ("0", "false", "")
    try:
        if LINK_PARAMETER in st.query_params:
            state.adopt(from_link(st.query_params[LINK_PARAMETER]))
        if (seed := st.query_params.pop("seed", None)) is not None:
            if not (seed.isascii() and seed.isdigit() and len(seed) < 16):
                raise InputError("The seed in the link is not a whole number of up to 15 digits. Correct it.")
            state.adopt(state.current().but(seed=int(seed)))
    except InputError as error:
        return str(error)
    return None


def _token(scenario: Scenario) -> str | None:
    """Making a link checks the whole scenario, so the last one is kept. An upload has none."""
    if scenario.source.uploaded:
        return None
    if st.session_state.get("link:last", (None, None))[0] is not scenario:
        try:
            st.session_state["link:last"] = scenario, to_link(scenario)
        except InputError:
            st.session_state["link:last"] = scenario, None
    return st.session_state["link:last"][1]


def write() -> None:
    token = _token(state.current())
    for name, value in {LINK_PARAMETER: token, PRESENT: "1" if presenting() else None}.items():
        if value is None:
            st.query_params.pop(name, None)
        elif st.query_params.get(name) != value:
            st.query_params[name] = value


def presenting() -> bool:
    return st.session_state.get("presenting", False)


def link(scenario: Scenario, present: bool) -> str:
    """This page as it now stands. Raises InputError if the scenario cannot go in a link."""
    parameters = {name: value for name, value in st.query_params.to_dict().items() if name != PRESENT}
    parameters |= {LINK_PARAMETER: to_link(scenario)} | ({PRESENT: "1"} if present else {})
    return f"{st.context.url or ''}?{urlencode(parameters)}"


def number(name: str, default: int, low: int, high: int) -> int:
    """A whole number of the page's own, kept under `name` in the session and in the address."""
    linked = st.query_params.get(name, "")
    first = int(linked) if linked.isascii() and linked.isdigit() and len(linked) < 10 else default
    value = st.session_state[name] = min(max(st.session_state.get(name, first), low), high)
    if linked != str(value):
        st.query_params[name] = str(value)
    return value
