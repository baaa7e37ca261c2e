"""Reads demand from a table."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from drama_core.demand import coordinates, totals
from drama_core.demand.columns.choose import HELPING_ROLES, choose_columns
from drama_core.demand.columns.guess import Choice
from drama_core.demand.columns.vocabulary import KEYWORDS, LAT, LON
from drama_core.demand.demand import Demand
from drama_core.demand.ditto import rows_meant
from drama_core.demand.ledger import TOTAL, Ledger
from drama_core.demand.zip_codes import locate_zips, zip_numbers
from drama_core.demand.zip_table import zip_table
from drama_core.support.arrays import Floats
from drama_core.support.errors import Doubt, InputError, shown, whole_number
from drama_core.support.progress import is_stop, tick
from drama_core.support.text import count
from drama_core.tables.cells import matches, mentions
from drama_core.tables.dates import read_dates
from drama_core.tables.formats import File, open_sheets, pick_sheets
from drama_core.tables.sheet import MAX_ROWS
from drama_core.tables.table import Table

TEMPLATE = pd.DataFrame(
    {
        "zip": ["02134", "60614", "94103"],
        "date": ["2025-03-14", "2025-03-14", "2025-03-15"],
        "quantity": [2, 1, 3],
    }
)
LARGEST = 1e15


def read_demand(
    source: File | pd.DataFrame,
    weight: Choice = None,
    *,
    zip: Choice = None,
    lat: Choice = None,
    lon: Choice = None,
    value: Choice = None,
    date: Choice = None,
    sheet: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    max_rows: int | None = None,
) -> Demand:
    """Read ZIP codes, coordinates, single orders or plain values from CSV, text, xlsx, xls or Parquet.

    Each role takes a column's name, False for none, or None to have it guessed. Coordinates in one
    cell take the same name for `lat` and `lon`. `dayfirst` and `decimal` ("." or ",") settle
    spellings that can be read two ways. `max_rows` lowers the limit on rows.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark is {shown(decimal)}. Use a point or a comma.")
    chosen = {"zip": zip, "lat": lat, "lon": lon, "value": value, "weight": weight, "date": date}
    max_rows = None if max_rows is None else whole_number(max_rows, "max_rows", 1, MAX_ROWS)
    sheets = open_sheets(source)
    candidates: list[tuple[Table, dict[str, str], list[str]]] = []
    refusals = []
    for each in pick_sheets(sheets, sheet):
        try:
            table = Table(each, KEYWORDS, max_rows)
            candidates = [max([*candidates, (table, *choose_columns(table, chosen))], key=_promise)]
        except InputError as error:
            if is_stop(error):
                raise
            refusals.append(str(error))
    if not candidates:
        raise InputError(refusals[0])
    ((table, roles, notes),) = candidates
    if len(sheets) > 1:
        notes.insert(0, f"Read the sheet “{table.sheet.name}”, one of {len(sheets)}.")
    demand = _Reading(table, roles, table.notes + notes, decimal).demand(dayfirst)
    return replace(
        demand,
        sheet=table.sheet.name,
        all_sheets=tuple(each.name for each in sheets),
        all_columns=tuple(table.sample),
    )


def _promise(candidate: tuple[Table, dict[str, str], list[str]]) -> tuple[bool, int]:
    """Places before plain values, and a table before a single line."""
    table, roles, _ = candidate
    return "value" not in roles, min(len(next(iter(table.sample.values()))), 2)


