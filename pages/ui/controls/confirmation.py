"""Shows how each uploaded table was read, so that the visitor can confirm it or change it."""

from dataclasses import replace
from typing import Any

import streamlit as st

from drama_core._utils.errors import Doubt
from drama_core._utils.text import markdown
from drama_core.explain.sentences.reading import headline, ledger_table
from drama_core.io.places.gazetteer import countries
from drama_core.io.questions import Question
from pages.ui.controls import upload
from pages.ui.layout import frame
from pages.ui.layout.download_menu import table_button
from pages.ui.session import workspace
from pages.ui.session.binding import show_refusal
from pages.ui.session.uploaded_table import UploadedTable
from pages.ui.session.workspace import ORDERS, RATES

WIDTH = 162
LONGEST_EXAMPLE = 22
_KEEP = {None: "Detect", False: "Leave out", True: "Keep"}
SETTINGS: dict[str, dict[str, tuple[str, dict[Any, str]]]] = {
    ORDERS: {
        "country": ("Country", {None: "From the file", **countries()}),
        "dayfirst": ("01/02/2024 is", {None: "Detect", True: "1 February", False: "2 January"}),
        "decimal": ("Decimal mark", {None: "Detect", ".": "Point: 1.5", ",": "Comma: 1,5"}),
        "keep_cancelled": ("Cancelled orders", _KEEP),
        "keep_refunds": ("Negative amounts", _KEEP),
        "keep_repeats": ("Repeated lines", _KEEP),
        "keep_far": ("Far-off orders", _KEEP),
        "keep_outliers": ("Huge quantities", _KEEP),
        "keep_stray_dates": ("Stray dates", _KEEP),
    },
    RATES: {"starts": ("A distance is its band's", {None: "Detect", True: "Start", False: "End"})},
}


def _in_use() -> dict[str, UploadedTable]:
    tables = workspace.current().tables
    return {kind: table for kind, table in tables.items() if kind != ORDERS or workspace.orders()}


def pending(kind: str) -> None:
    """The table of this kind, if it was refused or is not yet confirmed. Call it near its upload box."""
    table = workspace.current().refused.get(kind) or _in_use().get(kind)
    if table is None or table.confirmed or frame.presenting():
        st.empty()  # in its place, so that what follows keeps its position among the elements
        return
    with st.container(
        key="confirmation" if kind == ORDERS else f"confirmation:{kind}", border=True, gap="xsmall"
    ):
        _heading(kind, table)
        _reading(kind, table)


def confirmed() -> None:
    """Below the result, folded."""
    for kind, table in _in_use().items():
        if table.confirmed and kind not in workspace.current().refused:
            with st.expander(f"How {markdown(table.name)} was read"):
                _reading(kind, table)


def _heading(kind: str, table: UploadedTable) -> None:
    def confirm() -> None:
        workspace.current().tables[kind] = replace(table, confirmed=True)

    name = f"**{markdown(table.name)}**"
    with st.container(horizontal=True, vertical_alignment="center"):
        if table.refusal:
            st.markdown(f"{name} is not in use, because it could not be read as {kind}.", width="stretch")
            st.button("Dismiss", key=f"dismiss:{kind}", on_click=upload.dismiss, args=(kind,))
        else:
            st.markdown(f"Check how {name} was read. {_totals(kind)}", width="stretch")
            st.button("Looks right", key=f"confirm:{kind}", on_click=confirm, type="primary")


def _totals(kind: str) -> str:
    orders = workspace.orders()
    return headline(orders.demand) if kind == ORDERS and orders and orders.demand else ""


def _reading(kind: str, table: UploadedTable) -> None:
    report = table.report
    if table.refusal:
        st.error(markdown(table.refusal))
    with st.container(horizontal=True, gap="xsmall"):
        for role in report.roles:
            with st.container(width=WIDTH, gap=None):
                _column_box(kind, table, role.argument, role.label, role.column)
                examples = ", ".join(_shortened(cell) for cell in role.examples)
                st.markdown(
                    f"**{markdown(role.outcome)}**  \n:small[:gray[{markdown(examples) or '&nbsp;'}]]"
                )
    show_refusal(f"choice:{kind}")
    for number, note in enumerate(note for note in report.notes if isinstance(note, Doubt)):
        st.warning(markdown(note))
        if isinstance(note, Question) and table.content is not None:
            _answers(kind, table, note, number)
    if table.content is None:
        st.info(
            "The server had no room to keep the file. To use other columns, rename them and upload it again."
        )
    if not table.refusal:
        with st.expander("More choices and notes", type="compact"):
            _other_choices(kind, table)
            _notes(kind, table)
    elif report.all_columns or len(report.all_sheets) > 1:
        _other_choices(kind, table)


def _shortened(cell: str) -> str:
    return cell if len(cell) <= LONGEST_EXAMPLE else f"{cell[: LONGEST_EXAMPLE - 1]}…"


def _answers(kind: str, table: UploadedTable, question: Question, number: int) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if question.preview is not None:
            frame.table(question.preview, st.container(width="content"))
        for position, (label, arguments) in enumerate(question.answers.items()):
            is_taken = label == question.taken
            st.button(
                markdown(label),
                key=f"{kind}:answer:{number}:{position}",
                icon=":material/check:" if is_taken else None,
                help="This is in use now. Press to confirm it." if is_taken else None,
                on_click=upload.read_again,
                args=(kind, table, arguments),
            )


def _other_choices(kind: str, table: UploadedTable) -> None:
    shown = {role.argument for role in table.report.roles}
    with st.container(horizontal=True, gap="xsmall"):
        if len(sheets := table.report.all_sheets) > 1:
            names: dict[Any, str] = {None: "Detect", **{name: name for name in sheets if name}}
            _box(kind, table, "sheet", "Sheet", names, table.choices.get("sheet"))
        for argument, label in upload.KINDS[kind].roles.items():
            if argument not in shown:
                _column_box(kind, table, argument, label, table.choices.get(argument))
        for argument, (label, names) in SETTINGS.get(kind, {}).items():
            if not (table.refusal and argument.startswith("keep_")):
                _box(kind, table, argument, label, names, table.choices.get(argument))


def _column_box(kind: str, table: UploadedTable, argument: str, label: str, column: Any) -> None:
    names: dict[Any, str] = {False: "(no column)", **{name: name for name in table.report.all_columns}}
    _box(kind, table, argument, label, {None: "Detect"} | names if table.refusal else names, column)


def _box(kind: str, table: UploadedTable, argument: str, label: str, names: dict[Any, str], now: Any) -> None:
    key = f"{kind}:{argument}"
    st.session_state[key] = now if now in names else next(iter(names))
    st.selectbox(
        label,
        list(names),
        format_func=lambda name: names[name],
        key=key,
        on_change=lambda: upload.read_again(kind, table, {argument: st.session_state[key]}),
        width=WIDTH,
        placeholder=names.get(None),
        disabled=table.content is None,
    )


def _notes(kind: str, table: UploadedTable) -> None:
    st.markdown(
        "\n".join(f"- {markdown(note)}" for note in table.report.notes if not isinstance(note, Doubt))
    )
    orders = workspace.orders()
    if kind == ORDERS and orders is not None and orders.demand is not None:
        frame.table(ledger_table(orders.demand))
        if len(left_out := orders.demand.left_out):
            table_button("Rows left out (CSV)", lambda: left_out, "left-out")
