"""The state of a guess: the roles filled so far, and questions about the columns still free."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core.io.orders.options import Options
from drama_core.io.places.readings import PlaceReading
from drama_core.io.questions import ask
from drama_core.io.tables.cells import MISSING, matches, mentions
from drama_core.io.tables.table import Table

MOST_ANSWERS = 4


def quoted(names: Iterable[str], between: str = ", ") -> str:
    return between.join(f"“{name}”" for name in names)


class Guess:
    """Besides the roles that a caller can name, `roles` may have order, country, state and city.

    `statuses` are the columns that may mark an order as void. `readings` place the rows, in turn,
    that have no ZIP code or coordinates. `payer` has, by role, the columns of a billing address.
    """

    def __init__(self, table: Table, options: Options) -> None:
        self.table = table
        self.options = options
        self.chosen = options.columns
        self.notes = list[str]()
        self.roles = {role: table.find(name) for role, name in self.chosen.items() if name}
        self.may_be_values = False  # even though a column names places
        self.statuses: list[str] = []
        self.readings: list[PlaceReading] = []
        self.payer: dict[str, str] = {}
        self._numbers: dict[str, Floats] = {}

    @property
    def place_columns(self) -> list[str]:
        return [*(name for reading in self.readings for name in reading.columns), *self.payer.values()]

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

    def take(self, role: str, candidates: Callable[[], Iterable[str]], meaning: str) -> None:
        """Give an open role to the first candidate, and say so."""
        if self.chosen.get(role) is None and (names := list(dict.fromkeys(candidates()))):
            self.roles[role] = names[0]
            others = f" (not {quoted(names[1:4])})" if len(names) > 1 else ""
            self.notes.append(f"Took “{names[0]}” as {meaning}{others}.")

    def ask_between(self, role: str, rivals: Sequence[str], meaning: str) -> None:
        """Ask if a rival of the column guessed for `role` would give another result."""
        if self.chosen.get(role) is not None or role not in self.roles:
            return
        taken, sample = self.roles[role], self.table.sample
        others = [name for name in rivals if name in sample and sample[name] != sample.get(taken)]
        if others:
            names = [taken, *others][:MOST_ANSWERS]
            text = f"“{taken}” was taken as {meaning}, but it could be {quoted(names[1:], ' or ')}."
            self.notes.append(ask(text, {f"“{name}”": {role: name} for name in names}, names))

    def sampled(self, name: str) -> Floats:
        """The column's first cells as numbers, NaN where they are none."""
        if name not in self._numbers:
            self._numbers[name] = self.table.numbers(self.table.sample[name], name).values
        return self._numbers[name]

    def numbers(self, name: str) -> Floats:
        """Without the NaNs; empty if the column is not mostly numbers."""
        values = self.sampled(name)[~matches(self.table.sample[name], MISSING)]
        return values[~np.isnan(values)] if 2 * np.isnan(values).sum() <= len(values) else values[:0]

    def looks_like_id(self, name: str) -> bool:
        values = self.numbers(name)
        if (values % 1).any() or len(np.unique(values)) < len(values):
            return False
        alike = len(values) >= 3 and values.min() >= 1e6 and np.ptp(values) < 0.01 * values.min()
        return bool(values.min() > 1e7 or alike or (len(values) >= 3 and (np.diff(values) == 1).mean() > 0.8))
