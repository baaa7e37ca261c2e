"""Reads the sheets of an xls workbook with xlrd, held to work in proportion to the file's size.

Left alone, xlrd follows circular pointers for ever, evaluates named formulas, pads each row out to its
last cell and has no stopping point. The subclasses here take those steps over.
"""

import io
import struct
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd
from xlrd import biffh
from xlrd.compdoc import CompDoc

from drama_core._utils.progress import need, tick
from drama_core.io.tables.sheet import (
    MAX_COLUMNS,
    MAX_LISTED,
    MAX_STYLES,
    Allowance,
    Row,
    Sheet,
    cell_text,
    check_count,
    check_unpacked,
    refusing_damage,
)

_IGNORED = {
    *(biffh.XL_NAME, biffh.XL_EXTERNNAME, biffh.XL_EXTERNSHEET, biffh.XL_SUPBOOK, biffh.XL_SHEETHDR),
    *(biffh.XL_HLINK, biffh.XL_QUICKTIP, biffh.XL_NOTE, biffh.XL_OBJ, biffh.XL_TXO, biffh.XL_LABELRANGES),
}
_FORMATS = {biffh.XL_FORMAT, biffh.XL_FORMAT2}
_COUNTED = {
    **dict.fromkeys([biffh.XL_XF, biffh.XL_XF2, biffh.XL_XF3, biffh.XL_XF4], (MAX_STYLES, "cell styles")),
    **dict.fromkeys(_FORMATS, (MAX_STYLES, "number formats")),
    biffh.XL_BOUNDSHEET: (MAX_LISTED, "sheets"),
}
_UNKNOWN_RECORD = 0xFFFF
LONGEST_FORMAT = 1000
SMALLEST_CELL, SMALLEST_STRING = 6, 3  # bytes in the file
STYLE_BYTES, STRING_BYTES, CELL_BYTES = 1500, 70, 50  # in memory


def xls_sheets(data: bytes) -> list[Sheet]:
    check_unpacked(len(data), len(data), "workbook")
    with refusing_damage("workbook"):
        container = _Container(data, logfile=io.StringIO())
        book = _Book(container.get_named_stream("Workbook") or container.get_named_stream("Book"))
    allowance = Allowance(len(data))
    return [
        Sheet(name, partial(book.rows, at), allowance, hidden=book.is_hidden(at))
        for at, name in enumerate(book.sheet_names())
    ]


class _Container(CompDoc):
    def _get_stream(
        self, mem: bytes, base: int, chain: list[int], size: int, start: int, *more: Any, **named: Any
    ) -> bytes:
        sector, steps = start, 0
        while sector >= 0:
            sector = chain[sector]
            steps += 1
            if steps > len(chain):
                raise ValueError("A chain of sectors is circular.")
        stream = super()._get_stream(mem, base, chain, size, start, *more, **named)
        if named.get("name") == "directory":
            _check_tree(stream)
        return stream


def _check_tree(directory: bytes) -> None:
    """Each entry of 128 bytes points to two siblings and a child. None may be reached twice."""

    def pointers(entry: int) -> tuple[int, ...]:
        kind, left, right, child = struct.unpack_from("<Bxiii", directory, 128 * entry + 66)
        is_folder = kind == 1
        return (child,) if entry == 0 else (left, right, child) if is_folder else (left, right)

    seen, waiting = set(), [0]
    while waiting:
        if (entry := waiting.pop()) in seen:
            raise ValueError("The directory is not a tree.")
        seen.add(entry)
        waiting += [other for other in pointers(entry) if other >= 0]


class _Strings(bytes):
    """A record of shared strings. A negative length in one would have it read over and over."""

    taken = 0

    def __getitem__(self, where: Any) -> Any:
        part = super().__getitem__(where)
        if isinstance(part, bytes):
            if not self.taken:
                tick()
            self.taken += len(part) + 1
            if self.taken > 3 * len(self) + 100:
                raise ValueError("The shared strings overlap.")
        return part


class _Book(xlrd.Book):
    def __init__(self, stream: bytes) -> None:
        super().__init__()
        if not stream or stream.startswith(xlrd.compdoc.SIGNATURE):
            raise ValueError("The container holds no workbook.")
        self._records = Counter[int]()
        self._records_read = self._cell_count = 0
        self._loaded: dict[int, dict[int, list[Any]]] = {}
        self.biff2_8_load(file_contents=stream, logfile=io.StringIO(), on_demand=True, ragged_rows=True)
        self.biff_version = self.getbof(biffh.XL_WORKBOOK_GLOBALS)
        self.parse_globals()

    def get_record_parts(self) -> tuple[int, int, bytes]:
        self._records_read += 1
        if self._records_read % 64 == 0:
            tick()
        code, length, data = super().get_record_parts()
        if code in _IGNORED or (code in _FORMATS and length > LONGEST_FORMAT):
            return _UNKNOWN_RECORD, length, data
        if code in _COUNTED:
            self._records[code] += 1
            check_count(self._records[code], *_COUNTED[code])
            need("styles", STYLE_BYTES * self._records.total())
        return code, length, data

    def handle_sst(self, data: bytes) -> None:
        (count,) = struct.unpack_from("<i", data, 4)
        need("shared strings", STRING_BYTES * min(count, self.stream_len / SMALLEST_STRING))
        records = [_Strings(data)]
        while (following := self.get_record_parts_conditional(biffh.XL_CONTINUE))[0] is not None:
            records.append(_Strings(following[2]))
        self._sharedstrings, _ = xlrd.book.unpack_SST_table(records, count)

    def is_hidden(self, position: int) -> bool:
        return any(self._sheet_visibility[position : position + 1])

    def rows(self, position: int) -> Iterator[Row]:
        with refusing_damage("workbook"):
            if position not in self._loaded:
                self._loaded[position] = self._load(position)
            for number, entries in sorted(self._loaded[position].items()):
                row = [""] * (max(entries[::2]) + 1)
                for column, value in zip(entries[::2], entries[1::2], strict=True):
                    row[column] = cell_text(value)
                yield number + 1, row

    def _load(self, position: int) -> dict[int, list[Any]]:
        """For each row, columns and values by turns."""
        rows = defaultdict[int, list[Any]](list)

        def put_cell(row: int, column: int, kind: int | None, value: Any, style: int) -> None:
            self._cell_count += 1
            if self._cell_count % 1024 == 0:
                if self._cell_count > self.stream_len / SMALLEST_CELL:
                    raise ValueError("The sheets overlap.")
                need("cells", CELL_BYTES * self._cell_count)
            if column < MAX_COLUMNS:
                kind = self._xf_index_to_xl_type_map[style] if kind is None else kind
                rows[row] += column, self._value(kind, value)

        self._position = self._sh_abs_posn[position]
        self.getbof(biffh.XL_WORKSHEET)
        sheet = xlrd.sheet.Sheet(self, self._position, "", position)
        sheet.put_cell = put_cell
        sheet.read(self)
        return rows

    def _value(self, kind: int, value: Any) -> Any:
        if kind == xlrd.XL_CELL_DATE:
            try:
                return xlrd.xldate_as_datetime(value, self.datemode)
            except (OverflowError, ValueError):
                return "#VALUE!"
        if kind in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN):
            return "#N/A"
        return int(value) if kind == xlrd.XL_CELL_NUMBER and value.is_integer() else value