def outline(source: File, sheet: str | None = None) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A file's sheets and one sheet's columns, so that a person can choose when guessing fails."""
    sheets = open_sheets(source)
    try:
        columns = tuple(Table(pick_sheets(sheets, sheet)[0], KEYWORDS).sample)
    except InputError as error:
        if is_stop(error):
            raise
        columns = ()
    return tuple(each.name for each in sheets), columns


class _Reading:
    def __init__(self, table: Table, roles: dict[str, str], notes: list[str], decimal: str | None) -> None:
        self.table, self.roles, self.notes, self.decimal = table, roles, notes, decimal
        self.body = table.read(list(roles.values()))
        self.cells = {role: self.body.columns[name] for role, name in roles.items()}
        self.ledger = Ledger(self.body)
        self.ledger.leave_out(
            self.body.overflows, "more cells than the header has; a number with a comma may need quotes"
        )
        self.weight = self.numbers("weight") if "weight" in roles else np.ones(len(self.body.rows))

    def numbers(self, role: str) -> Floats:
        tick()
        values, note = self.table.numbers(
            self.cells[role], self.roles[role], self.decimal, counts=role == "weight"
        )
        self.notes += [note] if note else []
        return np.where(np.abs(values) <= LARGEST, values, np.nan)

    def demand(self, dayfirst: bool | None) -> Demand:
        merged, orders = np.zeros(len(self.weight), dtype=bool), None
        if "value" in self.roles:
            table = self.plain_values()
        else:
            table, location = self.zip_codes() if "zip" in self.roles else self.points()
            kept = self.ledger.kept
            table["weight"] = np.bincount(location, self.weight[kept])
            merged[kept] = pd.Series(location).duplicated()
            if merged.any():
                self.notes.append(
                    f"Merged {count(len(location), 'row')} into {count(len(table), 'location')}."
                )
            orders = self.orders(location, dayfirst) if "date" in self.roles else None
        roles = {role: name for role, name in self.roles.items() if role not in HELPING_ROLES}
        summary = self.ledger.summary(self.weight, merged)
        return Demand(table, self.notes + self.ledger.notes(), orders, roles, summary, self.ledger.left_out())

    def check_weights(self) -> None:
        """The last check on rows; refuses a file that has none left."""
        tick()
        what = f"“{self.roles.get('weight')}”"
        self.ledger.leave_out(np.isnan(self.weight), f"no readable number in {what}")
        self.ledger.leave_out(self.weight < 0, f"a negative {what}, such as a return")
        self.ledger.leave_out(self.weight == 0, f"zero in {what}")
        if not self.ledger.kept.any():
            raise InputError(
                f"No row can be used. {' '.join(self.ledger.notes())} Correct the file, or choose "
                "other columns."
            )

    def leave_out_totals(self, groups: Any, has_place: Any) -> None:
        labelled = self.body.says_total
        self.ledger.leave_out(labelled & ~has_place, TOTAL)
        if "weight" not in self.roles:
            self.ledger.leave_out(labelled & (self.body.blanks > np.median(self.body.blanks)), TOTAL)
        elif not (labelled & has_place).any():
            self.ledger.leave_out(
                totals.unlabelled_subtotals(self.weight, groups, has_place, self.body.blanks), TOTAL
            )
        else:
            self.ledger.leave_out(totals.adds_up(self.weight, labelled, groups), TOTAL)
            if doubtful := int((labelled & self.ledger.kept).sum()):
                self.notes.append(
                    Doubt(
                        f"Kept {count(doubtful, 'row')} with a word like “total” whose amount is not a sum "
                        "of other rows."
                    )
                )

    def fill_down(self, *roles: str) -> None:
        leads = (
            self.roles[roles[0]] == next(iter(self.table.sample)) and len(self.table.sample) > len(roles) + 1
        )
        labelled = ~self.body.says_total & (self.body.blanks <= self.body.blanks.min() + len(roles))
        rows = rows_meant(self.cells[roles[0]], self.cells.get("order"), labelled, leads)
        if filled := int((rows != np.arange(len(rows))).sum()):
            for role in self.cells.keys() & {*roles, "country", "state", "date"}:
                cells = self.cells[role]
                self.cells[role] = pc.if_else(matches(cells, ""), cells.take(rows), cells)
            self.notes.append(
                f"Gave {count(filled, 'row')} with no place that of the row above, which heads their group."
            )

    def zip_codes(self) -> tuple[pd.DataFrame, Any]:
        self.fill_down("zip")
        codes = zip_numbers(self.cells["zip"])
        self.leave_out_totals(codes + 1, codes > 0)
        rows, notes = locate_zips(
            self.cells["zip"],
            codes,
            self.roles["zip"],
            self.ledger,
            self.cells.get("country"),
            self.cells.get("state"),
        )
        self.notes += notes
        self.check_weights()
        distinct, location = np.unique(rows[self.ledger.kept], return_inverse=True)
        return zip_table().iloc[distinct][["lat", "lon"]].reset_index(), location

    def points(self) -> tuple[pd.DataFrame, Any]:
        self.fill_down("lat", "lon")
        north, east = self.cells["lat"], self.cells["lon"]
        if self.roles["lat"] == self.roles["lon"]:
            heading = " ".join(self.table.headings(self.roles["lat"]))
            north, east = coordinates.split_pairs(north, mentions(heading, f"(?:{LON}) ?(?:{LAT})"))
        lat, lon = coordinates.degrees(north), coordinates.degrees(east)
        for axis, role, negative in ((lat, "lat", "s|south"), (lon, "lon", "w|west")):
            if any(
                re.search(f" (?:{negative})$", heading) for heading in self.table.headings(self.roles[role])
            ):
                np.negative(axis, out=axis, where=axis > 0)
        self.leave_out_totals(
            pd.factorize(lat, use_na_sentinel=False)[0], (np.abs(lat) <= 180) & (np.abs(lon) <= 360)
        )
        lat, lon, notes = coordinates.locate_points(lat, lon, self.ledger)
        self.notes += notes
        self.check_weights()
        distinct, location = np.unique((lat + 1j * lon)[self.ledger.kept], return_inverse=True)
        return pd.DataFrame(
            {
                "zip": pd.Series(index=range(len(distinct)), dtype=str),
                "lat": distinct.real,
                "lon": distinct.imag,
            }
        ), location

    def plain_values(self) -> pd.DataFrame:
        values, labelled = self.numbers("value"), self.body.says_total
        groups = np.zeros(len(values), dtype=np.int64)
        summed = totals.adds_up(values, labelled, groups) | np.isnan(values) | totals.closing_rows(labelled)
        if "weight" in self.roles:
            summed |= totals.adds_up(self.weight, labelled, groups)
        self.ledger.leave_out(labelled & summed, TOTAL)
        self.ledger.leave_out(totals.unlabelled_total(values, self.ledger.kept), TOTAL)
        self.ledger.leave_out(np.isnan(values), f"no readable number in “{self.roles['value']}”")
        self.check_weights()
        kept = values[self.ledger.kept]
        low, high = np.quantile(kept, [0.25, 0.75])
        if high > low and len(far := kept[np.abs(kept - (low + high) / 2) > 10 * (high - low)]):
            self.notes.append(
                f"Kept {count(len(far), 'outlier')} far from the other values, such as {far[0]:,.10g}."
            )
        if matches(self.cells["value"], ".*%").any():
            self.notes.append("Percent signs were dropped: 5% was read as 5.")
        return pd.DataFrame({"value": kept, "weight": self.weight[self.ledger.kept]})

    def orders(self, location: Any, dayfirst: bool | None) -> pd.DataFrame | None:
        kept = self.ledger.kept
        seconds, note = read_dates(self.cells["date"].filter(kept), self.roles["date"], dayfirst)
        self.notes += [note] if note else []
        if seconds is None:
            return None
        dated = np.flatnonzero(~np.isnan(seconds))
        if undated := len(seconds) - len(dated):
            self.notes.append(
                Doubt(
                    f"No readable date in {count(undated, 'row')}. "
                    "Those count as demand but are not replayed."
                )
            )
        order = dated[np.argsort(seconds[dated], kind="stable")]
        moments = (seconds[order] * 1000).astype("datetime64[ms]")
        log = pd.DataFrame(
            {"date": moments, "location": location[order], "quantity": self.weight[kept][order]}
        )
        return log if len(log) else None
