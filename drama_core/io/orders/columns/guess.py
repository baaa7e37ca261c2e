"""The roles of an order table's columns, while they are being chosen."""

import numpy as np

from drama_core.io.orders.options import Options
from drama_core.io.places.readings import PlaceReading
from drama_core.io.roles import ColumnChooser
from drama_core.io.tables.table import Table


class Guess(ColumnChooser):
    """Besides the roles that a caller can name, `roles` may have order, money, country, state and city.

    `statuses` are the columns that may mark an order as void. `readings` place the rows, in turn,
    that have no ZIP code or coordinates. `payer` has, by role, the columns of a billing address.
    """

    def __init__(self, table: Table, options: Options) -> None:
        super().__init__(table, options.columns)
        self.options = options
        self.may_be_values = False  # even though a column names places
        self.statuses: list[str] = []
        self.readings: list[PlaceReading] = []
        self.payer: dict[str, str] = {}

    @property
    def place_columns(self) -> list[str]:
        return [*(name for reading in self.readings for name in reading.columns), *self.payer.values()]

    def free(self) -> list[str]:
        used = self.place_columns
        return [name for name in super().free() if name not in used]

    def looks_like_id(self, name: str) -> bool:
        values = self.numbers(name)
        if (values % 1).any() or len(np.unique(values)) < len(values):
            return False
        alike = len(values) >= 3 and values.min() >= 1e6 and np.ptp(values) < 0.01 * values.min()
        return bool(values.min() > 1e7 or alike or (len(values) >= 3 and (np.diff(values) == 1).mean() > 0.8))
