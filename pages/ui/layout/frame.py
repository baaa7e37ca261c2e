"""What every page has: its heading, the current scenario, and controls beside a result."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.text import markdown
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.sentences.scenario import scenario_line
from pages.ui.layout import charts, download_menu
from pages.ui.layout.navigation import FAMILY_PAGES, ensure_navigation, page
from pages.ui.layout.share_menu import share_menu
from pages.ui.server.limits import TooCostly
from pages.ui.session import address, state
from pages.ui.session.address import presenting

CSS, FIGURES_CSS, PRESENTING_CSS = (
    Path(__file__).with_name(f"{name}.css").read_text(encoding="utf-8")
    for name in ("frame", "figures", "presenting")
)


def begin(
    title: str,
    question: str,
    family: str | None = None,
    paths: bool = False,
    shown: Callable[[], Scenario] = state.current,
    what_if: bool = False,
    named: bool = True,
    shared: bool = True,
    own_upload: bool = False,
) -> Scenario:
    """`family` is the kind of scenario that the page can show, if it cannot show all.

    With `paths`, presentation mode keeps a button for a new path. `shown` is the scenario on screen,
    which Share shares and the heading names. A page with pictures of its own is not `named`, and
    one on which the scenario has no bearing is not `shared` either. It has its `own_upload` if
    it shows uploaded data that is no part of a scenario.
    """
    ensure_navigation()
    st.set_page_config(f"{title} · DRAMA Explorer", "🎯", layout="wide")
    refusal = address.read()
    opened = st.session_state.pop("opened_family", family)
    if family is not None and opened != family:
        st.switch_page(page(FAMILY_PAGES[opened]))
    if st.session_state.pop("opened_what_if", False) and not what_if:
        st.switch_page(page("what_if"))
    if family is not None:
        state.switch_to(family)
    scenario = state.suppose() if what_if else state.stop_supposing()

    st.html(f"<style>{CSS}{FIGURES_CSS}{PRESENTING_CSS if presenting() else ''}</style>")
    address.watch_history()
    address.write(has_upload=own_upload or scenario.source.uploaded or shown().source.uploaded)
    charts.watch(scenario_line(shown()) if named else f"DRAMA Explorer: {title}")
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(title, anchor=False, width="content")
        if presenting():
            st.session_state["slide_controls"] = st.container(horizontal=True, wrap=False)
            st.session_state["slide_controls"].space("xxsmall")  # an empty container would take no room
            st.markdown(markdown(shown().name[:36]) if named else "", width="content")
            if paths:
                st.button("New path", key="slide_path", on_click=state.next_path, type="primary")
        else:
            reminder = "Your upload lasts until you reload. Download the report first."
            _describe(scenario, reminder if own_upload else question, shown() if named else None)
            if shared and state.can_undo():
                st.button("Undo", on_click=state.undo, icon=":material/undo:")
            download_menu.place_menu()
            if shared:
                share_menu(shown)
        label = "Leave" if presenting() else "Present"
        change = {"presenting": not presenting()}
        st.button(
            label,
            key="leave" if presenting() else "present",
            on_click=st.session_state.update,
            args=(change,),
            icon=":material/co_present:",
        )
    if refusal:
        show = st.warning if refusal == address.UPLOAD_IS_GONE else st.error
        show(markdown(refusal))
    return scenario


def _describe(scenario: Scenario, question: str, on_screen: Scenario | None) -> None:
    unsaved = "Your upload is not in the link. Save it from Share before you reload."
    st.caption(unsaved if on_screen and on_screen.source.uploaded else question, width="stretch")
    if on_screen:
        whose = "Your scenario" if on_screen.source == scenario.source else "Showing"
        st.markdown(f"{whose}: **{markdown(on_screen.name)}**", width="content")


def essentials() -> Any:
    """Where to put the few controls that presentation mode keeps."""
    return st.session_state["slide_controls"] if presenting() else st.container()


def workbench(key: str = "workbench", widths: tuple[float, float] = (1, 3)) -> tuple[Any, Any]:
    """The column of controls and the column of results. Presentation hides the first, under the usual key."""
    controls, results = st.container(key=key).columns(widths, gap="medium")
    return controls, results


def end_of_slide() -> None:
    """In presentation mode the page ends here."""
    if presenting():
        st.stop()


@contextmanager
def refusals() -> Iterator[None]:
    """Show a refusal here and carry on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.error(markdown(error))
        if isinstance(error, TooCostly):
            st.code(error.command, language="sh")


def table(rows: pd.DataFrame, where: Any = st) -> None:
    """A short table. Streamlit reads its cells as Markdown, so they are escaped."""
    where.table(rows.map(markdown).rename(columns=markdown), border="horizontal", hide_index=True)
