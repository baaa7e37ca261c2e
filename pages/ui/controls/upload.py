"""The upload box of the Demand page, and the account of how a file was read."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from drama_core.demand.demand import Demand
from drama_core.demand.reader import TEMPLATE, outline, read_demand
from drama_core.hosting.limits import upload_rows
from drama_core.support.errors import InputError
from drama_core.support.progress import is_stop
from drama_core.support.text import markdown
from pages.ui.layout import frame
from pages.ui.serving import files
from pages.ui.serving.reading import reading
from pages.ui.session.binding import attempt, show_refusal

ROLES = {
    "zip": "ZIP code",
    "lat": "Latitude",
    "lon": "Longitude",
    "weight": "Demand or weight",
    "date": "Date",
    "value": "Plain value",
}
SPELLINGS: dict[str, tuple[str, dict[Any, str]]] = {
    "dayfirst": ("01/02/2024 is", {None: "Detect", True: "1 February", False: "2 January"}),
    "decimal": ("Decimal mark", {None: "Detect", ".": "Point: 1.5", ",": "Comma: 1,5"}),
}
Use = Callable[[str, Demand], None]


@dataclass
class Upload:
    """The last file, kept so that it can be read again with other choices. None if there was no room."""

    name: str
    content: bytes | None
    choices: dict[str, Any] = field(default_factory=dict)
    taken: dict[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()


def last() -> Upload | None:
    return st.session_state.get("upload:last")


def forget() -> None:
    for key in ("upload:last", "held:file", "held:demand"):
        st.session_state.pop(key, None)


def _read(use: Use, upload: Upload, content: bytes, stop_button: bool = True) -> None:
    """A refusal leaves the data in use alone."""
    upload.taken = {}
    with reading(content, stop_button):
        try:
            demand = read_demand(content, max_rows=upload_rows(), **upload.choices)
        except InputError as error:
            if not is_stop(error):
                with suppress(InputError):
                    upload.sheets, upload.columns = outline(content, upload.choices.get("sheet"))
            raise
        upload.sheets, upload.columns = demand.all_sheets, demand.all_columns
        upload.taken = {**demand.columns, "sheet": demand.sheet}
        use(upload.name, demand)


def upload_box(use: Use) -> None:
    def new_file(name: str, content: bytes) -> None:
        upload = Upload(name, content if files.try_to_hold("file", content) else None)
        st.session_state["upload:last"] = upload
        _read(use, upload, content)

    kinds = (
        "CSV, TSV, TXT, xlsx, xls or Parquet: "
        "ZIP codes or coordinates with demand, single orders, or plain values."
    )
    files.file_box("Your own demand", "upload", new_file, help=f"{kinds} It stays in memory, for you alone.")


def column_choices(use: Use) -> None:
    upload = last()
    if upload is None or not (upload.columns or len(upload.sheets) > 1):
        return
    if (content := upload.content) is None:
        st.info(
            "The server had no room to keep the file. To use other columns, rename them and upload it again."
        )
        return
    st.markdown(f"Columns of **{markdown(upload.name)}**")
    sheets, columns, shown = upload.sheets, upload.columns, {**upload.choices, **upload.taken}

    def choose(role: str, key: str) -> None:
        new = st.session_state[key]
        if role == "sheet":
            upload.choices = {}
        # Naming one kind of place, or a plain value, withdraws the other kinds.
        rivals = {
            "zip": ["lat", "lon", "value"],
            "lat": ["zip", "value"],
            "lon": ["zip", "value"],
            "value": ["zip", "lat", "lon"],
        }
        upload.choices |= {**dict.fromkeys(rivals.get(role, []) if new else []), role: new}
        attempt("columns", lambda: _read(use, upload, content, stop_button=False))

    def box(role: str, label: str, names: dict[Any, str]) -> None:
        key = f"upload:{role}"
        st.session_state[key] = shown.get(role) if shown.get(role) in names else next(iter(names))
        st.selectbox(
            label,
            list(names),
            format_func=lambda name: names[name],
            key=key,
            on_change=choose,
            args=(role, key),
            width=155,
            placeholder="Detect",
        )

    with st.container(horizontal=True):
        if len(sheets) > 1:
            box("sheet", "Sheet", {name: name for name in sheets})
        for role, label in ROLES.items():
            box(role, label, {False: "(no column)", **{name: name for name in columns}})
        for role, (label, names) in SPELLINGS.items():
            box(role, label, names)
    show_refusal("columns")


def account(name: str, demand: Demand) -> None:
    st.markdown(f"In use: **{markdown(name)}**")
    st.markdown("\n".join(f"- {markdown(note)}" for note in demand.notes))
    if len(demand.ledger):
        ledger = demand.ledger.assign(
            rows=demand.ledger["rows"].map("{:,}".format),
            units=demand.ledger["units"].round(2).map("{:,.12g}".format),
        )
        frame.table(ledger.rename(columns=str.capitalize))
    with st.container(horizontal=True):
        if len(demand.left_out):
            frame.download("Rows left out (CSV)", lambda: demand.left_out, "left-out")
        frame.download("Template (CSV)", lambda: TEMPLATE, "template")
