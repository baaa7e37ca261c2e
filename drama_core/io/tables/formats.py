"""Opens a file by what it holds, whatever its name says. Nothing is written to disk."""

import math
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from drama_core._utils.errors import InputError, as_text
from drama_core._utils.progress import need
from drama_core.io.tables import sheet as limits
from drama_core.io.tables.archives import ZIP, Unpacker, is_archive, zip_kind
from drama_core.io.tables.cell_text import MAX_COLUMNS, cell_text
from drama_core.io.tables.delimited import text_sheet
from drama_core.io.tables.encoding import detect_encoding
from drama_core.io.tables.html_tables import html_sheets
from drama_core.io.tables.json_tables import json_sheet
from drama_core.io.tables.sheet import Row, Sheet, SizeBudget, refusing_damage
from drama_core.io.tables.worker import parquet_sheets, workbook_sheets

File = str | os.PathLike[str] | bytes | IO[Any]
Source: TypeAlias = File | pd.DataFrame | Sequence[File | pd.DataFrame]
SheetChoice = str | int | Sequence[str] | None
MAX_SHEETS = 20  # looked at in one file
XLS, PARQUET = b"\xd0\xcf\x11\xe0", b"PAR1"
_MARKUP = re.compile(r"<[?!a-zA-Z]")
_JSON = re.compile(r'\{\s*"|\[\s*(?:[\[{]|(?:-?[\d.]+|"[^"]*")\s*,)')


def file_bytes(source: File) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            if "\0" in os.fspath(source):
                raise InputError("That is not a path. Give a file's content as bytes or as an open file.")
            _check_size(Path(source).stat().st_size)
            data: bytes | str = Path(source).read_bytes()
        elif isinstance(source, bytes | bytearray):
            data = bytes(source)
        elif hasattr(source, "read"):
            data = source.getvalue() if hasattr(source, "getvalue") else source.read(limits.MAX_BYTES + 1)
        else:
            raise InputError(f"A {type(source).__name__} is not a file. Give a path, bytes or an open file.")
    except OSError as error:
        raise InputError(
            f"“{str(source)[:200]}” cannot be opened ({error.strerror}). Check the path."
        ) from None
    _check_size(len(data))
    if not data or data.isspace():
        raise InputError("The file is empty. Export it again.")
    return data.encode(errors="replace") if isinstance(data, str) else data


def open_sheets(source: Source, max_rows: int | None = None) -> list[Sheet]:
    """The sheets of a file, of the files in an archive, or of a list of files."""
    max_rows = max_rows or limits.MAX_ROWS
    if not isinstance(source, list | tuple):
        return _sheets_of(source, max_rows)
    if not 0 < len(source) <= limits.MAX_FILES:
        raise InputError(f"The list has {len(source):,} files. Give 1 to {limits.MAX_FILES}.")
    sheets: list[Sheet] = []
    labels: set[str] = set()
    for number, each in enumerate(source, start=1):
        label = _file_name(each) or f"file {number}"
        label = f"{label} ({number})" if label in labels else label
        labels.add(label)
        try:
            found = _sheets_of(each, max_rows)
        except InputError as error:
            raise InputError(f"“{label}”: {error}") from None
        sheets += [replace(sheet, file=f"{label}/{sheet.file}".rstrip("/")) for sheet in found]
    return sheets


def _file_name(source: Any) -> str:
    is_path = isinstance(source, str | os.PathLike)
    name = source if is_path else getattr(source, "name", "")
    return os.path.basename(name)[:100] if is_path or isinstance(name, str) else ""


def _sheets_of(source: Any, max_rows: int) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        if len(source) > max_rows:
            limits.refuse_too_many_rows(max_rows)
        return [_frame_sheet(source)]
    data = file_bytes(source)
    return _unpacked_sheets(data, max_rows) if is_archive(data) else _plain_sheets(data, max_rows)


