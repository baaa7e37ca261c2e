"""Accounts for every row of an upload."""

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Bools, Floats
from drama_core._utils.errors import Doubt
from drama_core._utils.text import count
from drama_core.io.tables.table import Body

USUAL_LOSS = 0.05  # of the rows or of the units


class Ledger:
    """A row is left out for the first reason that applies to it."""

    def __init__(self, body: Body) -> None:
        self.body, self.reasons = body, [""]
        self._losses: set[str] = set()
        self.codes = np.zeros(len(body.rows), dtype=np.int8)

    @property
    def kept(self) -> Bools:
        return self.codes == 0

    def leave_out(self, rows: Bools, reason: str) -> None:
        rows = rows & self.kept
        if rows.any():
            if reason not in self.reasons:
                self.reasons.append(reason)
            self.codes[rows] = self.reasons.index(reason)

    def lose(self, rows: Bools, reason: str) -> None:
        """Leave out rows that may well be demand, but cannot be used."""
        self._losses.add(reason)
        self.leave_out(rows, reason)

    def lost(self, *others: str) -> Bools:
        """The rows that could not be used, and those left out for the `others` reasons."""
        reasons = {*self._losses, *others}
        return np.isin(self.codes, [code for code, reason in enumerate(self.reasons) if reason in reasons])

    def doubt(self, units: Floats) -> Doubt | None:
        """A warning if a real share of the demand was lost."""
        lost = self.lost()
        units = np.where(lost | self.kept, np.abs(np.nan_to_num(units)), 0)
        rows = (lost | self.kept).sum()
        if lost.sum() <= USUAL_LOSS * rows and units[lost].sum() <= USUAL_LOSS * units.sum():
            return None
        commonest = np.bincount(self.codes[lost]).argmax()
        first = self.body.rows[self.codes == commonest][0]
        return Doubt(
            f"{lost.sum():,} of {count(rows, 'row')} could not be used. The commonest cause, first met in "
            f"row {first:,}, is {self.reasons[commonest]}. Correct them, or choose other columns."
        )

    def notes(self) -> list[str]:
        notes = []
        for code, reason in enumerate(self.reasons[1:], start=1):
            rows = self.body.rows[self.codes == code]
            where = f"row {rows[0]:,}" if len(rows) == 1 else f"the first is row {rows[0]:,}"
            notes.append(f"Left out {count(len(rows), 'row')} ({where}): {reason}.")
        return notes

    def summary(self, units: Floats, merged: Bools) -> pd.DataFrame:
        groups = {"Used": self.kept & ~merged, "Merged into an earlier row's location": merged}
        groups |= {
            f"Left out: {reason}": self.codes == code for code, reason in enumerate(self.reasons) if code
        }
        rows = [
            (name, int(rows.sum()), float(np.nansum(units[rows])))
            for name, rows in groups.items()
            if rows.any()
        ]
        return pd.DataFrame(rows, columns=["outcome", "rows", "units"])

    def left_out(self) -> pd.DataFrame:
        out = ~self.kept
        table = pd.DataFrame(
            {name: cells.filter(out).to_pandas() for name, cells in self.body.columns.items()}
        )
        table.insert(
            0, "reason", pd.Categorical.from_codes(self.codes[out], self.reasons), allow_duplicates=True
        )
        table.insert(0, "row", self.body.rows[out], allow_duplicates=True)
        return table
