"""Demand by location, or plain values, and how it was read."""

from dataclasses import dataclass, field

import pandas as pd

from drama_core._utils.text import count
from drama_core.io.questions import Question


@dataclass(frozen=True, eq=False, repr=False)
class Demand:
    """`table` has a row a location (zip, lat, lon, weight), or a row a plain value (value, weight).

    `notes` says what was guessed, repaired or left out. `orders` is the log in date order (date,
    location as a row of `table`, quantity, and the categorical columns product and category where the
    file has them), or None without dates. `columns` maps each role to the column taken for it.
    `ledger` accounts for every row and unit, and `left_out` lists unused rows.
    With `planar`, lon and lat are x and y on a plane.
    """

    table: pd.DataFrame = field(repr=False)
    notes: list[str] = field(default_factory=list)
    orders: pd.DataFrame | None = field(default=None, repr=False)
    columns: dict[str, str] = field(default_factory=dict)
    ledger: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    left_out: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    sheet: str = ""
    all_sheets: tuple[str, ...] = field(default=(), repr=False)
    all_columns: tuple[str, ...] = field(default=(), repr=False)
    planar: bool = False

    def __repr__(self) -> str:
        facts = [count(len(self.table), "location" if self.has_locations else "value")]
        if "weight" in self.table:
            facts.append(f"total weight {self.table['weight'].sum():,.10g}")
        if self.orders is not None:
            facts.append(count(len(self.orders), "dated order"))
        if self.notes:
            facts.append(count(len(self.notes), "note"))
        return f"Demand({', '.join(facts)})"

    @property
    def questions(self) -> list[Question]:
        """The notes that offer a choice between readings."""
        return [note for note in self.notes if isinstance(note, Question)]

    @property
    def has_locations(self) -> bool:
        return "lat" in self.table
