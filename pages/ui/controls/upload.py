"""Taking in a table of orders, warehouses or rates: by file or pasted, with a template."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from drama_core._utils.errors import InputError
from drama_core._utils.progress import is_stop
from drama_core._utils.text import count
from drama_core.experiments.scenarios.costs import BANDS
from drama_core.io import rates, warehouses
from drama_core.io.orders import reader
from drama_core.io.orders.options import Options
from drama_core.io.roles import Report
from pages.ui.layout.download_menu import table_button
from pages.ui.layout.file_boxes import Files, file_box, files_box
from pages.ui.server import uploads
from pages.ui.server.limits import upload_rows
from pages.ui.server.reading import reading
from pages.ui.server.streamlit_internals.session_cleanup import UPLOADED
from pages.ui.session import workspace
from pages.ui.session.binding import attempt, show_refusal
from pages.ui.session.uploaded_table import UploadedTable
from pages.ui.session.workspace import ORDERS, RATES, WAREHOUSES

SMALL_FILE = 2  # megabytes
MOST_PASTED = 1_000_000  # characters


def _use_orders(table: UploadedTable) -> Report:
    demand = reader.read_quietly(table.source(), Options(max_rows=upload_rows(), **table.choices))
    notes = workspace.use_orders(table.name, demand)
    return Report(demand.roles, demand.notes + notes, demand.all_sheets, demand.all_columns)


def _use_warehouses(table: UploadedTable) -> Report:
    sites, report = warehouses.warehouses_with_report(table.content or b"", **table.choices)
    workspace.use_warehouses(tuple(sites))
    return report


def _use_rates(table: UploadedTable) -> Report:
    bands, unit, report = rates.rates_with_report(table.content or b"", **table.choices)
    workspace.change_costs(kind=BANDS, bands=bands, bands_unit=unit)
    if unit in ("km", "miles"):
        workspace.change_shipping(unit=unit)
    return report


class Kind(NamedTuple):
    """`roles` has the label of each of the reader's arguments that names a column."""

    use: Callable[[UploadedTable], Report]
    template: pd.DataFrame
    shape: str
    roles: dict[str, str]


_POINT = {"lat": "Latitude", "lon": "Longitude"}
KINDS = {
    ORDERS: Kind(
        _use_orders,
        reader.TEMPLATE,
        "Single orders, places with their demand, or plain values, as CSV, Excel, ods, JSON or Parquet. "
        "Several files with the same columns are joined. It all stays in memory, for you alone.",
        {"place": "Place", **_POINT, "weight": "Quantity", "date": "Date"}
        | {"product": "Product", "category": "Category", "value": "Plain value"},
    ),
    WAREHOUSES: Kind(
        _use_warehouses,
        warehouses.TEMPLATE,
        "A row for each warehouse, with its name, its place and, if you like, its stock.",
        {"name": "Name", "place": "Place", **_POINT, "stock": "Stock"},
    ),
    RATES: Kind(
        _use_rates,
        rates.TEMPLATE,
        "A row for each band, with its longest distance and its price for one unit.",
        {"distance": "Distance", "price": "Price"},
    ),
}


def inputs(kind: str) -> None:
    """The three ways in: a file, pasted rows, and a template to fill."""
    label, key, shape = f"Your {kind}", f"upload:{kind}", KINDS[kind].shape
    if kind == ORDERS:
        files_box(label, key, partial(_take, kind), shape)
    else:
        file_box(label, key, lambda name, content: _take(kind, [(name, content)]), SMALL_FILE, help=shape)
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Paste", icon=":material/content_paste:"):
            example = KINDS[kind].template.to_csv(index=False)
            rows = f"Rows of {kind}, with their headings"
            st.text_area(rows, key=f"paste:{kind}", placeholder=example, height=160, width=320)
            use = partial(attempt, f"pasted:{kind}", partial(_take_pasted, kind))
            st.button("Use these rows", key=f"paste:{kind}:use", on_click=use, type="primary")
        table_button("Template", lambda: KINDS[kind].template, f"{kind}-template")
    show_refusal(f"pasted:{kind}")


def _take_pasted(kind: str) -> None:
    text = st.session_state[f"paste:{kind}"]
    if not 0 < len(text.strip()) <= MOST_PASTED:
        raise InputError(
            "Paste some rows first, up to a million characters. Upload more than that as a file."
        )
    st.session_state[UPLOADED] = True
    _take(kind, [(f"pasted-{kind}.csv", text.encode(errors="replace"))], stop_button=False)
    if kind not in workspace.current().refused:
        st.session_state[f"paste:{kind}"] = ""


def _take(kind: str, files: Files, stop_button: bool = True) -> None:
    (name, _), *others = files
    name += f" and {count(len(others), 'more file')}" if others else ""
    sizes = tuple((each, len(content)) for each, content in files)
    table = UploadedTable(name, b"".join(content for _, content in files), sizes)
    with reading(table.content or b"", stop_button):
        _read_or_keep_refused(kind, table)


def read_again(kind: str, table: UploadedTable, arguments: Mapping[str, Any]) -> None:
    """A callback. A choice that spoils a table in use is refused, and the table stays as it was."""

    def read() -> None:
        with reading(table.content or b"", stop_button=False):
            (_read_or_keep_refused if table.refusal else _read)(kind, table.choosing(arguments))

    attempt(f"choice:{kind}", read)


def dismiss(kind: str) -> None:
    workspace.current().refused.pop(kind, None)
    uploads.release(f"refused:{kind}")


def _read(kind: str, table: UploadedTable) -> None:
    report = KINDS[kind].use(table)
    dismiss(kind)
    workspace.current().tables[kind] = _held(f"file:{kind}", replace(table, report=report, refusal=""))


def _read_or_keep_refused(kind: str, table: UploadedTable) -> None:
    """A refused table is kept beside the one in use, since other choices may make it readable."""
    try:
        _read(kind, table)
    except InputError as error:
        if is_stop(error):
            raise
        report = Report()
        with suppress(InputError):
            sheets, columns = reader.outline(table.source(), table.choices.get("sheet"), upload_rows())
            report = Report(all_sheets=sheets, all_columns=columns)
        refused = replace(table, report=report, refusal=str(error))
        workspace.current().refused[kind] = _held(f"refused:{kind}", refused)


def _held(slot: str, table: UploadedTable) -> UploadedTable:
    return table if uploads.try_to_hold(slot, table.content) else replace(table, content=None)
