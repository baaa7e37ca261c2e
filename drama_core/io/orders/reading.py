"""The state of a reading: the chosen columns' cells, the ledger and the notes so far."""

from collections.abc import Sequence

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core._utils.progress import tick
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.orders.ledger import Ledger
from drama_core.io.questions import ask
from drama_core.io.roles import PREVIEW_ROWS, preview
from drama_core.io.tables.cells import Cells, matches

LARGEST = 1e15


def first_equal(keys: Ints) -> Ints:
    """For each row, the first with the same key. Sorting takes less memory than hashing."""
    order = np.argsort(keys, kind="stable")
    is_first = np.ones(len(keys), dtype=bool)
    is_first[1:] = np.diff(keys[order]) != 0
    first = np.empty_like(order)
    first[order] = order[is_first][np.cumsum(is_first, dtype=np.int32) - 1]
    return first


class Reading:
    """`source_row` has, for each row, the row that holds its place."""

    def __init__(self, guess: Guess) -> None:
        self.guess = guess
        self.table = guess.table
        self.roles = guess.roles
        self.options = guess.options
        self.notes = guess.notes
        self.body = self.table.read(
            [*self.roles.values(), *guess.place_columns, *guess.statuses, *guess.kinds]
        )
        self.columns = dict(self.body.columns)
        self.source_row = np.arange(len(self.body.rows))
        self.ledger = Ledger(self.body)
        self.ledger.lose(
            self.body.overflows, "more cells than the header has; a number with a comma may need quotes"
        )
        self.weight = self.numbers("weight") if "weight" in self.roles else np.ones(len(self.body.rows))

    @property
    def cells(self) -> dict[str, Cells]:
        """By role."""
        return {role: self.columns[name] for role, name in self.roles.items()}

    @cached_property
    def first_lines(self) -> Ints:
        """For each row, the first of its order."""
        if (orders := self.cells.get("order")) is None:
            return self.source_row
        first = first_equal(orders.dictionary_encode().indices.to_numpy())
        return np.where(matches(orders, ""), self.source_row, first)

    @property
    def amounts(self) -> Floats | None:
        """The figures that a total would sum."""
        if "weight" in self.roles:
            return self.weight
        role = "money" if "money" in self.roles else "figure"
        return self.table.numbers(self.cells[role], role).values if role in self.roles else None

    @cached_property
    def is_negative(self) -> Bools:
        """Where money was paid back. If most sales are so, that is only the file's convention."""
        if (cells := self.cells.get("money")) is None:
            return np.zeros(len(self.weight), dtype=bool)
        rows = matches(cells, r".*[-(].*")  # only these are worth parsing
        if rows.any():
            rows[rows] = (
                self.table.numbers(cells.filter(rows), self.roles["money"], self.options.decimal).values < 0
            )
            sales = self.ledger.kept & (self.weight > 0) & matches(cells, r".*[1-9].*")
            rows &= 2 * (rows & sales).sum() <= sales.sum()
        return rows

    def release_cells(self) -> None:
        """Once nothing more is read from them. They are most of a large file's memory."""
        self.columns.clear()
        self.body.columns.clear()

    def numbers(self, role: str) -> Floats:
        tick()
        read = self.guess.counts if role == "weight" else self.table.numbers
        values, note = read(self.cells[role], self.roles[role], self.options.decimal)
        self.notes += [note] if note else []
        return np.where(np.abs(values) <= LARGEST, values, np.nan)

    def decide(self, option: str, rows: Bools, fact: str, kept: bool, columns: Sequence[str] = ()) -> bool:
        """Whether doubtful rows are kept: as the caller's `option` says, or else by default and on asking."""
        if (answer := self.options.keep.get(option)) is not None or not rows.any():
            return bool(answer)
        it = "it" if rows.sum() == 1 else "them"
        labels = {True: f"Keep {it}", False: f"Leave {it} out"}
        answers = {labels[keep]: {option: keep} for keep in (kept, not kept)}
        done = f"For now, {'it is' if it == 'it' else 'they are'} {'kept' if kept else 'left out'}."
        place = self.guess.readings[0]
        shown = [
            *place.arguments.values(),
            place.parts.get("country"),
            *map(self.roles.get, ("date", "weight")),
        ]
        question = ask(f"{fact} {done}", answers, [*columns, *filter(None, shown)])
        first = np.flatnonzero(rows)[:PREVIEW_ROWS]
        question.preview = preview({name: self.body.columns[name].take(first) for name in question.columns})
        self.notes.append(question)
        return kept

    def settle(
        self, option: str, rows: Bools, fact: str, reason: str, kept: bool, columns: Sequence[str] = ()
    ) -> None:
        """Send the rows to the ledger, for `reason`, unless it is decided that they are kept."""
        if not self.decide(option, rows, fact, kept, columns):
            self.ledger.leave_out(rows, reason)
        elif rows.any() and self.options.keep.get(option):
            self.notes.append(f"{fact} Kept, as you asked.")
