"""Opens a file by what it holds, whatever its name says. Nothing is written to disk.

Workbooks are streamed with openpyxl and xlrd. Readers that allocate the whole rectangle of a sheet
need gigabytes when one stray heading sits in the last column.
"""

import io
import os
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import IO, Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from drama_core.errors import InputError
from drama_core.tables import sheet as limits
from drama_core.tables.delimited import text_sheet
from drama_core.tables.sheet import MAX_CELL_LENGTH, MAX_COLUMNS, Row, Sheet, check_unpacked

File = str | os.PathLike[str] | bytes | IO[Any]
MAX_WORKBOOK_CELLS = 30_000_000
MAX_SHEETS = 20


def file_bytes(source: File) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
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
    return data.encode() if isinstance(data, str) else data


def open_sheets(source: File | pd.DataFrame) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        frame = source.reset_index(drop=source.index.name is None and source.index.dtype.kind in "iu")
        cells = frame.astype(object).where(frame.notna(), None)
        return [Sheet("", lambda: _as_text([frame.columns, *cells.itertuples(index=False)], "table"))]
    data = file_bytes(source)
    if data.startswith(b"PK\x03\x04"):
        return _xlsx_sheets(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _xls_sheets(data)
    if data.startswith(b"PAR1"):
        return [Sheet("", partial(_parquet_rows, data))]
    if data.startswith(b"\x1f\x8b"):
        raise InputError("The file is compressed. Unpack it first.")
    return [text_sheet(data)]


def pick_sheets(sheets: list[Sheet], wanted: str | int | None) -> list[Sheet]:
    """The sheet with that name or position (from 0), or all those worth looking at."""
    found = [
        sheet
        for position, sheet in enumerate(sheets)
        if wanted in (None, position) or sheet.name.strip().casefold() == str(wanted).strip().casefold()
    ]
    if not found:
        names = ", ".join(sheet.name for sheet in sheets[:30]) or "none, so leave the sheet out"
        raise InputError(f"There is no sheet “{wanted}”. The named sheets are: {names}.")
    return found[:MAX_SHEETS]


def _check_size(size: int) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(
            f"The file is larger than {limits.MAX_BYTES / 1e6:.0f} MB. Keep only the columns you need."
        )


@contextmanager
def _refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # these libraries raise nearly anything on a damaged file
        raise InputError(
            f"The {kind} is damaged or has a password. Open it and save it again, or save it as CSV."
        ) from error


def _cell_text(cell: Any) -> str:
    """A true number such as 1.234 gains a zero, so that it cannot be taken for 1,234."""
    text = "" if cell is None else str(cell)[:MAX_CELL_LENGTH]
    return (
        text + "0" if isinstance(cell, float | Decimal) and text[-4:-3] == "." and "e" not in text else text
    )


def _as_text(rows: Iterable[Iterable[Any]], kind: str) -> Iterator[Row]:
    seen = 0
    with _refusing_damage(kind):
        for number, row in enumerate(rows, start=1):
            cells = list(row)
            seen += len(cells) + 1
            if seen > MAX_WORKBOOK_CELLS:
                raise InputError(
                    f"The {kind} spans more than {MAX_WORKBOOK_CELLS:,} cells. Save the table alone as CSV."
                )
            yield number, [_cell_text(cell) for cell in cells[:MAX_COLUMNS]]


def _xlsx_sheets(data: bytes) -> list[Sheet]:
    import openpyxl

    def rows(sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()  # the stated size is often wrong
        return _as_text(sheet.iter_rows(values_only=True), "workbook")

    with _refusing_damage("workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise InputError(
                "This archive is not an xlsx workbook. Unpack it, or save the table as xlsx or CSV."
            )
        check_unpacked(sum(part.file_size for part in parts), "workbook")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        visible_first = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        return [Sheet(sheet.title, partial(rows, sheet)) for sheet in visible_first]


def _xls_sheets(data: bytes) -> list[Sheet]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN):
            return "#N/A"
        return (
            int(cell.value) if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer() else cell.value
        )

    def rows(name: str) -> Iterator[Row]:
        with _refusing_damage("workbook"):
            sheet = book.sheet_by_name(name)
        return _as_text((map(value, row) for row in sheet.get_rows()), "workbook")

    check_unpacked(len(data), "workbook")
    with _refusing_damage("workbook"):
        book = xlrd.open_workbook(file_contents=data, on_demand=True, ragged_rows=True, logfile=io.StringIO())
        return [Sheet(name, partial(rows, name)) for name in book.sheet_names()]


def _parquet_rows(data: bytes) -> Iterator[Row]:
    import pyarrow.parquet as pq

    def text(column: pa.Array) -> list[str]:
        if pa.types.is_dictionary(column.type):  # shortened before it is repeated
            words = [*text(column.dictionary), ""]
            return [words[index] for index in column.indices.fill_null(len(words) - 1).to_pylist()]
        if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
            return [_cell_text(cell) for cell in column.to_pylist()]
        if "binary" in str(column.type):
            return [(cell or b"")[:MAX_CELL_LENGTH].decode(errors="replace") for cell in column.to_pylist()]
        return pc.utf8_slice_codeunits(column.cast(pa.string()), 0, MAX_CELL_LENGTH).fill_null("").to_pylist()

    with _refusing_damage("Parquet file"):
        file = pq.ParquetFile(pa.BufferReader(data))
        facts = file.metadata
        if facts.num_rows > limits.MAX_ROWS:
            limits.refuse_too_many_rows(limits.MAX_ROWS)
        check_unpacked(
            sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups)), "Parquet file"
        )
        plain = [field.name for field in file.schema_arrow if not (pa.types.is_nested(field.type))]
        names, number = plain[:MAX_COLUMNS], 1
        yield number, names
        for batch in pq.ParquetFile(pa.BufferReader(data), read_dictionary=names).iter_batches(
            4096, columns=names
        ):
            for cells in zip(*map(text, batch.columns), strict=True):
                number += 1
                yield number, list(cells)
