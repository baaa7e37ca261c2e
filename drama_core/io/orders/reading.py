"""The state of a reading: the chosen columns' cells, the ledger and the notes so far."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.errors import Doubt
from drama_core._utils.progress import tick
from drama_core._utils.text import count
from drama_core.io.orders import totals
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.orders.fill_down import source_rows
from drama_core.io.orders.ledger import TOTAL, Ledger
from drama_core.io.questions import Question
from drama_core.io.tables.cells import Cells, matches

LARGEST = 1e15
PREVIEW_ROWS, PREVIEW_COLUMNS = 3, 6


class Reading:
    """`source_row` has, for each row, the row that holds its place."""

    def __init__(self, guess: Guess) -> None:
        self.guess = guess
        self.table = guess.table
        self.roles = guess.roles
        self.options = guess.options
        self.notes = guess.table.notes + guess.notes
        self.body = self.table.read([*self.roles.values(), *guess.place_columns, *guess.statuses])
        self.columns = dict(self.body.columns)
        self.source_row = np.arange(len(self.body.rows))
        self.ledger = Ledger(self.body)
        self.ledger.leave_out(
            self.body.overflows, "more cells than the header has; a number with a comma may need quotes"
        )
        self.weight = self.numbers("weight") if "weight" in self.roles else np.ones(len(self.body.rows))

    @property
    def cells(self) -> dict[str, Cells]:
        """By role."""
        return {role: self.columns[name] for role, name in self.roles.items()}

    @property
    def main_columns(self) -> list[str]:
        shown = ("zip", "lat", "lon", "place", "country", "date", "weight")
        return [self.roles[role] for role in shown if role in self.roles]

    def numbers(self, role: str) -> Floats:
        tick()
        values, note = self.table.numbers(
            self.cells[role], self.roles[role], self.options.decimal, counts=role == "weight"
        )
        self.notes += [note] if note else []
        return np.where(np.abs(values) <= LARGEST, values, np.nan)

    def ask(self, question: Question, rows: Bools) -> None:
        """Note a question about some rows, with the first of them as its preview."""
        first = np.flatnonzero(rows)[:PREVIEW_ROWS]
        question.preview = _preview({name: self.body.columns[name].take(first) for name in question.columns})
        self.notes.append(question)

    def all_notes(self) -> list[str]:
        sample = self.table.sample
        for note in self.notes:
            if isinstance(note, Question) and note.preview is None:
                note.preview = _preview({name: sample[name] for name in note.columns if name in sample})
        warnings = (each for table in (self.table, *self.table.joined) for each in table.sheet.warnings)
        return [*self.notes, *dict.fromkeys(warnings), *self.ledger.notes()]

    def fill_down(self) -> None:
        """Give an order's further lines, or a pivot table's, the place and date of their first."""
        place = [self.roles[role] for role in ("zip", "lat", "lon", "place") if role in self.roles]
        sample, blanks = self.table.sample, self.body.blanks
        leads = place[0] == next(iter(sample)) and len(sample) > len(place) + 1
        labelled = ~self.body.says_total & (blanks <= blanks.min() + len(place))
        self.source_row = source_rows(self.columns[place[0]], self.cells.get("order"), labelled, leads)
        if not (moved := self.source_row != np.arange(len(self.source_row))).any():
            return
        shared = [self.roles[role] for role in ("country", "state", "city", "date") if role in self.roles]
        for name in {*place, *shared, *self.guess.place_columns}:
            cells = self.columns[name]
            self.columns[name] = pc.if_else(matches(cells, ""), cells.take(self.source_row), cells)
        if filled := int((moved & ~matches(self.columns[place[0]], "")).sum()):
            self.notes.append(
                f"Gave {count(filled, 'row')} with no place that of the row above, which heads their group."
            )

    def leave_out_totals(self, groups: Ints, has_place: Bools) -> None:
        labelled, blanks, ledger = self.body.says_total, self.body.blanks, self.ledger
        ledger.leave_out(labelled & ~has_place, TOTAL)
        if "weight" not in self.roles:
            ledger.leave_out(labelled & (blanks > np.median(blanks)), TOTAL)
        elif not (labelled & has_place).any():
            counted = has_place & ledger.kept
            ledger.leave_out(totals.unlabelled_subtotals(self.weight, groups, counted, blanks), TOTAL)
        else:
            ledger.leave_out(totals.adds_up(self.weight, labelled, groups), TOTAL)
            if doubtful := int((labelled & ledger.kept).sum()):
                self.notes.append(
                    Doubt(
                        f"Kept {count(doubtful, 'row')} with a word like “total” whose amount is not a sum "
                        "of other rows."
                    )
                )


def _preview(columns: dict[str, Cells]) -> pd.DataFrame | None:
    shown = {name: cells[:PREVIEW_ROWS].to_pylist() for name, cells in columns.items()}
    return pd.DataFrame(shown).iloc[:, :PREVIEW_COLUMNS] if shown else None
