"""Streams the sheets of an xlsx workbook, keeping only what a cell's text depends on.

General readers build objects for every style and for a whole row or sheet at once, so a file of a few
kilobytes can cost them gigabytes. Only the rules for dates are taken from openpyxl.
"""

import posixpath
import re
from array import array
from collections.abc import Iterator
from functools import partial

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from drama_core._utils.errors import Doubt, InputError
from drama_core._utils.progress import need, tick
from drama_core._utils.text import count
from drama_core.io.tables.archives import PIECE_BYTES, open_zip
from drama_core.io.tables.cell_text import MAX_CELL_LENGTH, MAX_COLUMNS, cell_text
from drama_core.io.tables.sheet import (
    MAX_LISTED,
    MAX_STYLES,
    Row,
    Sheet,
    SizeBudget,
    check_count,
    refusing_damage,
)
from drama_core.io.tables.xml_stream import FREE_TAGS, TAGS_PER_BYTE, Attributes, Listener

EXCEL_COLUMNS = 16_384
LONGEST_NAME = 255  # of a sheet, a part or a number format
NUMBER, DATE, DURATION = range(3)
_FILLED_ROW_ENDS = b"/v></c></row>", b"is></c></row>"
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
UNCALCULATED = Doubt(
    "Some formulas were saved without their results, so their cells read as empty. "
    "Open the workbook in a spreadsheet program and save it again."
)


def xlsx_sheets(data: bytes) -> list[Sheet]:
    """The visible sheets first."""
    with refusing_damage("workbook"):
        book = _Workbook(data)
    budget = SizeBudget(len(data))
    sheets = []
    for part, (name, hidden) in book.sheets.items():
        warnings: list[str] = []
        rows = partial(book.rows, part, warnings)
        sheets.append(
            Sheet(name, rows, budget, stated_rows=book.filled_rows(part), hidden=hidden, warnings=warnings)
        )
    return sheets


class _Workbook:
    def __init__(self, data: bytes) -> None:
        self.archive = open_zip(data, "workbook")
        self._tags = SizeBudget(len(data), FREE_TAGS, TAGS_PER_BYTE)
        self._parts = {_part_name(part.filename): part for part in self.archive.infolist()}
        found = [name for name in self._parts if name.endswith("workbook.xml")]
        main = "xl/workbook.xml" if "xl/workbook.xml" in found else found[0]
        folder, name = posixpath.split(main)
        links = _Links(folder)
        contents = _Contents()
        self._read(posixpath.join(folder, "_rels", f"{name}.rels"), links)
        self._read(main, contents)
        self.epoch = contents.epoch
        self.sheets: dict[str, tuple[str, bool]] = {}
        for hidden, title, link in sorted(contents.sheets, key=lambda sheet: sheet[0]):
            kind, part = links.targets.get(link, ("", ""))
            if kind == "worksheet" and part in self._parts:
                self.sheets.setdefault(part, (title, hidden))
        if not self.sheets:
            raise InputError("The workbook has no sheet of cells. Save the table as xlsx or CSV.")

        self.styles = _Styles()
        self.strings = _SharedStrings()
        linked = dict(links.targets.values())
        for kind, listener in (("styles", self.styles), ("sharedStrings", self.strings)):
            part = linked.get(kind, _part_name(posixpath.join(folder, f"{kind}.xml")))
            if part in self._parts:
                self._read(part, listener)

    def _read(self, part: str, listener: Listener) -> None:
        with self.archive.open(self._parts[part]) as stream:
            listener.read(stream, self._tags)

    def filled_rows(self, part: str) -> int:
        """The rows that end in a value, counted without parsing."""
        found, piece = 0, b""
        with refusing_damage("workbook"), self.archive.open(self._parts[part]) as stream:
            while more := stream.read(PIECE_BYTES):
                tick()
                piece = piece[1 - len(_FILLED_ROW_ENDS[0]) :] + more
                found += sum(map(piece.count, _FILLED_ROW_ENDS))
        return found

    def rows(self, part: str, warnings: list[str]) -> Iterator[Row]:
        cells = _Cells(self)
        with refusing_damage("workbook"), self.archive.open(self._parts[part]) as stream:
            for _ in cells.pieces(stream, self._tags):
                if cells.lacks_results and UNCALCULATED not in warnings:
                    warnings.append(UNCALCULATED)
                yield from cells.finished
                cells.finished.clear()
        if cells.hidden_rows:
            text = (
                f"The sheet hides {count(cells.hidden_rows, 'row')}, as a filter does. Hidden rows were read "
                "too. To use only those in view, copy them to a new sheet."
            )
            warnings += [] if text in warnings else [Doubt(text)]


def _part_name(path: str) -> str:
    """The format ignores case in these names, and a leading slash."""
    return posixpath.normpath(path).lstrip("/").lower()


class _Links(Listener):
    """The kind and the path of each part that the workbook refers to."""

    def __init__(self, folder: str) -> None:
        super().__init__()
        self.folder = folder
        self.targets: dict[str, tuple[str, str]] = {}

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "Relationship":
            link, kind, target = (attributes.get(key, "")[:LONGEST_NAME] for key in ("Id", "Type", "Target"))
            path = _part_name(posixpath.join(self.folder, target.replace("\\", "/")))
            self.targets[link] = posixpath.basename(kind), path
            check_count(len(self.targets), MAX_LISTED, "parts")


