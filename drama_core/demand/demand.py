"""Demand by location, or plain values, and how it was read."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False)
class Demand:
    """`table` has a row a location (zip, lat, lon, weight), or a row a plain value (value, weight).

    `notes` says what was guessed, repaired or left out. `orders` is the log in date order (date,
    location as a row of `table`, quantity), or None without dates. `columns` maps each role to the
    column taken for it. `ledger` accounts for every row and unit, and `left_out` lists unused rows.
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

    @property
    def has_locations(self) -> bool:
        return "lat" in self.table
