"""The state of a reading: the chosen columns' cells, the ledger and the notes so far."""

from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.errors import Doubt
from drama_core._utils.progress import tick
from drama_core._utils.text import count
from drama_core.io.orders import totals
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.orders.fill_down import source_rows
from drama_core.io.orders.ledger import TOTAL, Ledger
from drama_core.io.questions import ask
from drama_core.io.roles import PREVIEW_ROWS, preview
from drama_core.io.tables.cells import Cells, matches

LARGEST = 1e15


class Reading:
    """`source_row` has, for each row, the row that holds its place."""

    def __init__(self, guess: Guess) -> None:
        self.guess = guess
        self.table = guess.table
        self.roles = guess.roles
        self.options = guess.options
        self.notes = guess.notes
        self.body = self.table.read([*self.roles.values(), *guess.place_columns, *guess.statuses])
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

    def decide(self, option: str, rows: Bools, fact: str, kept: bool, columns: Sequence[str] = ()) -> bool:
        """Whether doubtful rows are kept: as the caller's `option` says, or else by default and on asking."""
        if (answer := getattr(self.options, option)) is not None or not rows.any():
            return bool(answer)
        it = "it" if rows.sum() == 1 else "them"
        labels = {True: f"Keep {it}", False: f"Leave {it} out"}
        answers = {labels[keep]: {option: keep} for keep in (kept, not kept)}
        done = f"For now, {'it is' if it == 'it' else 'they are'} {'kept' if kept else 'left out'}."
        question = ask(f"{fact} {done}", answers, [*columns, *self.main_columns])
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
        elif rows.any() and getattr(self.options, option):
            self.notes.append(f"{fact} Kept, as you asked.")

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
        if "weight" in self.roles:
            is_sum = np.isclose(self.weight, np.nansum(self.weight[has_place & ~labelled]))
            ledger.leave_out(is_sum & ~has_place, TOTAL)
        is_note = (blanks == -1) & (np.median(blanks) < -1) & ~has_place
        if "weight" in self.roles:
            is_note &= np.isnan(self.weight)
        ledger.leave_out(is_note & totals.closing_rows(is_note), "a note under the table")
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
