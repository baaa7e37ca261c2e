"""Accounts for every row of an upload."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Bools, Floats
from drama_core._utils.errors import Doubt
from drama_core._utils.text import count
from drama_core.io.tables.table import Body

TOTAL = "a total or subtotal"


class Ledger:
    """A row is left out for the first reason that applies to it."""

    def __init__(self, body: Body) -> None:
        self.body, self.reasons = body, [""]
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

    @contextmanager
    def set_aside(self, rows: Bools) -> Iterator[None]:
        """Within the block, the rows do not count as kept, and nothing can leave them out."""
        rows = rows & self.kept
        self.codes[rows] = -1
        yield
        self.codes[rows] = 0

    def notes(self) -> list[str]:
        notes = []
        for code, reason in enumerate(self.reasons[1:], start=1):
            rows = self.body.rows[self.codes == code]
            where = f"row {rows[0]:,}" if len(rows) == 1 else f"the first is row {rows[0]:,}"
            note = f"Left out {count(len(rows), 'row')} ({where}): {reason}."
            notes.append(Doubt(note) if isinstance(reason, Doubt) else note)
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
