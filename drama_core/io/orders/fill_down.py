"""Places that are written once for several rows, as in an order's line items or a pivot table."""

import numpy as np
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Ints
from drama_core.io.tables.cells import Cells, matches


def first_lines(orders: Cells) -> Ints:
    """For each row, the first row of its order. A row with no order number stands alone."""
    codes = orders.dictionary_encode().indices.to_numpy()
    first = np.unique(codes, return_index=True)[1][codes]
    return np.where(matches(orders, ""), np.arange(len(orders)), first)


def source_rows(places: Cells, orders: Cells | None, labelled: Bools, leads: bool) -> Ints:
    """For each row, the row that holds its place: itself, unless its blank plainly means "the same".

    That is so within one order. With no order column it is so if places lead the table, each once
    and in ascending order, and many are blank in rows that have a label of their own (`labelled`).
    """
    blank = matches(places, "")
    rows = np.arange(len(places))
    above = np.maximum.accumulate(np.where(blank, 0, rows))
    if not blank.any():
        return rows
    if orders is not None:
        same = np.array(pc.equal(orders, orders.take(above))) & ~matches(orders, "")
        if (same & blank).any():
            return np.where(same, above, rows)
    is_continuation = blank & labelled
    if orders is not None or not leads or blank[0] or is_continuation.sum() < max(2, 0.2 * len(rows)):
        return rows
    written = places.filter(matches(places, r"[-\d.]+"))
    keys = pc.utf8_lpad(written, 12, "0")
    ascending = len(keys) > 1 and pc.all(pc.less(keys[:-1], keys[1:])).as_py()
    return np.where(is_continuation, above, rows) if ascending else rows
