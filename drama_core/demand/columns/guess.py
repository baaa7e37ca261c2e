"""The state of a guess: the roles filled so far, and questions about the columns still free."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal

import numpy as np

from drama_core.support.arrays import Floats
from drama_core.tables.cells import MISSING, matches, mentions
from drama_core.tables.table import Table

Choice = str | Literal[False] | None
"""A column's name, False for no column, or None to have it guessed."""


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"“{name}”" for name in names)


class Guess:
    def __init__(self, table: Table, chosen: Mapping[str, Choice]) -> None:
        self.table = table
        self.chosen = chosen
        self.notes = list[str]()
        self.roles = {role: table.find(name) for role, name in chosen.items() if name}
        self._numbers: dict[str, Floats] = {}

    def free(self) -> list[str]:
        return [name for name in self.table.sample if name not in self.roles.values()]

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
