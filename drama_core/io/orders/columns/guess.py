"""The roles of an order table's columns, while they are being chosen."""

import numpy as np

from drama_core.io import vocabulary as words
from drama_core.io.orders.options import Options
from drama_core.io.places.headings import LAT, LON, POSTAL
from drama_core.io.places.reading import PlaceReading
from drama_core.io.roles import ColumnChooser
from drama_core.io.tables.table import Table

KEYWORDS = "|".join([POSTAL, LAT, LON, words.USUAL])  # by which a header row is known


class Guess(ColumnChooser):
    """`readings` place the rows, in turn, and plain values have none.

    `statuses` are the columns that may mark an order as void, and `kinds` those that may mark a row as a fee
    or as something else that never ships.
    """

    def __init__(self, table: Table, options: Options) -> None:
        super().__init__(table, options.columns)
        self.options = options
        self.readings: list[PlaceReading] = []
        self.statuses: list[str] = []
        self.kinds: list[str] = []

    @property
    def has_order_numbers(self) -> bool:
        return any(
            self.hints(name, words.ORDER) and not self.says(name, f"name|{words.HOW_MANY}")
            for name in self.table.sample
        )

    @property
    def is_order_export(self) -> bool:
        """By its headings: order numbers, or both dates and quantities."""
        return self.has_order_numbers or bool(self.named(words.DATE) and self.named(words.QUANTITY))

    def looks_like_id(self, name: str) -> bool:
        """By its values: all different, and very long, nearly alike or running on by one."""
        values = self.numbers(name)
        if (values % 1).any() or len(np.unique(values)) < len(values):
            return False
        alike = len(values) >= 3 and values.min() >= 1e6 and np.ptp(values) < 0.01 * values.min()
        return bool(values.min() > 1e7 or alike or (len(values) >= 3 and (np.diff(values) == 1).mean() > 0.8))
