"""The browser's address, which holds the scenario, the view, and whether to present it."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.experiments.record import changes
from drama_core.experiments.scenarios.saving import LINK_PARAMETER, from_link, to_link
from drama_core.experiments.scenarios.scenario import Scenario
from pages.ui.browser.component import mount
from pages.ui.server.streamlit_internals.current_run import is_back_or_forward
from pages.ui.session import state

PRESENT = "present"
SEED = "seed"
BOTH_CWGS = "both_cwgs"
HAD_UPLOAD = "upload"  # says only that there was one, so that a reload waits for it
NEW_ENTRY = "new_entry"  # never reaches the address bar; see history.js
LEAVING = "leaving"
RUNS = "address:runs"
NOT_VIEWS = (LINK_PARAMETER, PRESENT, SEED, BOTH_CWGS, HAD_UPLOAD, LEAVING)


def watch_history() -> None:
    """Call once in every run, before anything is written to the address."""
    st.session_state[RUNS] = st.session_state.get(RUNS, 0) + 1
    mount("history", "history", {"newEntry": NEW_ENTRY, "leaving": LEAVING})
    st.query_params.pop(LEAVING, None)


def put(name: str, value: str | None) -> None:
    """Set one parameter, or remove it with None, without adding to the browser's history."""
    # The address that opened the session already leads here, and history.js has yet to load.
    if st.session_state.get(RUNS) == 1 or st.query_params.get(name) == value:
        return
    if value is None:
        del st.query_params[name]
    else:
        st.query_params[name] = value


def start_new_view() -> None:
    """Keep the present address in the browser's history, so that Back returns to it."""
    st.query_params[NEW_ENTRY] = "1"
    del st.query_params[NEW_ENTRY]


def go_to(page: Any) -> None:
    """Switch pages, so that Back returns to this view. Streamlit would first empty its address."""
    st.switch_page(page, query_params={LEAVING: "1"})


def take_up(opening: dict[str, str]) -> None:
    """Enter what the address that opened this session adds to the record. A reload's adds nothing."""
    scenario = from_link(opening[LINK_PARAMETER]) if LINK_PARAMETER in opening else state.current()
    if (seed := opening.get(SEED)) is not None:
        if not _is_whole_number(seed, digits=15):
            raise InputError("The seed in the link is not a whole number of up to 15 digits. Correct it.")
        scenario = scenario.but(seed=int(seed))
    if scenario != state.space().scenario(scenario.family, scenario.what_if is not None):
        (state.replace if LINK_PARAMETER in opening else state.adopt)(scenario)
    state.switch_to(scenario.family)
    if BOTH_CWGS in opening:
        state.enter(changes.with_record, both_cwgs=opening[BOTH_CWGS] != "0")


def write() -> None:
    """Making a link checks the whole scenario, so the last one is kept."""
    if st.session_state.get("link:last", (None, None))[0] is not state.current():
        st.session_state["link:last"] = state.current(), None
        with suppress(InputError):
            st.session_state["link:last"] = state.current(), _token(state.current())
    put(LINK_PARAMETER, st.session_state["link:last"][1])
    put(SEED, None)
    put(BOTH_CWGS, None if state.space().record.both_cwgs else "0")
    put(PRESENT, "1" if presenting() else None)
    put(HAD_UPLOAD, "1" if any(state.space().record.uploads()) else None)


def _token(scenario: Scenario) -> str:
    return to_link(scenario, state.space().is_private(scenario))


def presenting() -> bool:
    return st.session_state.get("presenting", False)


def link(scenario: Scenario, present: bool) -> str:
    """This page as it now stands. Raises InputError if the scenario cannot go in a link."""
    parameters = {name: value for name, value in st.query_params.items() if name not in (PRESENT, HAD_UPLOAD)}
    parameters[LINK_PARAMETER] = _token(scenario)
    if present:
        parameters[PRESENT] = "1"
    return f"{st.context.url or ''}?{urlencode(parameters)}"


def arrive(page: str) -> None:
    """Read the page's view from the address, but only on arriving: later it can lag behind the controls."""
    visit = state.visit()
    linked = {name: value for name, value in st.query_params.items() if name not in NOT_VIEWS}
    if is_back_or_forward():
        visit.views[page] = linked
    elif visit.page != page:
        visit.views[page] = visit.views.get(page, {}) | linked
    visit.page = page


def view() -> dict[str, str]:
    """How this page is looked at. It is no part of the record, and so no step of Undo."""
    return state.visit().views.setdefault(state.visit().page, {})


def choose(name: str, value: object) -> None:
    view()[name] = str(value)


def number(name: str, default: int, low: int, high: int) -> int:
    text = view().get(name, "")
    value = min(max(int(text) if _is_whole_number(text, digits=9) else default, low), high)
    put(name, str(value))
    return value


def choice(name: str, options: Collection[str], default: str) -> str:
    chosen = view()[name] if view().get(name) in options else default
    put(name, None if chosen == default else chosen)
    return chosen


def _is_whole_number(text: str, digits: int) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= digits
