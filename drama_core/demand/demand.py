"""Demand by location, or plain values."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False)
class Demand:
    """`table` has a row a location (zip, lat, lon, weight), or a row a plain value (value, weight).

    `notes` says what was guessed, repaired or left out.
    """

    table: pd.DataFrame = field(repr=False)
    notes: list[str] = field(default_factory=list)

    @property
    def has_locations(self) -> bool:
        return "lat" in self.table
