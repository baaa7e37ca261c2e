"""CSV, TSV and text files: their separator and their quoting."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from drama_core._utils.errors import InputError
from drama_core._utils.progress import tick
from drama_core.io.tables.sheet import Row, Sheet, SizeBudget

_SEPARATORS = "\t;|,"  # a tie goes to the earlier one, since commas also occur in numbers
_WIDE_SPACES, _SPACES, _NONE = "  ", " ", "\x1f"
_NUMBER_WITH_COMMAS = re.compile(r"[^\w,]*\d[\d. ]*(,\d+|(,\d{3})+(\.\d+)?)?[^\w,]*")
LONGEST_LINE = 1_000_000
LONGEST_NUMBER = 200
HEAD_LINES, HEAD_CHARACTERS = 300, 1_000_000


def text_sheet(data: bytes, encoding: str) -> Sheet:
    def lines() -> Iterator[str]:
        text = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace")
        for line in iter(lambda: text.readline(LONGEST_LINE), ""):
            if len(line) == LONGEST_LINE:
                raise InputError("A line is over a million characters long. Give a table with a row a line.")
            yield line.replace("\0", "")  # databases pad their text with it

    head = _head(lines())
    separator = _detect_separator([line for line in head if len(line) <= csv.field_size_limit()])
    is_unicode = encoding.startswith(("utf", "ascii"))
    notes = () if is_unicode else (f"The text is not Unicode; it was read as {encoding}.",)
    line_end = "\n".encode(encoding).removeprefix("".encode(encoding))
    line_count = max(data.count(line_end), data.count(line_end.replace(b"\n", b"\r"))) + 1

    def count_filled() -> int:
        """The bare parser is many times quicker than `_rows`. A stray quotation mark makes it count fewer."""
        text = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace")
        filled = map(any, csv.reader(text, delimiter=separator[0], skipinitialspace=True))
        found = 0
        with suppress(csv.Error):
            while batch := list(islice(filled, 50_000)):
                tick()
                found += sum(batch)
        return found

    return Sheet(
        "",
        lambda: _rows(lines(), separator),
        SizeBudget(len(data)),
        separator,
        notes,
        line_count,
        count_filled,
    )


def _head(lines: Iterable[str]) -> list[str]:
    """The first lines with content, from which the separator is told."""
    head, size = [], 0
    for line in islice(lines, HEAD_LINES):
        if line.strip() and not line.startswith("```"):
            head.append(line)
            size += len(line)
        if size > HEAD_CHARACTERS:
            break
    return head


def _detect_separator(head: list[str]) -> str:
    if head and (declared := re.fullmatch(r'"?sep=([^"\r])"?', head[0].rstrip("\r\n"), re.IGNORECASE)):
        return declared[1]

    def fit(separator: str) -> tuple[float, float]:
        """The share of lines that it splits, and the share that it splits alike."""
        tick()
        try:
            widths = [len(cells) for _, cells in _rows(head, separator, checked=False)]
        except InputError:
            return 0.0, 0.0
        split = Counter(width for width in widths if width > 1)
        return split.total() / max(len(widths), 1), max(split.values(), default=0) / max(len(widths), 1)

    fits = {separator: fit(separator) for separator in _SEPARATORS}
    best = max(fits, key=lambda separator: sum(fits[separator]))
    if best == "," and _one_column_of_numbers(head):
        return _NONE
    if fits[best][0] >= 0.2:
        return best
    if fit(_WIDE_SPACES)[0] >= 0.8:
        return _WIDE_SPACES
    spaced = (
        head and fit(_SPACES)[1] >= 0.8 and len(head[0].split()) > 1 and re.search(r"\b\d+\b", "".join(head))
    )
    return (
        _SPACES if spaced and not _one_column_of_numbers(head, r"\D*\d{1,3}( \d{3})*\D*|\D+\d+\s*") else _NONE
    )


def _one_column_of_numbers(head: list[str], pattern: str | re.Pattern[str] = _NUMBER_WITH_COMMAS) -> bool:
    """Under a one-cell heading, "12,5" is one number and not two cells."""
    heading, *body = [line.strip() for line in head] or [""]
    if not any(letter.isalpha() for letter in heading):
        # With no heading, only a currency sign, a zero after the comma or a line without one tells.
        body = [heading, *body]
        if pattern != _NUMBER_WITH_COMMAS or not any(
            re.fullmatch(r"[^,]+|[$€£].*|[^,]*,0\d*\d", line) for line in body
        ):
            return False
    elif "," in heading:
        return False
    zip_first = sum(bool(re.match(r"\d{5},", line)) for line in body) > len(body) / 2
    return not zip_first and all(len(line) <= LONGEST_NUMBER and re.fullmatch(pattern, line) for line in body)


def _are_whole_rows(lines: list[str], separator: str, width: int) -> bool:
    """Two stray quotation marks, such as inch signs, can enclose rows that are complete in themselves."""
    return (
        width > 1
        and (len(lines) > 2 or separator != ",")
        and all(line.count(separator) == width - 1 for line in lines)
    )


def _with_inner_quotes_doubled(line: str, separator: str, width: int) -> str:
    """Some programs quote every cell but leave an inch sign as it is. Empty if this line is no such case."""
    if line.count('"') == 2 * width or not line.rstrip().endswith('"'):
        return ""
    cells = line.rstrip()[1:-1].split(f'"{separator}"')
    if len(cells) != width or not any('"' in cell.replace('""', "") for cell in cells):
        return ""
    if any(f'"{separator}' in cell and f'{separator}"' in cell for cell in cells):
        return ""
    return separator.join('"' + cell.replace('"', '""') + '"' for cell in cells) + "\n"


def _rows(
    lines: Iterable[str], separator: str, checked: bool = True, number: int = 1, known_width: int = 0
) -> Iterator[Row]:
    """With `known_width`, a line of that many cells is a row whatever its odd quotation mark says."""
    if separator == _WIDE_SPACES:
        yield from enumerate((re.split(r"\s{2,}", line.strip()) for line in lines), start=1)
        return
    lines = iter(lines)
    record: list[str] = []

    def remembered() -> Iterator[str]:
        size = 0
        for line in lines:
            if record:  # a row that runs over several lines
                tick()
                size = size + len(line) if len(record) > 1 else 0
            elif line.startswith('"') and (repaired := _with_inner_quotes_doubled(line, separator, width)):
                line = repaired
            elif known_width and line.count('"') % 2 and line.count(separator) == known_width - 1:
                line = line.replace('"', "")
            record.append(line)
            if len(record) > 1 and size > LONGEST_LINE:
                raise csv.Error
            yield line.strip() if separator == _SPACES else line

    reader, width = csv.reader(remembered(), delimiter=separator, skipinitialspace=True), 0
    try:
        for cells in reader:
            if len(record) > 1 and _are_whole_rows(record, separator, len(cells)):
                yield from enumerate((line.rstrip("\n").split(separator) for line in record), start=number)
            else:
                if checked and len(record) > 1:  # a line break in quotes, or a stray quote eating rows
                    next(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
                yield number, cells
                width = len(cells)
            number += len(record)
            record.clear()
        return
    except csv.Error:
        if len(record[-1]) > csv.field_size_limit():
            raise InputError(
                f"Line {number:,} has a cell of over {csv.field_size_limit():,} characters. "
                "Shorten it, or leave its column out of the export."
            ) from None
        is_whole = record[0].count(separator) == width - 1 and width > (2 if separator == "," else 1)
        if known_width or not is_whole:
            raise InputError(
                f"Line {number:,} opens a quotation mark that is not closed properly. Remove or close it."
            ) from None
    yield from _rows(chain(record, lines), separator, checked, number, width)
