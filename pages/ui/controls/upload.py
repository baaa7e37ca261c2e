"""The box for uploading demand, the questions that a file raises, and the account of how it was read."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from drama_core._utils.errors import InputError
from drama_core._utils.progress import is_stop
from drama_core._utils.text import count, markdown
from drama_core.explain.sentences.reading import needs_attention
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.orders.options import Options
from drama_core.io.orders.reader import TEMPLATE, outline, read_quietly
from drama_core.io.places.gazetteer import countries
from drama_core.io.questions import Question
from pages.ui.layout import frame
from pages.ui.layout.download_menu import table_button
from pages.ui.layout.file_boxes import Files, files_box
from pages.ui.server import uploads
from pages.ui.server.limits import upload_rows
from pages.ui.server.reading import reading
from pages.ui.session.binding import attempt, show_refusal
from pages.ui.session.last_upload import Upload, Use, keep, read_for

ROLES = {
    "zip": "ZIP code",
    "lat": "Latitude",
    "lon": "Longitude",
    "place": "Other place",
    "weight": "Demand or weight",
    "date": "Date",
    "product": "Product",
    "category": "Category",
    "value": "Plain value",
}
SETTINGS: dict[str, tuple[str, dict[Any, str]]] = {
    "dayfirst": ("01/02/2024 is", {None: "Detect", True: "1 February", False: "2 January"}),
    "decimal": ("Decimal mark", {None: "Detect", ".": "Point: 1.5", ",": "Comma: 1,5"}),
    "keep_cancelled": ("Cancelled or refunded", {None: "Detect", False: "Leave out", True: "Count"}),
    "keep_far": ("Far-off orders", {None: "Detect", False: "Leave out", True: "Count"}),
    "keep_outliers": ("Huge quantities", {None: "Detect", False: "Leave out", True: "Count"}),
}


def _read(use: Use, upload: Upload, content: bytes, stop_button: bool = True) -> None:
    """A refusal leaves the data in use alone."""
    upload.taken = {}
    upload.uses.add(use)
    with reading(content, stop_button):
        source = upload.source(content)
        try:
            demand = read_quietly(source, Options(max_rows=upload_rows(), **upload.choices))
        except InputError as error:
            if not is_stop(error):
                with suppress(InputError):
                    upload.sheets, upload.columns = outline(source, upload.choices.get("sheet"))
            raise
        upload.sheets, upload.columns = demand.all_sheets, demand.all_columns
        upload.taken = {**demand.columns, "sheet": demand.sheet}
        use(upload.name, demand)
        upload.asked = demand.questions


def read_again(use: Use, upload: Upload, arguments: Mapping[str, Any], refusal_at: str) -> None:
    upload.choose(arguments)
    if (content := upload.content) is not None:
        attempt(refusal_at, lambda: _read(use, upload, content, stop_button=False))


def upload_and_ask(use: Use, in_use: Demand, above: DeltaGenerator) -> None:
    """The upload box here, and in `above` whatever needs a look or an answer about the data in use."""
    upload_box(use)
    if needs_attention(in_use) and not frame.presenting():
        with above:
            questions(use, in_use)


def upload_box(use: Use) -> None:
    def new_files(uploaded: Files) -> None:
        (name, _), *others = uploaded
        name += f" and {count(len(others), 'more file')}" if others else ""
        content = b"".join(data for _, data in uploaded)
        upload = Upload(name, content if uploads.try_to_hold("file", content) else None)
        upload.sizes = [(each, len(data)) for each, data in uploaded]
        keep(upload)
        _read(use, upload, content)

    kinds = (
        "Single orders, places with their demand, or plain values, as CSV, Excel, ods, JSON or Parquet, "
        "zipped or not. Several files with the same columns are joined."
    )
    files_box("Your own demand", "upload", new_files, f"{kinds} It all stays in memory, for you alone.")


def questions(use: Use, demand: Demand) -> None:
    """Each doubt about `demand`. A question comes with a few rows, and a button for each answer."""
    upload = read_for(use)
    for number, note in enumerate(needs_attention(demand)):
        if not isinstance(note, Question) or upload is None or note not in upload.asked or not upload.content:
            st.warning(markdown(note))
            continue
        with st.container(border=True, gap="xsmall"):
            st.warning(markdown(note), icon=":material/help:")
            with st.container(horizontal=True, vertical_alignment="center"):
                if note.preview is not None:
                    frame.table(note.preview, st.container(width="content"))
                for position, (label, arguments) in enumerate(note.answers.items()):
                    st.button(
                        markdown(label),
                        key=f"upload:answer:{number}:{position}",
                        icon=":material/check:" if label == note.taken else None,
                        help="In use now. Press to confirm it." if label == note.taken else None,
                        on_click=read_again,
                        args=(use, upload, arguments, "answer"),
                    )
    show_refusal("answer")


def column_choices(use: Use) -> None:
    upload = read_for(use)
    if upload is None or not (upload.columns or len(upload.sheets) > 1):
        return
    if upload.content is None:
        st.info(
            "The server had no room to keep the file. To use other columns, rename them and upload it again."
        )
        return
    st.markdown(f"Columns of **{markdown(upload.name)}**")
    sheets, columns, shown = upload.sheets, upload.columns, {**upload.choices, **upload.taken}

    def choose(role: str, key: str) -> None:
        read_again(use, upload, {role: st.session_state[key]}, "columns")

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
            box("sheet", "Sheet", {None: "Detect", **{name: name for name in sheets if name}})
        for role, label in ROLES.items():
            box(role, label, {False: "(no column)", **{name: name for name in columns}})
        box("country", "Country", {None: "From the file", **countries()})
        for role, (label, names) in SETTINGS.items():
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
            table_button("Rows left out (CSV)", lambda: demand.left_out, "left-out")
        table_button("Template (CSV)", lambda: TEMPLATE, "template")
