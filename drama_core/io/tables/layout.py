"""Finds where a table starts and what its columns are called."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import multimode

from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.io.tables.cells import MISSING, mentions, words
from drama_core.io.tables.sheet import Row

LOOKED_AT, PREAMBLE_ROWS, TITLE_ROWS, MOST_HEADER_ROWS = 400, 40, 6, 3
NO_ROWS = "The file has headings but no rows under them. Check that the export includes its data."
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_DATUM = re.compile(
    r"(?:zcta5?|zip(?: ?code)?)\W*\d{3,5}|(?:srid=\d+;)?point\W+\d[^a-z]*"
    r"|(?:us|usd|eur|gbp|chf|[a-z]{1,2}\$)?[^a-z\d]*\d[^a-z]*(?:[a-z]{1,8}\.?)?"
    r"|[^a-z\d]*\d[^a-z]*[etzns][^a-z]*[ewz]?"
    r"|\w+us\d{5}|[a-z]{2}[ -]\d{5}|[a-z]{1,2}\d[a-z\d]? ?\d[a-z][a-z\d]"
)
_BAD_CELL = re.compile(rf"{MISSING}|-?inf\w*|.*\s\d[\d.,]*", re.IGNORECASE)
_NOT_A_HEADING = re.compile(MISSING, re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """`headings` holds, for each column, its cell in every header row, the main one first."""

    first_row: int
    headings: list[list[str]]
    skipped: int
    skipped_data: int = 0  # of those rows, the ones that look like data

    @property
    def has_header(self) -> bool:
        return any(self.headings)

    @property
    def names(self) -> list[str]:
        names: list[str] = []
        for index, cells in enumerate(self.headings, start=1):
            name = cells[0] if cells else f"Column {index}"
            names.append(f"{name} ({index})" if name in names else name)
        return names


def is_datum(cell: str) -> bool:
    """Whether a cell looks like a number, a date, a ZIP code or coordinates."""
    tick()
    return _DATUM.fullmatch(unicodedata.normalize("NFKC", cell).lower()) is not None


def find_layout(head: list[Row], keywords: str) -> Layout:
    """`head` is the first rows that are not blank; `keywords` are words that headings tend to have."""
    top = _Top(head[:LOOKED_AT], keywords)
    header, start = top.header_and_start()
    skipped_data = sum(top.looks_like_a_record(row) for row in range(start) if row not in header)
    return Layout(top.numbers[start], top.headings(header), start - bool(header), skipped_data)


class _Top:
    """The top of a sheet. A row is known by its position among those that are not blank."""

    def __init__(self, head: list[Row], keywords: str) -> None:
        self.keywords = keywords
        self.numbers = [number for number, _ in head]
        self.columns = range(max((len(cells) for _, cells in head), default=0))
        self.cells = [
            [cell.strip().lstrip("\ufeff") for cell in cells] + [""] * (len(self.columns) - len(cells))
            for _, cells in head
        ]
        self.is_datum = [list(map(is_datum, cells)) for cells in self.cells]
        self.filled = [sum(map(bool, cells)) for cells in self.cells]
        with_data = [row for row, marks in enumerate(self.is_datum) if any(marks)]
        if not with_data:
            raise InputError(
                "The file has no rows with numbers or ZIP codes. Check that the export includes them."
            )
        self.usual_filled = max(multimode(self.filled[row] for row in with_data))
        data = [sum(self.is_datum[row][c] for row in with_data) for c in self.columns]
        filled = [sum(bool(self.cells[row][c]) for row in with_data) for c in self.columns]
        self.data_columns = [c for c in self.columns if 2 * data[c] >= filled[c] > 0] or self.columns
        self.dense_columns = [c for c in self.data_columns if 2 * data[c] > len(with_data)]
        self.preamble = range(min(len(head), PREAMBLE_ROWS))
        self.plain_header = next(filter(self._is_plain_header, self.preamble), len(head))

    def header_and_start(self) -> tuple[list[int], int]:
        """The rows of the header, and the first row of data."""
        clear = max(filter(self._is_clear_header, self.preamble), key=self._names, default=0)
        start = next(filter(self._is_data, range(clear, len(self.cells))), None)
        if start is None:
            raise InputError(NO_ROWS)
        wide = (row for row in range(start) if 2 * self.filled[row] > min(self.usual_filled, 3))
        header = [row for row in wide if not self._is_data(row)]
        # A first row with a bad cell is not a second header; it must be accounted for with the data.
        while len(header) > 1 and header[-1] == start - 1:
            if not self._has_bad_cell(header[-1]) or self._has_bad_cell(header[-2]):
                break
            start = header.pop()
        if self.plain_header in header[:-MOST_HEADER_ROWS]:
            main = max(header, key=self._names)  # too many for a header: the rest have words for numbers
            header, start = [row for row in header if row <= main], main + 1
        return header[-MOST_HEADER_ROWS:], start

    def headings(self, header: list[int]) -> list[list[str]]:
        """Each column's cell in the header's main row, then in the rows that touch that one."""
        if not header:
            return [[] for _ in self.columns]
        main = max(header, key=self._claim_to_be_main)
        rows = [self.cells[main]]
        for row in header:
            if self.numbers[row] == self.numbers[main] - 1:  # a group is named once, over its first column
                rows.append([next(filter(None, self.cells[row][c::-1]), "") for c in self.columns])
            elif self.numbers[row] == self.numbers[main] + 1:
                rows.append(self.cells[row])
        return [list(filter(None, column)) for column in zip(*rows, strict=True)]

    def looks_like_a_record(self, row: int) -> bool:
        return self.filled[row] >= max(self.usual_filled, 3) and sum(self.is_datum[row]) > 1

    def _names(self, row: int, columns: Sequence[int] = ()) -> int:
        """How many of the row's cells, or of those in `columns`, have a word that headings tend to have."""
        tick()
        texts = (self.cells[row][c] for c in columns or self.columns if not self.is_datum[row][c])
        return sum(len(text) < 50 and mentions(words(text), self.keywords) for text in texts)

    def _claim_to_be_main(self, row: int) -> tuple[int, int, int]:
        position = -row if self.usual_filled > 1 else row  # over a single column, the first row is a title
        return min(self.filled[row], self.usual_filled), self._names(row), position

    def _is_plain_header(self, row: int) -> bool:
        return self.filled[row] >= self.usual_filled and not any(self.is_datum[row]) and self._names(row) > 0

    def _is_clear_header(self, row: int) -> bool:
        """A full row of names, so that numbers above it are export details and not data."""
        is_apart = row > 0 and self.numbers[row] > self.numbers[row - 1] + 1
        return (
            self.filled[row] >= self.usual_filled
            and not any(_NOT_A_HEADING.fullmatch(self.cells[row][c]) for c in self.dense_columns)
            and not any(is_datum(next(filter(None, cells), "")) for cells in self.cells[:row])
            and not self._is_data(row)
            and any(map(self._is_data, range(row + 1, min(row + 4, len(self.cells)))))
            and (is_apart or self._names(row) > 0)
        )

    def _is_data(self, row: int) -> bool:
        data = [self.cells[row][c] for c in self.data_columns if self.is_datum[row][c]]
        if not data or (self.filled[row] == 1 and self.usual_filled > 2):
            return False
        # A name on top of a column of numbers marks a header, even beside years or flight numbers.
        is_header = self._names(row, self.data_columns) > 0
        if is_header and row > self.plain_header:  # but under a better header, "No date yet" is only a cell
            is_header = all(map(_YEAR.search, data)) and self._names(row) >= self._names(self.plain_header)
        return not is_header

    def _has_bad_cell(self, row: int) -> bool:
        cells = filter(None, (self.cells[row][c] for c in self.data_columns))
        return not self._names(row) and any(map(_BAD_CELL.fullmatch, cells))


def find_header_by_words(head: list[Row], keywords: str) -> Layout:
    """For a short list that may have no numbers at all: the early row with the most `keywords`."""

    def score(index: int) -> tuple[int, int]:
        cells = head[index][1]
        return sum(mentions(words(cell), keywords) for cell in cells), not any(map(is_datum, cells))

    if not head:
        raise InputError("The table has no rows. Check that the export includes them.")
    header = max(range(min(len(head), TITLE_ROWS)), key=score)
    number, cells = head[header]
    return Layout(number + 1, [[cell.strip()] if cell.strip() else [] for cell in cells], header)
