"""Shows how each uploaded table was read, so that the visitor can confirm it or change it."""

from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from drama_core._utils.errors import Doubt
from drama_core._utils.text import markdown
from drama_core.experiments.record import changes
from drama_core.experiments.record.tables import NEW_ORDERS, ORDERS, RATES, Kind, Table
from drama_core.explain.sentences.reading import headline, ledger_table
from drama_core.io.places.gazetteer import countries
from drama_core.io.questions import Question
from drama_core.io.roles import Report
from pages.ui.controls import upload
from pages.ui.layout import frame
from pages.ui.layout.download_menu import table_button
from pages.ui.session import state
from pages.ui.session.binding import show_refusal

WIDTH = 162
LONGEST_EXAMPLE = 22
_KEEP = {None: "Detect", False: "Leave out", True: "Keep"}
SETTINGS: dict[str, dict[str, tuple[str, dict[Any, str]]]] = {
    ORDERS: {
        "country": ("Country", {None: "From the file", **countries()}),
        "dayfirst": ("01/02/2024 is", {None: "Detect", True: "1 February", False: "2 January"}),
        "decimal": ("Decimal mark", {None: "Detect", ".": "Point: 1.5", ",": "Comma: 1,5"}),
        "keep_cancelled": ("Cancelled orders", _KEEP),
        "keep_unshipped": ("Fees and tips", _KEEP),
        "keep_refunds": ("Negative amounts", _KEEP),
        "keep_repeats": ("Repeated lines", _KEEP),
        "keep_far": ("Far-off orders", _KEEP),
        "keep_outliers": ("Huge quantities", _KEEP),
        "keep_stray_dates": ("Stray dates", _KEEP),
    },
    RATES: {"starts": ("A distance is its band's", {None: "Detect", True: "Start", False: "End"})},
}
SETTINGS[NEW_ORDERS] = SETTINGS[ORDERS]


class Shown(NamedTuple):
    """A table that is in use, or else was refused."""

    kind: Kind
    table: Table
    report: Report
    refusal: str = ""


def _shown(kind: Kind) -> Shown | None:
    if refused := upload.refused(kind):
        return Shown(kind, refused.table, refused.report, refused.reason)
    space = state.space()
    return (
        Shown(kind, space.data.tables[kind], space.readings[kind].report) if kind in space.readings else None
    )


def pending(kind: Kind, is_needed: bool = False) -> None:
    """The table of this kind, if it was refused, is not yet confirmed, or `is_needed` to go on."""
    shown = _shown(kind)
    if shown is None or ((shown.table.confirmed or frame.presenting()) and not is_needed):
        st.empty()  # in its place, so that what follows keeps its position among the elements
        return
    with st.container(
        key="confirmation" if kind == ORDERS else f"confirmation:{kind}", border=True, gap="xsmall"
    ):
        _heading(shown)
        _reading(shown)


def confirmed(but: Kind | None = None) -> None:
    """Below the result, folded."""
    for shown in filter(None, map(_shown, state.space().readings)):
        if shown.table.confirmed and shown.kind != but:
            with st.expander(f"How {markdown(shown.table.name)} was read"):
                _reading(shown)


def _heading(shown: Shown) -> None:
    kind, name = shown.kind, f"**{markdown(shown.table.name)}**"
    with st.container(horizontal=True, vertical_alignment="center"):
        if shown.refusal:
            st.markdown(f"{name} is not in use, because it could not be read as {kind}.", width="stretch")
            st.button("Dismiss", key=f"dismiss:{kind}", on_click=upload.dismiss, args=(kind,))
            return
        totals = headline(demand) if (demand := state.space().readings[kind].demand) else ""
        st.markdown(f"Check how {name} was read. {totals}", width="stretch")
        if not shown.table.confirmed:
            confirm = partial(state.enter, changes.confirmed, kind)
            st.button("Looks right", key=f"confirm:{kind}", on_click=confirm, type="primary")


def _reading(shown: Shown) -> None:
    report = shown.report
    if shown.refusal:
        st.error(markdown(shown.refusal))
    with st.container(horizontal=True, gap="xsmall"):
        for role in report.roles:
            with st.container(width=WIDTH, gap=None):
                _column_box(shown, role.argument, role.label, role.column)
                examples = ", ".join(_shortened(cell) for cell in role.examples)
                st.markdown(
                    f"**{markdown(role.outcome)}**  \n:small[:gray[{markdown(examples) or '&nbsp;'}]]"
                )
    show_refusal(f"choice:{shown.kind}")
    for number, note in enumerate(note for note in report.notes if isinstance(note, Doubt)):
        st.warning(markdown(note))
        if isinstance(note, Question):
            _answers(shown, note, number)
    if not shown.refusal:
        with st.expander("More choices and notes", type="compact"):
            _other_choices(shown)
            _notes(shown)
    elif report.all_columns or len(report.all_sheets) > 1:
        _other_choices(shown)


def _shortened(cell: str) -> str:
    return cell if len(cell) <= LONGEST_EXAMPLE else f"{cell[: LONGEST_EXAMPLE - 1]}…"


def _answers(shown: Shown, question: Question, number: int) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if question.preview is not None:
            frame.table(question.preview, st.container(width="content"))
        for position, (label, arguments) in enumerate(question.answers.items()):
            is_taken = label == question.taken
            st.button(
                markdown(label),
                key=f"{shown.kind}:answer:{number}:{position}",
                icon=":material/check:" if is_taken else None,
                help="This is in use now. Press to confirm it." if is_taken else None,
                on_click=upload.choose,
                args=(shown.kind, shown.table, arguments),
            )


def _other_choices(shown: Shown) -> None:
    kind, table, report, refusal = shown
    filled = {role.argument for role in report.roles}
    with st.container(horizontal=True, gap="xsmall"):
        if len(sheets := report.all_sheets) > 1:
            names: dict[Any, str] = {None: "Detect", **{name: name for name in sheets if name}}
            _box(shown, "sheet", "Sheet", names, table.choices.get("sheet"))
        for argument, label in upload.FORMS[kind].roles.items():
            if argument not in filled:
                _column_box(shown, argument, label, table.choices.get(argument))
        for argument, (label, names) in SETTINGS.get(kind, {}).items():
            if not (refusal and argument.startswith("keep_")):
                _box(shown, argument, label, names, table.choices.get(argument))


def _column_box(shown: Shown, argument: str, label: str, column: Any) -> None:
    names: dict[Any, str] = {False: "(no column)", **{name: name for name in shown.report.all_columns}}
    _box(shown, argument, label, {None: "Detect"} | names if shown.refusal else names, column)


def _box(shown: Shown, argument: str, label: str, names: dict[Any, str], now: Any) -> None:
    key = f"{shown.kind}:{argument}"
    st.session_state[key] = now if now in names else next(iter(names))
    st.selectbox(
        label,
        list(names),
        format_func=lambda name: names[name],
        key=key,
        on_change=lambda: upload.choose(shown.kind, shown.table, {argument: st.session_state[key]}),
        width=WIDTH,
        placeholder=names.get(None),
    )


def _notes(shown: Shown) -> None:
    st.markdown(
        "\n".join(f"- {markdown(note)}" for note in shown.report.notes if not isinstance(note, Doubt))
    )
    if demand := state.space().readings[shown.kind].demand:
        frame.table(ledger_table(demand))
        if len(left_out := demand.left_out):
            table_button(
                "Rows left out (CSV)",
                lambda: left_out,
                "left-out" if shown.kind == ORDERS else "new-left-out",
            )
