"""Demand by location, or plain values, and how it was read."""

from dataclasses import dataclass, field

import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.text import count
from drama_core.io.questions import Question
from drama_core.io.roles import Role


@dataclass(frozen=True, eq=False, repr=False)
class Demand:
    """Where orders come from, or plain values, with an account of how they were read.

    `read_demand` and `sample_demand` return one, and `fulfillment` and `backtest` take one.

    Parameters
    ----------
    table : DataFrame
        A row for each location (zip, lat, lon, weight), or for each plain value (value, weight).
    notes : list of str
        What was chosen, repaired or left out.
    orders : DataFrame or None
        The orders by date: date, location (a row of `table`), quantity and, where the file has them,
        product, category and order (its number, as text). None if there are no dates.
    columns : dict
        The column taken for each role, by the name of `read_demand`'s argument.
    ledger : DataFrame
        The rows and units that were used, merged, or left out for each reason.
    left_out : DataFrame
        The rows that were not used, each with its reason.
    sheet : str
        The sheet that was read.
    all_sheets, all_columns : tuple of str
        The file's sheets, and the columns of the one that was read.
    planar : bool
        Whether lon and lat are x and y on a plane.
    roles : tuple
        For each role, such as the quantity: its column, a few of its cells, and what they came to.
    undated : DataFrame or None
        The lines that `orders` lacks because they have no date.
    rows : ndarray or None
        The file's row for each line of `orders`, and then of `undated`.
    unusable : DataFrame or None
        The rows of `left_out` that may be real orders, such as those with an unknown place: row, place (as
        written), quantity, reason, and the labels that `orders` has.

    Examples
    --------
    >>> import drama_core as dc
    >>> demand = dc.read_demand(b"date,zip,quantity\\n2025-03-14,02134,2\\n2025-03-15,60614,1")
    >>> demand.orders["quantity"].tolist(), demand.columns["weight"]
    ([2.0, 1.0], 'quantity')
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
    roles: tuple[Role, ...] = ()
    undated: pd.DataFrame | None = None
    rows: Ints | None = None
    unusable: pd.DataFrame | None = None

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
    def lines(self) -> pd.DataFrame | None:
        """Every line that was placed, dated or not, in the file's order. None if there are no such lines.

        It has the columns of `orders`, and the file's `row`. It is made afresh on each use.
        """
        if not (parts := [part for part in (self.orders, self.undated) if part is not None and len(part)]):
            return None
        lines = pd.concat(parts, ignore_index=True)
        if self.rows is None or len(self.rows) != len(lines):  # they were not read from a file as they stand
            return lines.assign(row=lines.index + 1)
        return lines.assign(row=self.rows).sort_values("row", ignore_index=True)

    @property
    def questions(self) -> list[Question]:
        """The notes that offer a choice between readings."""
        return [note for note in self.notes if isinstance(note, Question)]

    @property
    def has_locations(self) -> bool:
        """Whether `table` has places, as opposed to plain values."""
        return "lat" in self.table
