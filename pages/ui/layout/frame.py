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
from pages.ui.browser.component import mount
from pages.ui.layout import charts, download_menu
from pages.ui.layout.navigation import HOME, TITLES, ensure_navigation
from pages.ui.layout.share_menu import share_menu, show_what_was_opened
from pages.ui.server.limits import TooCostly
from pages.ui.session import address, returning, state
from pages.ui.session.address import presenting
from pages.ui.session.binding import attempt, show_refusal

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
    has_link: bool = True,
) -> Scenario:
    """`family` is the kind of scenario that the page can show, if it cannot show all.

    With `paths`, presentation mode keeps a button for a new path. `shown` is the scenario on screen,
    which Share shares and the heading names. A page with pictures of its own is not `named`.
    """
    ensure_navigation()
    st.set_page_config(f"{title} · DRAMA Explorer", "🎯", layout="wide")
    trouble = returning.find_work()
    address.arrive(next((name for name in TITLES if TITLES[name] == title), HOME))
    st.html(f"<style>{CSS}{FIGURES_CSS}{PRESENTING_CSS if presenting() else ''}</style>")
    address.watch_history()
    returning.tell_the_tab()
    mount("menu", "page_menu", {})
    show_what_was_opened()
    visit = state.visit()
    visit.family, visit.supposing = family or visit.family, what_if
    address.write()

    scenario, on_screen = state.current(), shown()
    charts.watch(scenario_line(on_screen) if named else f"DRAMA Explorer: {title}")
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(title, anchor=False, width="content")
        if presenting():
            st.session_state["slide_controls"] = st.container(horizontal=True, wrap=False)
            st.session_state["slide_controls"].space("xxsmall")  # an empty container would take no room
            st.markdown(markdown(on_screen.name[:36]) if named else "", width="content")
            if paths:
                st.button("New path", key="slide_path", on_click=state.next_path, type="primary")
        else:
            st.caption(question, width="stretch")
            if named:
                whose = "Your scenario" if on_screen.source == scenario.source else "Showing"
                st.markdown(f"{whose}: **{markdown(on_screen.name)}**", width="content")
            _undo_and_redo()
            download_menu.place_menu()
            share_menu(on_screen, has_link)
        label = "Leave" if presenting() else "Present"
        change = {"presenting": not presenting()}
        st.button(
            label,
            key="leave" if presenting() else "present",
            on_click=st.session_state.update,
            args=(change,),
            icon=":material/co_present:",
        )
    show_refusal("history")
    if trouble:
        getattr(st, trouble[0])(trouble[1])
    return scenario


def _undo_and_redo() -> None:
    """A change on another page may not show on this one, so a note says where it was."""
    visit = state.visit()

    def travel(move: Callable[[], None], steps: state.Steps, done: str) -> None:
        attempt("history", move)
        if steps and steps[0].page not in ("", visit.page):
            st.toast(f"{done} a change that you made on {TITLES[steps[0].page]}.")

    with st.container(horizontal=True, gap=None, width="content", key="history_buttons"):
        for label, move, steps, done in (
            ("Undo", state.undo, visit.past[-1:], "Undid"),
            ("Redo", state.redo, visit.future[:1], "Redid"),
        ):
            look: dict[str, Any] = {
                "icon": f":material/{label.lower()}:",
                "type": "tertiary",
                "disabled": not steps,
            }
            st.button(label, key=label.lower(), on_click=travel, args=(move, steps, done), **look)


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
