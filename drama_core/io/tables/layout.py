"""Finds where a table starts and what its columns are called."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.io.tables.cells import MISSING, mentions, words
from drama_core.io.tables.sheet import Row

PREAMBLE_ROWS, TITLE_ROWS, MOST_HEADER_ROWS = 40, 6, 3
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
    rows = [[cell.strip().lstrip("\ufeff") for cell in cells] for _, cells in head[:400]]
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    data = [[is_datum(cell) for cell in row] for row in rows]
    with_data = [(row, marks) for row, marks in zip(rows, data, strict=True) if any(marks)]
    if not with_data:
        raise InputError(
            "The file has no rows with numbers or ZIP codes. Check that the export includes them."
        )
    typed = [
        c
        for c in range(width)
        if 2 * sum(m[c] for _, m in with_data) >= sum(bool(r[c]) for r, _ in with_data) > 0
    ]
    typed = typed or list(range(width))
    usual = max(Counter(sum(map(bool, row)) for row, _ in with_data).items(), key=lambda pair: pair[::-1])[0]

    def is_name(index: int, column: int) -> bool:
        tick()
        cell = rows[index][column]
        return len(cell) < 50 and not data[index][column] and mentions(words(cell), keywords)

    def keyed(index: int) -> int:
        return sum(is_name(index, c) for c in range(width))

    def filled(index: int) -> int:
        return sum(map(bool, rows[index]))

    def is_full_of_words(index: int) -> bool:
        return filled(index) >= usual and not any(data[index])

    plain_headers = (i for i in range(min(len(rows), PREAMBLE_ROWS)) if is_full_of_words(i) and keyed(i))
    plain_header = next(plain_headers, len(rows))

    def is_data(index: int) -> bool:
        found = [c for c in typed if data[index][c]]
        # A name on top of a column of numbers marks a header, even beside years or flight numbers.
        named = any(is_name(index, c) for c in typed)
        if named and index > plain_header:  # but under a better header, "No date yet" is only a cell
            has_years = all(_YEAR.search(rows[index][c]) for c in found)
            named = keyed(index) + has_years > keyed(plain_header) and (has_years or not found)
        return bool(found) and not named and (filled(index) > 1 or usual <= 2)

    def has_bad_cell(index: int) -> bool:
        return not keyed(index) and any(_BAD_CELL.fullmatch(rows[index][c]) for c in typed if rows[index][c])

    def is_clear_header(index: int) -> bool:
        """A full row of names, so that numbers above it are export details and not data."""
        full = filled(index) >= usual and not any(
            _NOT_A_HEADING.fullmatch(rows[index][c])
            for c in typed
            if sum(m[c] for _, m in with_data) > len(with_data) / 2
        )
        followed = index + 1 < len(rows) and any(
            is_data(i) for i in range(index + 1, min(index + 4, len(rows)))
        )
        labelled_above = all(not data[i][_first(rows[i])] for i in range(index))
        apart = index > 0 and head[index][0] > head[index - 1][0] + 1
        return full and followed and not is_data(index) and labelled_above and (keyed(index) > 0 or apart)

    clear = max(filter(is_clear_header, range(min(len(rows), PREAMBLE_ROWS))), key=keyed, default=0)
    start = next((index for index in range(clear, len(rows)) if is_data(index)), None)
    if start is None:
        raise InputError(
            "The file has headings but no rows under them. Check that the export includes its data."
        )
    above = [i for i in range(start) if not is_data(i) and 2 * filled(i) > min(usual, 3)]
    # A first row with a bad cell is not a second header; it must be accounted for with the data.
    while (
        len(above) > 1 and above[-1] == start - 1 and has_bad_cell(start - 1) and not has_bad_cell(above[-2])
    ):
        start = above.pop()
    if plain_header in above and len(above) - above.index(plain_header) > MOST_HEADER_ROWS:
        main = max(above, key=keyed)  # too many for a header, so the rest are rows with words for numbers
        above = [i for i in above if i <= main]
        start = main + 1
    above = above[-MOST_HEADER_ROWS:]
    skipped_data = sum(
        filled(i) >= max(usual, 3) and sum(data[i]) > 1 for i in range(start) if i not in above
    )
    if not above:
        return Layout(head[start][0], [[] for _ in range(width)], start, skipped_data)
    main = max(above, key=lambda i: (min(filled(i), usual), keyed(i), -i if usual > 1 else i))
    order = [main, *(i for i in above if i != main and abs(head[i][0] - head[main][0]) == 1)]
    for i in order[1:]:
        if i < main:  # a group's name is written once, over its first column
            rows[i] = [next(filter(None, rows[i][c::-1]), "") for c in range(width)]
    headings = [[rows[i][c] for i in order if rows[i][c]] for c in range(width)]
    return Layout(head[start][0], headings, start - 1, skipped_data)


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


def _first(row: list[str]) -> int:
    return next((index for index, cell in enumerate(row) if cell), 0)
