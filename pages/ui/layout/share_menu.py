"""The Share menu: a link to the scenario, a file of all the visitor's work, and opening one."""

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.text import markdown
from drama_core.experiments.code import SCENARIO_FILE
from drama_core.experiments.record.saving import Work, from_file, to_file
from drama_core.experiments.scenarios.scenario import Scenario
from pages.ui.layout.file_boxes import saved_file_box
from pages.ui.layout.navigation import TITLES, page, pages_for
from pages.ui.server.reading import reading
from pages.ui.server.streamlit_internals import upload_limit
from pages.ui.session import address, state

OPENED = "opened_page"


def _open_file(name: str, content: bytes) -> None:
    with reading(len(content) // 4, b""):  # most of a large one is a table, which is weighed when it is read
        scenario, work = from_file(content)
    visit, pages = state.visit(), pages_for(scenario)
    target = visit.page if visit.page in pages else pages[0]
    if work is None:
        state.replace(scenario)
    else:
        if any(each.size > upload_limit.megabytes() * 10**6 for each in work.record.data.tables.values()):
            raise InputError(
                f"This file holds a table of over {upload_limit.megabytes():,} MB, this app's limit. "
                "Open it where it was saved."
            )
        state.enter(lambda _: state.workspace_of(work.record, stop_button=True))
        state.switch_to(scenario.family)
        if work.page in TITLES:
            target, visit.views[work.page] = work.page, work.view
    st.session_state.update({OPENED: (name, target), "share_menu:count": _count() + 1})


def _count() -> int:
    """A new key closes the menu."""
    return st.session_state.get("share_menu:count", 0)


def show_what_was_opened() -> None:
    """On the page where it was saved, or on one that can show it."""
    if OPENED in st.session_state:
        name, target = st.session_state[OPENED]
        if target not in (None, state.visit().page):
            st.session_state[OPENED] = name, None
            address.go_to(page(target))
        del st.session_state[OPENED]
        st.toast(f"{markdown(name)} is open. Undo brings back what you had.", icon=":material/folder_open:")


def share_menu(scenario: Scenario, has_link: bool) -> None:
    menu = st.popover("Share", icon=":material/share:", key=f"share_menu:{_count()}", on_change="rerun")
    if not menu.open:
        return
    work = Work(state.space().record, state.visit().page, dict(address.view()))
    with menu, st.container(width=420):
        if has_link:
            _link(scenario)
        st.download_button(
            "Save everything",
            lambda: to_file(scenario, work),
            SCENARIO_FILE,
            "application/json",
            on_click="ignore",
            icon=":material/download:",
        )
        st.caption("The file holds all that you entered on every page, with the tables that you uploaded.")
        saved_file_box("Open a saved scenario", "scenario_file", _open_file)


def _link(scenario: Scenario) -> None:
    present = st.checkbox("Open the link in presentation mode")
    try:
        st.code(address.link(scenario, present), language=None)
        st.caption("The link holds this page's scenario, seed included, and gives the same numbers anywhere.")
    except InputError as error:
        st.info(str(error))
