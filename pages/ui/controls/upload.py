"""Taking in a table of orders, warehouses or rates: by file or pasted, with a template."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from drama_core._utils.errors import InputError
from drama_core.experiments.record import changes
from drama_core.experiments.record.tables import NEW_ORDERS, ORDERS, RATES, WAREHOUSES, Kind, Table
from drama_core.io import rates, warehouses
from drama_core.io.orders import reader
from drama_core.io.orders.columns.choose import LABELS
from drama_core.io.roles import Report
from pages.ui.layout.download_menu import table_button
from pages.ui.layout.file_boxes import file_box, files_box
from pages.ui.server import uploads
from pages.ui.server.limits import TooHeavyToRead, upload_rows
from pages.ui.server.memory_budget import Claim
from pages.ui.server.reading import reading
from pages.ui.server.streamlit_internals.session_cleanup import UPLOADED
from pages.ui.session import state
from pages.ui.session.binding import attempt, show_refusal

SMALL_FILE = 2  # megabytes
MOST_PASTED = 1_000_000  # characters


class Refused(NamedTuple):
    """A table that is kept beside the one in use, since other choices may make it readable."""

    table: Table
    report: Report
    reason: str
    claim: Claim


class Form(NamedTuple):
    """`roles` has the label of each of the reader's arguments that names a column."""

    template: pd.DataFrame
    shape: str
    roles: dict[str, str]


FORMS = {
    ORDERS: Form(
        reader.TEMPLATE,
        "Single orders, places with their demand, or plain values, as CSV, Excel, ods, JSON or Parquet. "
        "Several files with the same columns are joined. It all stays in memory, for you alone.",
        LABELS,
    ),
    WAREHOUSES: Form(
        warehouses.TEMPLATE,
        "A row for each warehouse, with its name, its place and, if you like, its stock. "
        "Stock by product has a row for each warehouse and product, or a column for each warehouse.",
        warehouses.LABELS,
    ),
    RATES: Form(
        rates.TEMPLATE,
        "A row for each band, with its longest distance and its price for one unit.",
        rates.LABELS,
    ),
    NEW_ORDERS: Form(
        reader.TEMPLATE.drop(columns="date").assign(
            order=["1042", "1042", "1043"], zip=["02134", "02134", "94103"]
        ),
        "A row for each line of an order, with its number, its place, its product and its quantity.",
        {role: label for role, label in LABELS.items() if role != "value"},
    ),
}


def inputs(kind: Kind, label: str = "", template: Callable[[], pd.DataFrame] | None = None) -> None:
    """The three ways in: a file, pasted rows, and a template to fill."""
    label, key, shape = label or f"Your {kind}", f"upload:{kind}", FORMS[kind].shape
    if kind in (ORDERS, NEW_ORDERS):
        files_box(
            label,
            key,
            lambda files: _take(kind, Table.of(files), contents=[each for _, each in files]),
            shape,
        )
    else:
        file_box(
            label, key, lambda name, content: _take(kind, Table.of([(name, content)])), SMALL_FILE, help=shape
        )
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Paste", icon=":material/content_paste:"):
            example = FORMS[kind].template.to_csv(index=False)
            rows = f"Rows of {kind}, with their headings"
            st.text_area(rows, key=f"paste:{kind}", placeholder=example, height=160, width=320)
            use = partial(attempt, f"pasted:{kind}", partial(_take_pasted, kind))
            st.button("Use these rows", key=f"paste:{kind}:use", on_click=use, type="primary")
        table_button(
            "Template", template or (lambda: FORMS[kind].template), f"{kind.replace(' ', '-')}-template"
        )
    show_refusal(f"pasted:{kind}")


def _take_pasted(kind: Kind) -> None:
    text = st.session_state[f"paste:{kind}"]
    if not 0 < len(text.strip()) <= MOST_PASTED:
        raise InputError(
            "Paste some rows first, up to a million characters. Upload more than that as a file."
        )
    st.session_state[UPLOADED] = True
    table = Table.of([(f"pasted-{kind.replace(' ', '-')}.csv", text.encode(errors="replace"))], pasted=True)
    _take(kind, table, stop_button=False)
    if refused(kind) is None:
        st.session_state[f"paste:{kind}"] = ""


def choose(kind: Kind, table: Table, arguments: Mapping[str, Any]) -> None:
    """A callback. A choice that spoils a table in use is refused, and the table stays as it was."""
    attempt(
        f"choice:{kind}", partial(_take if refused(kind) else _use, kind, table.choosing(arguments), False)
    )


def refused(kind: Kind) -> Refused | None:
    return state.visit().kept.get(f"refused:{kind}")


def dismiss(kind: Kind) -> None:
    state.visit().kept.pop(f"refused:{kind}", None)


def _use(kind: Kind, table: Table, stop_button: bool, contents: Sequence[bytes] = ()) -> None:
    state.enter(changes.with_table, kind, state.read(kind, table, stop_button, contents))
    dismiss(kind)


def _take(kind: Kind, table: Table, stop_button: bool = True, contents: Sequence[bytes] = ()) -> None:
    if kind == WAREHOUSES:
        table = table.replace(known=tuple(replace(site, stock=0) for site in state.space().data.warehouses))
    try:
        _use(kind, table, stop_button, contents)
    except TooHeavyToRead:
        raise  # no choice of columns would help
    except InputError as error:
        earlier = refused(kind)
        packed = sum(len(file.packed) for file in table.files) / 1e6
        if not (claim := uploads.claim(packed, earlier.claim if earlier else None)):
            raise
        report = Report()
        with suppress(InputError), reading(table.size, table.files[0].start(), stop_button=False):
            sheets, columns = reader.outline(table.source(), table.choices.get("sheet"), upload_rows())
            report = Report(all_sheets=sheets, all_columns=columns)
        state.visit().kept[f"refused:{kind}"] = Refused(table, report, str(error), claim)