def _unpacked_sheets(data: bytes, max_rows: int) -> list[Sheet]:
    """A sheet is named after its file. Files that are no tables, such as pictures, are passed over."""
    members = Unpacker(len(data)).members(data)
    budget = SizeBudget(len(data))
    sheets: list[Sheet] = []
    refusals = []
    for name, content in members:
        try:
            found = _plain_sheets(content, max_rows)
        except InputError as error:
            refusals.append(f"“{name}”: {error}" if name else str(error))
            if not name or re.search(r"\.(csv|tsv|xls[xb]?|ods|parquet|jsonl?)$", name, re.IGNORECASE):
                raise InputError(refusals[-1]) from None
            continue
        for sheet in found:
            title = f"{name}/{sheet.name}".strip("/") if len(found) > 1 else name
            sheets.append(replace(sheet, name=title, file=name, budget=budget))
    if not sheets:
        raise InputError(refusals[0] if refusals else "The archive holds no table. Pack one in it.")
    return sheets


def _plain_sheets(data: bytes, max_rows: int) -> list[Sheet]:
    """A reader that cannot be stopped or bounded belongs in the worker process, as calamine's does."""
    if data.startswith(ZIP) and zip_kind(data) == "xlsx":
        from drama_core.io.tables.xlsx import xlsx_sheets  # openpyxl would slow the app's start

        return xlsx_sheets(data)
    if data.startswith((ZIP, XLS)):
        return workbook_sheets(data, max_rows)
    if data.startswith(PARQUET):
        return parquet_sheets(data, max_rows)
    return _text_sheets(data, max_rows)


def _text_sheets(data: bytes, max_rows: int) -> list[Sheet]:
    encoding = detect_encoding(data)
    if encoding is None:
        raise InputError(
            "This is not a table file, or its text has many control bytes, such as NUL (0x00). "
            "Save it again as CSV, TSV, TXT, xlsx, xls, ods, JSON or Parquet."
        )
    start = data[:4000].decode(encoding, errors="replace").lstrip()
    if not _MARKUP.match(start) and not _JSON.match(start):
        return [text_sheet(data, encoding)]
    need("text", len(data) * (2 if data.isascii() else 5))
    text = data.decode(encoding, errors="replace")
    return html_sheets(text) if _MARKUP.match(start) else [json_sheet(text, max_rows)]


def pick_sheets(sheets: list[Sheet], wanted: SheetChoice) -> list[Sheet]:
    """The sheets with those names or that position (from 0), or all those worth looking at."""
    if isinstance(wanted, list | tuple) and wanted:
        picked = {id(sheet): sheet for name in wanted for sheet in pick_sheets(sheets, as_text(name))}
        return list(picked.values())
    name = as_text(wanted).strip()
    found = [
        sheet
        for position, sheet in enumerate(sheets)
        if wanted is None
        or (isinstance(wanted, int | float | np.number) and wanted == position)
        or sheet.name.strip().casefold() == name.casefold()
    ]
    if not found:
        names = ", ".join(sheet.name for sheet in sheets[:30] if sheet.name) or "none, so leave the sheet out"
        raise InputError(f"There is no sheet “{name[:200]}”. The named sheets are: {names}.")
    return [
        sheet
        for _, of_one_file in groupby(found, key=lambda sheet: sheet.file)
        for sheet in sorted(of_one_file, key=lambda sheet: sheet.hidden)[:MAX_SHEETS]
    ]


def _check_size(size: int) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(
            f"The file is larger than {limits.MAX_BYTES / 1e6:.0f} MB. Keep only the columns you need."
        )


def _frame_sheet(source: pd.DataFrame) -> Sheet:
    with refusing_damage("table"):
        frame = source.reset_index(drop=source.index.name is None and source.index.dtype.kind in "iu")
        frame = frame.iloc[:, :MAX_COLUMNS]
        cells = frame.astype(object).where(frame.notna(), None)

    def rows() -> Iterator[Row]:
        with refusing_damage("table"):
            for number, row in enumerate(chain([frame.columns], cells.itertuples(index=False)), start=1):
                yield number, [cell_text(cell) for cell in row]

    return Sheet("", rows, SizeBudget(math.inf))
