"""The browser's address, which holds the scenario, the view, and whether to present it."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.experiments.scenarios.saving import LINK_PARAMETER, from_link, to_link
from drama_core.experiments.scenarios.scenario import Scenario
from pages.ui.browser.component import mount
from pages.ui.server.streamlit_internals.current_run import is_back_or_forward
from pages.ui.session import state

PRESENT = "present"
SEED = "seed"
HAD_UPLOAD = "upload"  # says only that there was one, so that a reload can explain where it went
NEW_ENTRY = "new_entry"  # never reaches the address bar; see history.js
LEAVING = "leaving"
RUNS = "address:runs"
UPLOAD_IS_GONE = (
    "Your upload is gone, because uploads are kept only until the page is reloaded or closed. Upload the "
    "file again. To keep a scenario that is made from an upload, save it from the Share menu on its page."
)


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


def read() -> str | None:
    """Take up the link that opened this session, and say what could not be restored from it.

    Only once: later on, the address can lag behind the controls.
    """
    if "link_read" in st.session_state:
        return None
    st.session_state["link_read"] = True
    st.session_state["presenting"] = st.query_params.get(PRESENT, "0").lower() not in ("0", "false", "")
    try:
        if LINK_PARAMETER in st.query_params:
            state.adopt(from_link(st.query_params[LINK_PARAMETER]))
        if (seed := st.query_params.get(SEED)) is not None:
            if not _is_whole_number(seed, digits=15):
                raise InputError("The seed in the link is not a whole number of up to 15 digits. Correct it.")
            state.adopt(state.current().but(seed=int(seed)))
    except InputError as error:
        return f"{error} The default scenario is shown instead."
    return UPLOAD_IS_GONE if HAD_UPLOAD in st.query_params else None


def write(has_upload: bool) -> None:
    put(LINK_PARAMETER, _token(state.current()))
    put(SEED, None)
    put(PRESENT, "1" if presenting() else None)
    put(HAD_UPLOAD, "1" if has_upload else None)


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


def presenting() -> bool:
    return st.session_state.get("presenting", False)


def link(scenario: Scenario, present: bool) -> str:
    """This page as it now stands. Raises InputError if the scenario cannot go in a link."""
    parameters = {name: value for name, value in st.query_params.items() if name not in (PRESENT, HAD_UPLOAD)}
    parameters[LINK_PARAMETER] = to_link(scenario)
    if present:
        parameters[PRESENT] = "1"
    return f"{st.context.url or ''}?{urlencode(parameters)}"


def number(name: str, default: int, low: int, high: int) -> int:
    """A whole number of the page's own, kept under `name` in the session and in the address."""
    linked = st.query_params.get(name, "")
    if name not in st.session_state or is_back_or_forward():
        st.session_state[name] = int(linked) if _is_whole_number(linked, digits=9) else default
    value = st.session_state[name] = min(max(st.session_state[name], low), high)
    put(name, str(value))
    return value


def choice(name: str, options: Sequence[str], default: str) -> None:
    """Like `number`, for one of `options`, which may differ from run to run."""
    kept = None if is_back_or_forward() else st.session_state.get(name)
    chosen = next(each for each in (kept, st.query_params.get(name), default) if each in options)
    st.session_state[name] = chosen
    put(name, chosen)


def _is_whole_number(text: str, digits: int) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= digits
