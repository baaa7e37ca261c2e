"""Further lines: rows whose place is written once, above them, as in an order's items or a pivot table."""

import numpy as np
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Ints
from drama_core._utils.text import count
from drama_core.io.orders.reading import Reading
from drama_core.io.orders.totals import TOTAL, adds_up, headless_sums, sums_above
from drama_core.io.places.gazetteer import is_state_or_country
from drama_core.io.tables.cells import matches


def fill_down(reading: Reading) -> None:
    """Give each further line the place, date and order number of the row that heads it."""
    place = reading.guess.readings[0].column
    if reading.guess.readings[0].kind == "city" and "weight" in reading.roles:
        _fill_down_regions(reading, place)
    blank = matches(reading.columns[place], "")
    if not blank.any() or blank.all():
        return
    head = reading.cells.get("order", reading.cells.get("date"))
    headless = blank if head is None else blank & matches(head, "")
    if headless.any() and (amounts := reading.amounts) is not None:
        reading.ledger.leave_out(headless_sums(amounts, headless), TOTAL)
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


def _fill_down_regions(reading: Reading, place: str) -> None:
    """A compact pivot table has each state or country above its cities, with their sum."""
    cells, says_total = reading.columns[place], reading.body.says_total
    if not is_state_or_country(cells[int(says_total.argmin())].as_py()):
        return
    is_region = cells.to_pandas().astype("category").map(is_state_or_country).to_numpy(bool)
    heads = sums_above((reading.weight * ~says_total)[::-1], is_region[::-1])[::-1]
    if heads[says_total.argmin()] and heads.sum() > 1:
        reading.ledger.leave_out(heads, TOTAL)
        reading.columns[place] = pc.binary_join_element_wise(cells, cells.take(_last_above(heads)), ", ")


def _last_above(rows: Bools) -> Ints:
    return np.maximum.accumulate(np.where(rows, np.arange(len(rows)), 0))


def _source_rows(reading: Reading, blank: Bools) -> Ints:
    """A row with no place is a further line if it has the order number above, or no number and no date."""
    cells, source, above = reading.cells, np.arange(len(blank)), _last_above(~blank)
    is_line = _is_line(reading, blank) & reading.ledger.kept
    if "order" in cells:
        same = np.array(pc.equal(cells["order"], cells["order"].take(above))) & ~matches(cells["order"], "")
        source = np.where(same, above, source)
    elif (lines := _pivot_lines(reading, blank, is_line)).any():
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
    """The many rows that lack nothing but their place, if places lead the table, once each and in order."""
    place, sample, blanks = reading.guess.readings[0], reading.table.sample, reading.body.blanks
    width = len(set(place.arguments.values()))
    lines = blank & (is_line | ~reading.body.says_total) & (blanks <= blanks.min() + width)
    leads = place.column == next(iter(sample), None) and len(sample) > len(place.arguments) + 1
    if not leads or blank[0] or lines.sum() < max(2, 0.2 * len(blank)):
        return np.zeros_like(lines)
    cells = reading.columns[place.column]
    keys = pc.utf8_lpad(cells.filter(matches(cells, r"[-\d.]+")), 12, "0")
    return lines & (len(keys) > 1 and bool(pc.all(pc.less(keys[:-1], keys[1:])).as_py()))
