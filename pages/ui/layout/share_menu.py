"""The Share menu: a link, a scenario file, and opening one."""

from collections.abc import Callable

import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.experiments.code import SCENARIO_FILE
from drama_core.experiments.scenarios.saving import MAX_FILE_BYTES, from_json, to_json
from drama_core.experiments.scenarios.scenario import Scenario
from pages.ui.layout.file_boxes import file_box
from pages.ui.server import uploads
from pages.ui.server.reading import reading
from pages.ui.session import address, state, workspace


def _open_file(name: str, content: bytes) -> None:
    with reading(content):
        scenario = from_json(content)
    uploads.hold(scenario.family, scenario)
    state.replace(scenario)
    st.session_state["opened_family"] = scenario.family
    st.session_state["opened_what_if"] = scenario.what_if is not None
    workspace.take_up(scenario)


def share_menu(shown: Callable[[], Scenario]) -> None:
    menu = st.popover("Share", icon=":material/share:", key="share_menu", on_change="rerun")
    if not menu.open:
        return
    scenario = shown()
    with menu, st.container(width=420):
        present = st.checkbox("Open the link in presentation mode")
        try:
            st.code(address.link(scenario, present), language=None)
            st.caption(
                "The link holds the whole scenario, seed included, and gives the same numbers anywhere."
            )
        except InputError as error:
            st.info(str(error))
        st.download_button(
            "Save the scenario",
            lambda: to_json(scenario),
            SCENARIO_FILE,
            "application/json",
            on_click="ignore",
            icon=":material/download:",
        )
        file_box(
            "Open a saved scenario", "scenario_file", _open_file, max_upload_size=MAX_FILE_BYTES // 10**6
        )
