"""One way to place a table's rows, and placing them by several in turn."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Ints
from drama_core._utils.progress import need
from drama_core.io.places.addresses import PARTS
from drama_core.io.places.gazetteer import country_code
from drama_core.io.places.names import as_text, each_distinct
from drama_core.io.places.placements import distinct_rows
from drama_core.io.tables.cells import MISSING, Cells, matches, replace

ZIP, POINTS = "zip code", "coordinates"
KINDS = (ZIP, POINTS, "postal code", "city", "address", "zip area", "county", "state")
PLACING_BYTES = 300  # for each distinct row


class Placed(NamedTuple):
    """`found` has placements, and `of_row` each row's position among them."""

    found: pd.DataFrame
    of_row: Ints

    def column(self, name: str) -> np.ndarray:
        return self.found[name].to_numpy()[self.of_row]

    @property
    def has_place(self) -> Bools:
        return ~np.isnan(self.column("lat"))


@dataclass(frozen=True)
class PlaceReading:
    """`parts` has the column for each part of the place, the finest first. `place` takes rows of those parts.

    `evidence` is about 1 for a plain delivery address. `country` is that of the rows which name none.
    """

    kind: str
    parts: dict[str, str]
    description: str
    evidence: float
    place: Callable[[pd.DataFrame], pd.DataFrame]
    country: str = ""

    @property
    def column(self) -> str:
        return next(iter(self.parts.values()))

    @property
    def arguments(self) -> dict[str, str]:
        """Those of a reader that ask for it."""
        if self.kind == POINTS:
            return {axis: self.parts[axis] for axis in ("lat", "lon")}
        return {"zip" if self.kind == ZIP else "place": self.column}

    def locate(self, columns: Mapping[str, Cells]) -> Placed:
        cells = {part: columns[name] for part, name in self.parts.items()}
        if self.kind == ZIP:  # or nearly every row would be distinct
            cells["postal"] = replace(cells["postal"], r"^(\d{5})-?\d{4}$", r"\1")
        rows = pd.DataFrame({part: each.to_pandas() for part, each in cells.items()})
        if self.kind == POINTS:
            return Placed(self.place(rows), np.arange(len(rows)))
        rows, of_row = distinct_rows(rows)
        need("places", PLACING_BYTES * len(rows))
        parts = pd.DataFrame(dict.fromkeys(PARTS, "") | {part: as_text(rows[part]) for part in rows})
        parts["country"] = parts["country"].mask(parts["country"] == "", self.country)
        return Placed(self.place(parts), of_row)


def place_rows(readings: Sequence[PlaceReading], columns: Mapping[str, Cells]) -> Placed:
    """By the first reading. The others fill in where it has nothing to go by."""
    main, *others = readings
    placed = main.locate(columns)
    if not others:
        return placed
    found, of_row = placed
    is_open = ~placed.has_place if main.kind == POINTS else matches(columns[main.column], MISSING)
    for other in others:
        rows = np.flatnonzero(is_open)
        if len(rows) and POINTS not in (main.kind, other.kind):
            rows = rows[_agree(main, other, {name: cells.take(rows) for name, cells in columns.items()})]
        if len(rows):
            more = other.locate({name: columns[name].take(rows) for name in other.parts.values()})
            filled = rows[more.has_place]
            of_row[filled], is_open[filled] = len(found) + more.of_row[more.has_place], False
            remark = f"“{main.column}” gives no place in {{rows}}, so “{other.column}” filled in."
            found = pd.concat([found, more.found.assign(remark=remark)], ignore_index=True)
    return Placed(found, of_row)


def _agree(main: PlaceReading, other: PlaceReading, columns: Mapping[str, Cells]) -> Bools:
    """Shops leave the delivery address blank when it is the billing one. What is written must be the same."""
    rows = np.ones(len(columns[main.column]), dtype=bool)
    for part, name in main.parts.items():
        own, same = columns[name], np.zeros(len(rows), dtype=bool)
        if part in other.parts:
            same = np.array(pc.equal(pc.utf8_lower(own), pc.utf8_lower(columns[other.parts[part]])))
        elif part == "country" and other.kind == ZIP:
            same = (each_distinct(own.to_pandas(), country_code) == "US").to_numpy()
        rows &= same | matches(own, MISSING)
    return rows
