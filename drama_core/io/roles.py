"""Gives a table's columns their roles, in the same way for orders, warehouses and rates.

Each reader lists the plausible columns for a role. One is taken silently. Of several, the first is taken and
a question offers them all.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError
from drama_core.io.questions import Question, ask
from drama_core.io.tables.cells import MISSING, Cells, floats, matches, mentions, replace
from drama_core.io.tables.numbers import Numbers
from drama_core.io.tables.sheet import Sheet
from drama_core.io.tables.table import Table

Choice = str | Literal[False] | None
"""A column's name, False for no column, or None to have it found."""
Result = TypeVar("Result")
MOST_ANSWERS = 8
PREVIEW_ROWS = 3


def quoted(names: Iterable[str], between: str = ", ") -> str:
    return between.join(f"“{name}”" for name in names)


class Role(NamedTuple):
    """What one role came to, for a person to confirm. `argument` is the reader's argument that changes it."""

    argument: str
    label: str
    column: str | None
    examples: tuple[str, ...]
    outcome: str


@dataclass(frozen=True)
class Report:
    """How a table was read, and what else it offers."""

    roles: tuple[Role, ...] = ()
    notes: list[str] = field(default_factory=list)
    all_sheets: tuple[str, ...] = ()
    all_columns: tuple[str, ...] = ()


class ColumnChooser:
    """The roles filled so far. `chosen` has the caller's own choices, which are never questioned."""

    def __init__(self, table: Table, chosen: Mapping[str, Any]) -> None:
        self.table = table
        self.chosen = chosen
        self.notes = list[str]()
        self.roles = {role: table.find(name) for role, name in chosen.items() if name and role != "place"}
        self.place_columns: list[str] = []
        self._numbers: dict[str, Floats] = {}

    def free(self) -> list[str]:
        used = {*self.roles.values(), *self.place_columns}
        return [name for name in self.table.sample if name not in used]

    def says(self, name: str, words: str) -> bool:
        """Whether the column's main heading has one of the words."""
        return any(mentions(heading, words) for heading in self.table.headings(name)[:1])

    def hints(self, name: str, words: str) -> bool:
        """Whether its heading in any header row does."""
        return any(mentions(heading, words) for heading in self.table.headings(name))

    def named(self, words: str) -> list[str]:
        names = [name for name in self.free() if self.hints(name, words)]
        return sorted(names, key=lambda name: not self.says(name, words))

    def sampled(self, name: str) -> Floats:
        """The column's first cells as numbers, NaN where they are none."""
        if name not in self._numbers:
            self._numbers[name] = self.table.numbers(self.table.sample[name], name).values
        return self._numbers[name]

    def numbers(self, name: str) -> Floats:
        """Without the NaNs; empty if the column is not mostly numbers."""
        values = self.sampled(name)[~matches(self.table.sample[name], MISSING)]
        return values[~np.isnan(values)] if 2 * np.isnan(values).sum() <= len(values) else values[:0]

    def counts(self, cells: Cells, name: str, decimal: str | None = None, whole: bool = False) -> Numbers:
        """1,500 is no one and a half beside 800, nor where only `whole` numbers make sense."""
        numbers = self.table.numbers(cells, name, decimal, counts=True)
        if numbers.note is None:
            return numbers
        plain = floats(cells.filter(matches(cells, r"[1-9]\d*")))
        may_be_padded = not len(plain) and matches(cells, rf"{MISSING}|0|\d+[.,]000").all()
        is_quoted = self.table.sheet.separator == "," and matches(cells, ".*,.*").any()
        if (whole and (is_quoted or not may_be_padded)) or (len(plain) and np.median(plain) >= 100):
            return self.table.numbers(replace(cells, r"[.,](\d{3})", r"\1"), name)
        return numbers

    def is_open(self, role: str) -> bool:
        return self.chosen.get(role) is None and role not in self.roles

    def choose(
        self, role: str, meaning: str, plausible: Sequence[str | None], without: str = "No column"
    ) -> None:
        """Give an open role to the first plausible column, and ask if another would give another result.

        None in `plausible` stands for using no column, and `without` is that answer's label.
        """
        if not self.is_open(role) or not plausible:
            return
        first, sample = plausible[0], self.table.sample
        if first is not None:
            self.roles[role] = first
        others = [name for name in plausible[1:] if sample.get(name or "") != sample.get(first or "")]
        if not others:
            self.notes += [f"Took “{first}” as {meaning}."] if first else []
            return
        offered = list(dict.fromkeys([first, *others]))[:MOST_ANSWERS]
        labels = [f"“{name}”" if name else without for name in offered]
        rivals = " or ".join(f"“{name}”" if name else without.lower() for name in offered[1:])
        if first is None:
            text = f"{rivals} might be {meaning}. For now, no column is taken for it."
        else:
            text = f"“{first}” was taken as {meaning}, but it could be {rivals}."
        answers = {label: {role: name or False} for label, name in zip(labels, offered, strict=True)}
        self.notes.append(ask(text, answers, filter(None, offered)))

    def describe(self, argument: str, label: str, outcome: str, column: str | None = None) -> Role:
        column = column or self.roles.get(argument)
        cells = self.table.sample.get(column or "")
        distinct = [] if cells is None else pc.unique(cells)[: PREVIEW_ROWS + 1].to_pylist()
        return Role(argument, label, column, tuple(filter(None, distinct))[:PREVIEW_ROWS], outcome)

    def all_notes(self) -> list[str]:
        """The table's notes and the choices'. Each question gets the first rows of its columns to show."""
        sample = self.table.sample
        for note in self.notes:
            if isinstance(note, Question) and note.preview is None:
                note.preview = preview({name: sample[name] for name in note.columns if name in sample})
        found = (note for table in (self.table, *self.table.joined) for note in table.sheet.warnings)
        return [*self.table.notes, *self.notes, *dict.fromkeys(found)]

    def report(self, roles: Iterable[Role], sheets: Sequence[Sheet]) -> Report:
        names = tuple(dict.fromkeys(sheet.name for sheet in sheets))
        return Report(tuple(roles), self.all_notes(), names, tuple(self.table.sample))


def best_tier(names: Iterable[str], rank: Callable[[str], tuple[bool, ...]]) -> list[str]:
    """The names that share the lowest rank."""
    ranks = {name: rank(name) for name in names}
    lowest = min(ranks.values(), default=())
    return [name for name in ranks if ranks[name] == lowest]


def preview(columns: Mapping[str, Cells]) -> pd.DataFrame | None:
    shown = {name: cells[:PREVIEW_ROWS].to_pylist() for name, cells in columns.items()}
    return pd.DataFrame(shown) if shown else None


def first_readable(sheets: Sequence[Sheet], read: Callable[[Sheet], Result]) -> Result:
    """The result for the first sheet that is not refused, or else the first refusal."""
    refusals = []
    for sheet in sheets:
        try:
            return read(sheet)
        except InputError as error:
            refusals.append(error)
    raise refusals[0]
