"""Opens a file by what it holds, whatever its name says. Nothing is written to disk."""

import math
import os
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from drama_core.support.errors import InputError, as_text
from drama_core.tables import sheet as limits
from drama_core.tables.delimited import text_sheet
from drama_core.tables.sheet import MAX_COLUMNS, Allowance, Row, Sheet, cell_text, refusing_damage

File = str | os.PathLike[str] | bytes | IO[Any]
MAX_SHEETS = 20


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


def open_sheets(source: File | pd.DataFrame) -> list[Sheet]:
    """Each format's reader is imported when it is first needed, which keeps the app's start quick."""
    if isinstance(source, pd.DataFrame):
        return [_frame_sheet(source)]
    data = file_bytes(source)
    if data.startswith(b"PK\x03\x04"):
        from drama_core.tables.xlsx import xlsx_sheets

        return xlsx_sheets(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from drama_core.tables.xls import xls_sheets

        return xls_sheets(data)
    if data.startswith(b"PAR1"):
        from drama_core.tables.parquet import parquet_sheet

        return [parquet_sheet(data)]
    if data.startswith(b"\x1f\x8b"):
        raise InputError("The file is compressed. Unpack it first.")
    return [text_sheet(data)]


def pick_sheets(sheets: list[Sheet], wanted: str | int | None) -> list[Sheet]:
    """The sheet with that name or position (from 0), or all those worth looking at."""
    name = as_text(wanted).strip()
    found = [
        sheet
        for position, sheet in enumerate(sheets)
        if wanted is None
        or (isinstance(wanted, int | float | np.number) and wanted == position)
        or sheet.name.strip().casefold() == name.casefold()
    ]
    if not found:
        names = ", ".join(sheet.name for sheet in sheets[:30]) or "none, so leave the sheet out"
        raise InputError(f"There is no sheet “{name[:200]}”. The named sheets are: {names}.")
    return found[:MAX_SHEETS]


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

    return Sheet("", rows, Allowance(math.inf))