class _Contents(Listener):
    """Each sheet as (hidden, name, link), and the day from which dates count."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[tuple[bool, str, str]] = []
        self.epoch = WINDOWS_EPOCH

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "sheet":
            link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
            hidden = attributes.get("state", "visible") != "visible"
            self.sheets.append((hidden, attributes["name"][:LONGEST_NAME], link[:LONGEST_NAME]))
            check_count(len(self.sheets), MAX_LISTED, "sheets")
        elif name == "workbookPr" and attributes.get("date1904") in ("1", "true"):
            self.epoch = MAC_EPOCH


class _Styles(Listener):
    """`meanings` says what a number is under each cell style."""

    def __init__(self) -> None:
        super().__init__()
        self.meanings: list[int] = []
        self._formats = {number: _meaning(code) for number, code in BUILTIN_FORMATS.items()}
        self._section = ""

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("numFmts", "cellXfs"):
            self._section = name
        elif name == "numFmt" and self._section == "numFmts":
            self._formats[int(attributes["numFmtId"])] = _meaning(attributes["formatCode"][:LONGEST_NAME])
            check_count(len(self._formats), MAX_STYLES, "number formats")
        elif name == "xf" and self._section == "cellXfs":
            self.meanings.append(self._formats.get(int(attributes.get("numFmtId", 0)), NUMBER))
            check_count(len(self.meanings), MAX_STYLES, "cell styles")

    def end(self, name: str) -> None:
        if name == self._section:
            self._section = ""


def _meaning(number_format: str) -> int:
    if not is_date_format(number_format):
        return NUMBER
    return DURATION if is_timedelta_format(number_format) else DATE


def _unescaped(text: str) -> str:
    """The format writes a control character, such as a carriage return, as _x000D_."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class _RichText(Listener):
    """Joins a string's runs in `string`, without the phonetic guide that Japanese text carries."""

    def __init__(self) -> None:
        super().__init__()
        self.string = ""
        self._phonetic = False

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "t":
            self.text.clear()
        elif name == "rPh":
            self._phonetic = True

    def end(self, name: str) -> None:
        if name == "t" and not self._phonetic:
            self.string = (self.string + _unescaped("".join(self.text)))[:MAX_CELL_LENGTH]
        elif name == "rPh":
            self._phonetic = False


class _SharedStrings(_RichText):
    """Kept end to end, since millions of short strings would take ten times the room as objects."""

    def __init__(self) -> None:
        super().__init__()
        self._joined = bytearray()
        self._ends = array("I", [0])

    def end(self, name: str) -> None:
        if name != "si":
            super().end(name)
            return
        self._joined += self.string.encode()
        self._ends.append(len(self._joined))
        self.string = ""
        if len(self._ends) % 1024 == 0:
            need("shared strings", len(self._joined) + self._ends.itemsize * len(self._ends))

    def __getitem__(self, index: int) -> str:
        return self._joined[self._ends[index] : self._ends[index + 1]].decode()


class _Cells(_RichText):
    """Puts each row that holds anything in `finished`."""

    def __init__(self, book: _Workbook) -> None:
        super().__init__()
        self.book = book
        self.finished: list[Row] = []
        self._row: list[str] = []
        self._number = self._column = self._cells_in_row = 0
        self._cell: Attributes = {}
        self._stored = ""
        self._has_formula = self.lacks_results = self._is_hidden = False
        self.hidden_rows = 0

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "c":
            self._cell = attributes
            self._has_formula = False
            self.string = self._stored = ""
            place = attributes.get("r")
            self._column = column_index_from_string(place.rstrip("0123456789")) if place else self._column + 1
            self._cells_in_row += 1
            if self._cells_in_row > EXCEL_COLUMNS:
                check_count(self._cells_in_row, EXCEL_COLUMNS, "cells in one row")
        elif name == "v":
            self.text.clear()
        elif name == "f":
            self._has_formula = self._column <= MAX_COLUMNS
        elif name == "row":
            self._number = max(int(float(attributes.get("r", 0))), self._number + 1)
            self._row = []
            self._is_hidden = attributes.get("hidden") in ("1", "true")
            self._column = self._cells_in_row = 0
        else:
            super().start(name, attributes)

    def end(self, name: str) -> None:
        if name == "v":
            if self.text and self._column <= MAX_COLUMNS:
                self._stored = self._value("".join(self.text))
        elif name == "c":
            text = self.string or self._stored  # some programs write an inline string in both places
            if text and 0 < self._column <= MAX_COLUMNS:
                self._row += [""] * (self._column - len(self._row))
                self._row[self._column - 1] = text
            elif self._has_formula and self._cell.get("t") != "str":
                self.lacks_results = True
        elif name == "row":
            if self._row:
                self.finished.append((self._number, self._row))
                self.hidden_rows += self._is_hidden
                self._row = []
        else:
            super().end(name)

    def _value(self, text: str) -> str:
        kind = self._cell.get("t", "n")
        if kind == "s":
            return self.book.strings[int(text)]
        if kind == "n":
            return self._number_or_date(text)
        if kind == "b":
            return str(bool(int(text)))
        return cell_text(from_ISO8601(text) if kind == "d" else _unescaped(text))

    def _number_or_date(self, text: str) -> str:
        number = float(text) if "." in text or "e" in text or "E" in text else int(text)
        style, meanings = int(self._cell.get("s") or 0), self.book.styles.meanings
        if not 0 <= style < len(meanings) or meanings[style] == NUMBER:
            return cell_text(number)
        try:
            return cell_text(from_excel(number, self.book.epoch, timedelta=meanings[style] == DURATION))
        except (OverflowError, ValueError):
            return "#VALUE!"
