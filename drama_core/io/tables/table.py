"""A sheet as named columns. Only the columns asked for are kept in memory."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Ints
from drama_core._utils.errors import Doubt, InputError, as_text
from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import need, tick
from drama_core._utils.text import count
from drama_core.io.tables import sheet as limits
from drama_core.io.tables.cell_text import MAX_CELL_LENGTH, MAX_COLUMNS
from drama_core.io.tables.cells import Cells, tidy, words
from drama_core.io.tables.layout import NO_ROWS, Layout, find_layout
from drama_core.io.tables.numbers import Numbers, decimal_mark, read_numbers
from drama_core.io.tables.sheet import CELL_OVERHEAD, SPARE_LINES, Row, Sheet

SAMPLE_ROWS, SAMPLE_TEXT = 2000, 4_000_000
BATCH_ROWS, BATCH_TEXT = 2000, 400_000
# Memory held through a reading, for each row and each byte kept. The brief peak is about twice that.
ROW_BYTES, TEXT_FACTOR = 40, 1.5
USUAL_CELL, KEEPING_FACTOR = 40, 4  # bytes kept beyond the usual weigh this much on the budget
_TOTAL_WORD = (
    r"(?:(?:grand|sub|sous|overall)[ -]?)?"
    r"(?:totals?|totale|totaal|sum|result|(?:zwischen|gesamt)?(?:summe|ergebnis)|gesamt|[合小総总][計计])"
)
_STATISTIC = r"(?:average|avg|mean|median|min|minimum|max|maximum|count|std|stdev):?"
_TOTAL_ROW = (
    rf"(?i)(?:^|\x1f)\s*(?:{_TOTAL_WORD}(?:[\s:(][^\x1f]{{0,40}})?"
    rf"|[^\x1f]{{1,40}}\s{_TOTAL_WORD}:?|all(?: \w+){{0,2}}|{_STATISTIC})\s*(?:\x1f|$)"
)
REPEATED_HEADER = "The header comes again further down. The rows under it were matched by its names."
_NOT_CONTENT = re.compile(r"```|sep=", re.IGNORECASE)


@dataclass(frozen=True)
class Body:
    """The rows under the header: their numbers in the file, some columns, and signs of summary rows.

    `blanks` is minus the number of a row's filled cells. Rows with equal cells have equal `fingerprints`.
    """

    rows: Ints
    columns: dict[str, Cells]
    says_total: Bools
    overflows: Bools
    blanks: Ints
    parts: Ints  # which of the joined tables each row is from
    fingerprints: Ints


class Table:
    def __init__(
        self,
        sheet: Sheet,
        keywords: str,
        max_rows: int | None = None,
        find_layout: Callable[[list[Row], str], Layout] = find_layout,
    ) -> None:
        self.sheet, self.max_rows = sheet, max_rows or limits.MAX_ROWS
        top = [
            (number, [cell[:MAX_CELL_LENGTH] for cell in cells[:MAX_COLUMNS]])
            for number, cells in next(self._batches(1, SAMPLE_ROWS, SAMPLE_TEXT), [])
        ]
        head = [row for row in top if not _NOT_CONTENT.match(row[1][0]) and row[1][0] != "sep"]
        self.layout = find_layout(head, keywords)
        self.all_names = self.layout.names
        under_header = [row for row in head if row[0] >= self.layout.first_row]
        self._rows_above = len(top) - len(under_header)
        body = [cells for batch in self._realigned(iter([under_header])) for _, cells in batch]
        columns = {name: tidy(_column(body, index)) for index, name in enumerate(self.all_names)}
        self.sample = _filled(columns)
        self.notes = list(sheet.notes)
        self.joined: list[Table] = []
        if self.layout.skipped:
            text = (
                f"Skipped {count(self.layout.skipped, 'title or extra header row')}; "
                f"the data starts in row {self.layout.first_row}."
            )
            remedy = "Some look like data. If they are, put one header row above them."
            self.notes.append(Doubt(f"{text} {remedy}") if self.layout.skipped_data else text)
        if not self.layout.has_header:
            self.notes.append("No header row was found, so the columns are numbered.")

    def _batches(self, first_row: int, most_rows: int, most_text: int) -> Iterator[list[Row]]:
        """The rows that are not blank, in lists that end at `most_rows` rows or `most_text` characters."""
        batch: list[Row] = []
        batch_text, spend = 0, self.sheet.budget.spend
        for row in self.sheet.rows():
            number, cells = row
            if number > self.max_rows + SPARE_LINES:
                limits.refuse_too_many_rows(self.max_rows)
            text = "".join(cells)
            size = len(text) + CELL_OVERHEAD * len(cells) + 1
            spend(size)
            if number >= first_row and text.strip():
                batch.append(row)
                batch_text += size
                if len(batch) == most_rows or batch_text > most_text:
                    yield batch
                    batch, batch_text = [], 0
        if batch:
            yield batch

    def _realigned(self, batches: Iterator[list[Row]]) -> Iterator[list[Row]]:
        """Exports pasted under each other repeat the header, perhaps with the columns in another order."""
        headings = {cells[0].lower() for cells in self.layout.headings if cells}
        headings |= {
            spelling for name in headings for spelling in (words(name), words(name).replace(" ", "_"))
        }
        order: list[int] = []
        for batch in batches:
            # Only the ends of rows are looked at, since this runs for all of them.
            ends = "\x1f".join([cells[end] for _, cells in batch for end in (0, -1)]).lower()
            if batch and not order and not any(heading in ends for heading in headings):
                yield batch
                continue
            rows = []
            for number, cells in batch:
                may_be_header = cells[0].strip("\ufeff ").lower() in headings or cells[-1].lower() in headings
                if may_be_header and (found := self._order_of(cells)):
                    order = [] if found == list(range(len(found))) else found
                    if REPEATED_HEADER not in self.sheet.warnings:
                        self.sheet.warnings.append(REPEATED_HEADER)
                elif order:
                    rows.append((number, _reordered(cells, order)[: len(order)]))
                else:
                    rows.append((number, cells))
            if rows:
                yield rows

    def _order_of(self, cells: list[str]) -> list[int]:
        """If the cells are a header, the position among them of each of this table's columns."""
        names = [_plain(cell[:MAX_CELL_LENGTH]) for cell in cells[:MAX_COLUMNS]]
        known = {name for name in names if name in self.positions and not name.isdecimal()}
        if len(known) < min(2, len(self.positions)) or 2 * len(known) <= sum(map(bool, names)):
            return []
        # A column that is not named again is taken to be where it was, unless another has moved there.
        return [
            names.index(name) if name in names else MAX_COLUMNS if known & set(names[at : at + 1]) else at
            for at, name in enumerate(map(_plain, self.all_names))
        ]

    @cached_property
    def positions(self) -> dict[str, int]:
        """Each column's position, by a name that ignores case and spacing."""
        return {_plain(name): index for index, name in enumerate(self.all_names)}

    def has_columns_of(self, other: "Table") -> bool:
        """In any order. A column with no heading and no content does not count."""
        mine, theirs = (
            {
                _plain(name)
                for name, headings in zip(table.all_names, table.layout.headings, strict=True)
                if headings or name in table.sample
            }
            for table in (self, other)
        )
        return mine == theirs

    def join(self, others: Sequence["Table"]) -> None:
        """Put the rows of tables with the same columns under this one's. The sample draws on them all."""
        self.joined = list(others)
        tables = [self, *others]
        most = max(SAMPLE_ROWS // len(tables), 1)
        pieces: dict[str, list[Cells]] = {name: [] for name in self.all_names}
        for table in tables:
            sample = {_plain(name): cells[:most] for name, cells in table.sample.items()}
            blank = pa.array([""] * len(next(iter(sample.values()), [])), pa.string())
            for name, column in pieces.items():
                column.append(sample.get(_plain(name), blank))
        self.sample = _filled({name: pa.concat_arrays(column) for name, column in pieces.items()})
        self.notes = list(dict.fromkeys(note for table in tables for note in table.notes))

    def _body_batches(self) -> Iterator[tuple[int, list[Row]]]:
        """Each batch with its table's position. Row numbers run on, and cells take this table's order."""
        last = 0
        for part, table in enumerate([self, *self.joined]):
            before = last
            order = [table.positions.get(_plain(name), MAX_COLUMNS) for name in self.all_names]
            is_in_order = table is self or order == list(range(len(order)))
            for batch in table._realigned(table._batches(table.layout.first_row, BATCH_ROWS, BATCH_TEXT)):
                if part:
                    batch = [
                        (before + number, cells if is_in_order else _reordered(cells, order))
                        for number, cells in batch
                    ]
                last = batch[-1][0]
                if last > self.max_rows + SPARE_LINES * (part + 1):
                    limits.refuse_too_many_rows(self.max_rows)
                yield part, batch

    def is_longer_than(self, rows: int) -> bool:
        """Reads no further than it must."""
        counts = accumulate(map(len, self._batches(self.layout.first_row, rows + 1, BATCH_TEXT)))
        return any(so_far > rows for so_far in counts)

    def headings(self, name: str) -> list[str]:
        """The words of each of a column's header cells."""
        return [words(cell) for cell in self.layout.headings[self.all_names.index(name)]]

    def find(self, wanted: str) -> str:
        """The column that a person means by `wanted`, whatever its case and spacing."""
        wanted = as_text(wanted)
        if wanted in self.all_names:
            return wanted
        for name in self.all_names:
            if any(
                words(wanted).replace(" ", "") == text.replace(" ", "")
                for text in [words(name), *self.headings(name)]
            ):
                return name
        raise InputError(
            f"There is no column “{wanted}”. The columns are: {', '.join(list(self.sample)[:30])}."
        )

    @cached_property
    def decimal_hint(self) -> str | None:
        firsts = [cells[:200] for cells in self.sample.values()]
        return decimal_mark(pa.concat_arrays(firsts)) if firsts else None

    def numbers(self, cells: Cells, name: str, decimal: str | None = None, counts: bool = False) -> Numbers:
        return read_numbers(cells, name, decimal, self.decimal_hint, self.sheet.separator, counts)

    def _refuse_unread_if_too_long(self) -> None:
        """Only near the limit does it matter which rows are blank."""
        tables = [self, *self.joined]
        most = self.max_rows + sum(table._rows_above for table in tables)
        rows = sum(table.sheet.stated_rows for table in tables)
        if most < rows <= most + SPARE_LINES * len(tables):
            sheets = [table.sheet for table in tables]
            rows = sum(each.count_filled() if each.count_filled else each.stated_rows for each in sheets)
        if rows > most:
            limits.refuse_too_many_rows(self.max_rows)

    def read(self, names: Sequence[str]) -> Body:
        self._refuse_unread_if_too_long()
        positions = {name: self.all_names.index(name) for name in names}
        named = [index for index, cells in enumerate(self.layout.headings) if cells]
        ragged = self.sheet.separator is not None and bool(named)
        width = self._width(named[-1] + 1) if ragged else MAX_COLUMNS
        parts: dict[str, list[Cells]] = {name: [] for name in positions}
        numbers, totals, overflows, blanks = [], [], [], []
        origins, fingerprints = [], []
        memory = 0.0
        for origin, batch in self._body_batches():
            tick()
            origins.append(np.full(len(batch), origin, np.int16))
            cells = [row for _, row in batch]
            for name, position in positions.items():
                parts[name].append(tidy(_column(cells, position)))
            kept = sum(part[-1].nbytes for part in parts.values())
            self.sheet.budget.spend(KEEPING_FACTOR * max(0, kept - USUAL_CELL * len(batch) * len(parts)))
            memory += ROW_BYTES * len(batch) + TEXT_FACTOR * kept
            need("columns", memory)
            numbers.append(np.array([number for number, _ in batch]))
            blanks.append(np.array([row.count("") + row.count("NULL") - len(row) for row in cells], np.int32))
            lines = ["\x1f".join(row) for row in cells]
            fingerprints.append(np.fromiter(map(hash, lines), np.int64, len(lines)))
            joined = pa.array(lines, pa.string())
            totals.append(np.array(pc.match_substring_regex(joined, _TOTAL_ROW)))
            overflows.append(
                np.array(
                    [ragged and len(row) > width and bool("".join(row[width:]).strip()) for row in cells]
                )
            )
        if not numbers:
            raise InputError(NO_ROWS)
        if sum(map(len, numbers)) > self.max_rows:
            limits.refuse_too_many_rows(self.max_rows)
        columns = {}
        for name in positions:
            columns[name] = pa.concat_arrays(parts.pop(name))
            pa.default_memory_pool().release_unused()  # or the pieces count as much again
        return Body(
            np.concatenate(numbers),
            columns,
            *map(np.concatenate, (totals, overflows, blanks, origins, fingerprints)),
        )

    def _width(self, named: int) -> int:
        """The columns of an intact row: those with a heading, and any more that every row fills."""
        if len(self.all_names) > MAX_COLUMNS - 1:
            return 1 << 30
        full = [
            index + 1
            for index, name in enumerate(self.all_names)
            if name in self.sample and pc.all(pc.not_equal(self.sample[name], "")).as_py()
        ]
        return max(named, *full, 0)


def _plain(name: str) -> str:
    return words(name).replace(" ", "") or name


def _filled(columns: dict[str, Cells]) -> dict[str, Cells]:
    return {name: cells for name, cells in columns.items() if pc.any(pc.not_equal(cells, "")).as_py()}


def _reordered(cells: list[str], order: list[int]) -> list[str]:
    return [cells[index] if index < len(cells) else "" for index in order] + cells[len(order) :]


def _column(rows: list[list[str]], position: int) -> Cells:
    return pa.array(
        [row[position][:MAX_CELL_LENGTH] if position < len(row) else "" for row in rows], pa.string()
    )
