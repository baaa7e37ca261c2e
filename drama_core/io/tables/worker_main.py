"""What runs inside the worker process: calamine or pyarrow turns a file into rows of text.

It imports as little as it can, since every such file waits for it to start.
"""

import io
import marshal
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta, tzinfo
from importlib import import_module
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from drama_core.io.tables.cell_text import MAX_CELL_LENGTH, MAX_COLUMNS, cell_text

BATCH_CELLS, BATCH_BYTES = 50_000, 4_000_000
TOO_MANY_ROWS, TOO_MUCH_TEXT = 3, 4  # exit codes
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

Batches = Iterator[list[tuple[int, list[str]]]]
Sheets = Iterator[tuple[str, bool, int, Batches]]  # the name, whether hidden, the number of rows, the rows


def _workbook_sheets(data: bytes) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for position, facts in enumerate(book.sheets_metadata):
        if facts.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_index(position)
            is_hidden = facts.visible != SheetVisibleEnum.Visible
            yield facts.name[:MAX_CELL_LENGTH], is_hidden, sheet.height, _workbook_batches(sheet)


def _workbook_batches(sheet: Any) -> Batches:
    if not sheet.height:
        return
    margin = [""] * sheet.start[1]  # calamine skips empty columns on the left, but not empty rows on top
    rows = enumerate(sheet.iter_rows(), start=1)
    while batch := list(islice(rows, BATCH_CELLS // sheet.width + 1)):
        yield [(number, _workbook_texts((margin + cells)[:MAX_COLUMNS])) for number, cells in batch]


def _workbook_texts(cells: list[Any]) -> list[str]:
    """Workbooks keep every number as a float, also a ZIP code."""
    while cells and cells[-1] == "":
        cells.pop()
    return [cell_text(int(cell) if isinstance(cell, float) and cell.is_integer() else cell) for cell in cells]


def _parquet_sheets(data: bytes) -> Sheets:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(data), pre_buffer=False)
    yield "", False, file.metadata.num_rows, _parquet_batches(file)


def _parquet_batches(file: Any) -> Batches:
    """Only columns of plain values are read, and no lists or records."""
    leaves = enumerate(map(file.schema.column, range(file.metadata.num_columns)))
    plain = [
        (at, leaf.name) for at, leaf in leaves if leaf.path == leaf.name and not leaf.max_repetition_level
    ]
    columns = dict(plain[:MAX_COLUMNS])
    yield [(1, list(columns.values()))]
    if not columns or not file.metadata.num_rows:
        return

    def in_batches_of(rows: int) -> Iterator[Any]:
        return file.reader.iter_batches(rows, range(file.num_row_groups), list(columns), use_threads=False)

    row_bytes = next(in_batches_of(1)).nbytes + 1
    number = 2
    for batch in in_batches_of(min(BATCH_CELLS // len(columns), BATCH_BYTES // row_bytes + 1)):
        rows = zip(*map(_parquet_texts, batch.columns), strict=True)
        yield list(enumerate(map(list, rows), start=number))
        number += len(batch)


def _parquet_texts(column: Any) -> list[str]:
    import pyarrow as pa
    import pyarrow.compute as pc

    if isinstance(column, pa.ExtensionArray):
        return _parquet_texts(column.storage)
    if pa.types.is_dictionary(column.type):
        return _parquet_texts(column.dictionary_decode())
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        return [cell_text(cell) for cell in column.to_pylist()]
    if pa.types.is_timestamp(column.type) and (name := column.type.tz):
        # Python knows the zones wherever pandas runs. On Windows, Arrow before version 24 does not.
        zone = datetime.strptime(name, "%z").tzinfo if name[0] in "+-" else ZoneInfo(name)
        moments = column.cast(pa.timestamp("us"), safe=False).cast(pa.int64()).to_pylist()
        return [_local_time(moment, zone) for moment in moments]
    if "binary" in str(column.type):
        return [(cell or b"")[:MAX_CELL_LENGTH].decode(errors="replace") for cell in column.to_pylist()]
    return pc.utf8_slice_codeunits(column.cast(pa.string()), 0, MAX_CELL_LENGTH).fill_null("").to_pylist()


def _local_time(microseconds: int | None, zone: tzinfo | None) -> str:
    try:
        return "" if microseconds is None else str((EPOCH + timedelta(0, 0, microseconds)).astimezone(zone))
    except OverflowError:  # such as the last day of 9999, which stands for no date
        return ""


READERS: dict[str, Callable[[bytes], Sheets]] = {
    "python_calamine": _workbook_sheets,
    "pyarrow.parquet": _parquet_sheets,
}


def main(library: str, most_rows: int, most_text: int) -> None:
    """Writes its process id once ready, reads the file, and writes each sheet with its batches compressed."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a crash must not write the file to disk
    # Arrow works without these two, and would take several times as long to start with them.
    sys.modules.update(numpy=None, pandas=None)  # type: ignore[call-overload]
    import_module(library)
    print(os.getpid(), flush=True)

    sheets = []
    text = 0
    for name, is_hidden, rows, batches in READERS[library](sys.stdin.buffer.read()):
        if rows > most_rows:
            sys.exit(TOO_MANY_ROWS)
        packed, filled = [], 0
        for batch in batches:
            filled += sum(any(cells) for _, cells in batch)
            text += sum(len("".join(cells)) + len(cells) for _, cells in batch)
            if text > most_text:
                sys.exit(TOO_MUCH_TEXT)
            packed.append(zlib.compress(marshal.dumps(batch), level=1))
        sheets.append((name, is_hidden, filled, packed))
    # Being paused cuts a write short. Only a buffered stream finishes it, and sys.stdout may not be one.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:
        marshal.dump(sheets, output)
