"""Tables in HTML or in Excel's XML of 2003, which many systems export under the name .xls."""

import re
from collections.abc import Iterator
from functools import partial
from html.parser import HTMLParser
from itertools import islice, pairwise

from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.io.tables.cell_text import MAX_CELL_LENGTH, MAX_COLUMNS
from drama_core.io.tables.sheet import (
    MAX_LISTED,
    Row,
    Sheet,
    SizeBudget,
    check_count,
    count_matches,
    refusing_damage,
)
from drama_core.io.tables.xml_stream import LONGEST_TAG, PIECE_BYTES

_TABLE = re.compile(r"<(?:ss:)?table[\s>]", re.IGNORECASE)
_ROW = re.compile(r"<(?:tr|(?:ss:)?row)[\s>]", re.IGNORECASE)
_FILLED_ROW = re.compile(r"<(?:tr|(?:ss:)?row)\b[^<>]*>(?:\s*<(?!tr|row|ss:row)[^<>]*>){1,3}\s*[^<\s&]", re.I)
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_UNSEEN = ("script", "style", "comment")


def html_sheets(text: str) -> list[Sheet]:
    """A sheet for each table. One that only frames another ends where that one starts."""
    starts = [match.start() for match in islice(_TABLE.finditer(text), MAX_LISTED + 1)]
    check_count(len(starts), MAX_LISTED, "tables")
    spans = [span for span in pairwise([*starts, len(text)]) if _ROW.search(text, *span)]
    if not spans:
        raise InputError("This file holds HTML or XML with no table in it. Export the table as CSV or xlsx.")
    budget = SizeBudget(len(text))
    # The cells are text as it was displayed, so numbers are read as in a tab-separated file.
    return [
        Sheet(
            f"Table {number}" if len(spans) > 1 else "",
            partial(_rows, text, *span),
            budget,
            "\t",
            stated_rows=count_matches(_FILLED_ROW, text, *span),
        )
        for number, span in enumerate(spans, start=1)
    ]


def _rows(text: str, start: int, end: int) -> Iterator[Row]:
    parser = _Parser()
    with refusing_damage("HTML table"):
        for position in range(start, end, PIECE_BYTES):
            tick()
            parser.feed(text[position : min(position + PIECE_BYTES, end)])
            if len(parser.rawdata) > LONGEST_TAG:
                raise ValueError("A tag never ends.")
            yield from parser.finished
            parser.finished.clear()
        parser.end_row()
        yield from parser.finished


def _whole(attributes: dict[str, str | None], name: str, default: int) -> int:
    text = attributes.get(name) or ""
    return int(text) if text.isdecimal() and len(text) < 8 else default


# pandas.read_html took 35 times the file's size in memory, and lxml nests the rows after an unclosed <div>.
class _Parser(HTMLParser):
    """Closing tags are optional in HTML, so a cell or a row also ends where the next one starts."""

    def __init__(self) -> None:
        super().__init__()
        self.finished: list[Row] = []
        self._number = 0
        self._row: list[str] = []
        self._text: str | None = None
        self._across = self._down = 1
        self._spanning: dict[int, tuple[int, str]] = {}  # by column: the last row covered, and the text
        self._unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        if tag in _ROWS:
            self.end_row()
            self._number += 1
        elif tag in _CELLS:
            self._end_cell()
            attributes = dict(attrs)
            self._row += [""] * (min(_whole(attributes, "ss:index", 0), MAX_COLUMNS) - 1 - len(self._row))
            self._fill_spanned()
            self._text = ""
            self._across = _whole(attributes, "colspan", 1 + _whole(attributes, "ss:mergeacross", 0))
            self._down = _whole(attributes, "rowspan", 1)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag in _UNSEEN:
            self._unseen = True

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in _CELLS:
            self._end_cell()
        elif tag in (*_ROWS, "table"):
            self.end_row()
        elif tag in _UNSEEN:
            self._unseen = False

    def handle_data(self, data: str) -> None:
        if self._text is not None and not self._unseen:
            self._text = re.sub(r"\s+", " ", self._text + data)[: MAX_CELL_LENGTH + 1]

    def _fill_spanned(self) -> None:
        while self._spanning.get(len(self._row), (-1, ""))[0] >= self._number:
            self._row.append(self._spanning[len(self._row)][1])

    def _end_cell(self) -> None:
        if self._text is not None and len(self._row) < MAX_COLUMNS:
            text = self._text.strip()
            if self._down > 1:
                self._spanning[len(self._row)] = self._number + self._down - 1, text
            self._row.append(text)
            self._row += [""] * min(self._across - 1, MAX_COLUMNS - len(self._row))
        self._text = None

    def end_row(self) -> None:
        self._end_cell()
        if self._row:
            self._fill_spanned()
            self.finished.append((self._number, self._row))
            self._row = []
