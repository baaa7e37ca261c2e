"""Further lines: rows whose place is written once, above them, as in an order's items or a pivot table."""

import numpy as np
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Ints
from drama_core._utils.text import count
from drama_core.io.orders.reading import Reading
from drama_core.io.orders.totals import TOTAL, adds_up, headless_sums
from drama_core.io.tables.cells import matches


def fill_down(reading: Reading) -> None:
    """Give each further line the place, date and order number of the row that heads it."""
    place = reading.guess.readings[0].column
    blank = matches(reading.columns[place], "")
    if not blank.any() or blank.all():
        return
    _leave_out_sums(reading, blank)
    reading.source_row = source = _source_rows(reading, blank)
    if not (moved := source != np.arange(len(source))).any():
        return
    for name in {*reading.guess.place_columns, *filter(None, map(reading.roles.get, ("order", "date")))}:
        cells = reading.columns[name]
        reading.columns[name] = pc.if_else(matches(cells, ""), cells.take(source), cells)
    if filled := int((moved & ~blank[source]).sum()):
        reading.notes.append(
            f"Gave {count(filled, 'row')} with no place that of the row above, which heads their group."
        )


def _leave_out_sums(reading: Reading, blank: Bools) -> None:
    cells = reading.cells
    if role := next((role for role in ("weight", "money", "figure") if role in cells), None):
        amounts = reading.weight if role == "weight" else reading.table.numbers(cells[role], role).values
        head = cells.get("order", cells.get("date"))
        headless = blank if head is None else blank & matches(head, "")
        reading.ledger.leave_out(headless_sums(amounts, headless), TOTAL)


def _last_above(rows: Bools) -> Ints:
    return np.maximum.accumulate(np.where(rows, np.arange(len(rows)), 0))


def _source_rows(reading: Reading, blank: Bools) -> Ints:
    """A row with no place is a further line if it has the order number above, or no number and no date."""
    cells, source, above = reading.cells, np.arange(len(blank)), _last_above(~blank)
    is_line = _is_line(reading, blank) & reading.ledger.kept
    if "order" in cells:
        same = np.array(pc.equal(cells["order"], cells["order"].take(above))) & ~matches(cells["order"], "")
        source = np.where(same, above, source)
    elif _is_pivot_table(reading, blank, lines := _pivot_lines(reading, blank, is_line)):
        return np.where(lines, above, source)
    if "order" not in cells and "product" not in cells:
        return source
    heading = [
        *reading.guess.readings[0].parts.values(),
        *filter(None, map(reading.roles.get, ("order", "date"))),
    ]
    is_headless = np.all([matches(reading.columns[name], "") for name in heading], axis=0)
    if "order" in cells and "date" in cells:  # some exports repeat the date on each line
        is_same_day = np.array(pc.equal(cells["date"], cells["date"].take(above)))
        is_unnumbered = matches(cells["order"], "")
        is_headless |= blank & is_unnumbered & is_same_day & (not (is_unnumbered & ~blank).any())
    return np.where(is_headless & is_line, source[_last_above(~is_headless)], source)


def _is_line(reading: Reading, blank: Bools) -> Bools:
    """Whether a row has a product or a quantity of its own, as opposed to a total's."""
    says_total, weight = reading.body.says_total, reading.weight
    found = np.zeros(len(blank), dtype=bool)
    if "weight" in reading.roles:
        may_be_sum = blank & (says_total | (reading.body.blanks == -1))
        is_closing = np.logical_and.accumulate(may_be_sum[::-1])[::-1] & says_total
        found = (weight <= np.nanmax(weight[~blank], initial=0)) & ~is_closing
        found &= ~adds_up(weight, may_be_sum, np.zeros(len(blank), dtype=np.int64))
    if (products := reading.cells.get("product")) is None:
        return found
    is_sold_elsewhere = np.array(pc.is_in(products, products.filter(~blank)))
    return ~matches(products, "") & (found | ~says_total | is_sold_elsewhere)


def _pivot_lines(reading: Reading, blank: Bools, is_line: Bools) -> Bools:
    """The rows that lack nothing but their place."""
    blanks, width = reading.body.blanks, len(set(reading.guess.readings[0].arguments.values()))
    return blank & (is_line | ~reading.body.says_total) & (blanks <= blanks.min() + width)


def _is_pivot_table(reading: Reading, blank: Bools, lines: Bools) -> bool:
    """Places lead the table, each once and in ascending order, and many rows with a label lack one."""
    place, sample = reading.guess.readings[0], reading.table.sample
    leads = place.column == next(iter(sample), None) and len(sample) > len(place.arguments) + 1
    if not leads or blank[0] or lines.sum() < max(2, 0.2 * len(blank)):
        return False
    cells = reading.columns[place.column]
    keys = pc.utf8_lpad(cells.filter(matches(cells, r"[-\d.]+")), 12, "0")
    return len(keys) > 1 and bool(pc.all(pc.less(keys[:-1], keys[1:])).as_py())
