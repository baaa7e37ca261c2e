"""Tells total rows from data that merely has the word in it, such as a product called Total Gym."""

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.errors import Doubt
from drama_core.io.orders.reading import Reading
from drama_core.io.tables.cells import matches

TOTAL = "a total or subtotal"


def leave_out_totals(reading: Reading, places: Ints, has_place: Bools) -> None:
    """A word suggests a total. It is one if it has no place of its own, or is the sum of other rows."""
    body, ledger, weight = reading.body, reading.ledger, reading.weight
    labelled, has_weight = body.says_total, "weight" in reading.roles
    is_sparse = body.blanks > np.median(body.blanks)
    # Where ordinary rows have the word too, one that merely could not be placed is a loss, and no total.
    is_common = (labelled & has_place).any() or labelled.mean() > 0.5
    ledger.leave_out(labelled & ~has_place & (is_sparse | ~is_common), TOTAL)
    is_note = (body.blanks == -1) & (np.median(body.blanks) < -1) & ~has_place
    if has_weight:
        sums = [np.nansum(weight[has_place & ~labelled]), np.nansum(weight[has_place]), np.nansum(weight) / 2]
        is_sum = np.any([np.isclose(weight, each) for each in sums], axis=0)
        is_sum[1:-1] &= (labelled | is_sparse)[1:-1]  # a full row among the others is a sum only by chance
        is_sum &= labelled | ~_is_an_order(reading)
        ledger.leave_out((is_sum & ~has_place) | (labelled & is_sparse & np.isnan(weight)), TOTAL)
        is_note &= np.isnan(weight)
    ledger.leave_out(closing_rows(is_note), "a note under the table")
    if (labelled & has_place).any():
        _leave_out_placed_totals(reading, places, has_place)
    elif has_weight:
        ledger.leave_out(_unlabelled_subtotals(weight, places, has_place & ledger.kept, body.blanks), TOTAL)


def _is_an_order(reading: Reading) -> Bools:
    """The rows with an order number or a date of their own, which “24 orders” is not."""
    is_order = np.zeros(len(reading.weight), dtype=bool)
    for role in {"order", "date"} & reading.cells.keys():
        is_order |= matches(reading.cells[role], r"\S*\d\S*|.*\d{4}.*")
    return is_order


def _leave_out_placed_totals(reading: Reading, places: Ints, has_place: Bools) -> None:
    labelled, cells, first = reading.body.says_total, reading.cells, reading.first_lines
    if "order" in cells and reading.guess.has_order_numbers:  # the only row of an order sums nothing
        labelled = labelled & ((np.bincount(first)[first] > 1) | ~matches(cells["order"], r".*\d.*"))
    if heads := [matches(cells[role], "") for role in ("order", "date") if role in cells]:
        is_headless = np.all(heads, axis=0)
        if "weight" not in cells and not (is_headless & ~labelled).any():
            reading.ledger.leave_out(labelled & is_headless, TOTAL)
    if (amounts := reading.amounts) is not None:
        amounts = np.where(has_place, amounts, np.nan)
        reading.ledger.leave_out(adds_up(amounts, labelled, places), TOTAL)
        _doubt_last_row(reading, amounts, labelled)


def _doubt_last_row(reading: Reading, amounts: Floats, labelled: Bools) -> None:
    if labelled[-1] and reading.ledger.kept[-1] and amounts[-1] > np.nansum(amounts[:-1]) > 0:
        text = "The last row has a word like “total”, but its amount is not a sum of other rows. It was kept."
        reading.notes.append(Doubt(text))


def leave_out_summary_values(reading: Reading, values: Floats) -> None:
    """Among plain values: sums, and closing rows that are the average, the largest and the like."""
    labelled, ledger = reading.body.says_total, reading.ledger
    groups = np.zeros(len(values), dtype=np.int64)
    is_summary = adds_up(values, labelled, groups) | np.isnan(values)
    if "weight" in reading.roles:
        is_summary |= adds_up(reading.weight, labelled, groups)
    closing = closing_rows(labelled)
    if closing.any() and len(rest := values[~closing & ~np.isnan(values)]) > 1:
        figures = [rest.sum(), rest.mean(), np.median(rest), rest.min(), rest.max(), len(rest)]
        figures += [rest.std(), rest.std(ddof=1), rest.sum() / 2]  # the last is a total beside subtotals
        is_summary[closing] |= np.isclose(values[closing, None], figures, rtol=0.005, atol=0.051).any(axis=1)
    ledger.leave_out(labelled & is_summary, TOTAL)
    rows = np.flatnonzero(ledger.kept & ~np.isnan(values))
    if len(rows) > 5 and values[rows[-1]] > values[rows[:-1]].max():  # a sum with no label
        is_sum = np.isclose(values[rows[-1]], values[rows[:-1]].sum(), rtol=1e-9)
        ledger.leave_out((np.arange(len(values)) == rows[-1]) & is_sum, TOTAL)
    _doubt_last_row(reading, values, labelled)


def adds_up(amounts: Floats, labelled: Bools, groups: Ints) -> Bools:
    """The labelled rows that equal the sum of all other rows, of their group, or of its run beside them."""
    plain = np.where(labelled, 0.0, np.nan_to_num(amounts))
    running = np.cumsum(plain)
    marks = np.flatnonzero(labelled)
    before = np.where(groups[marks - 1] == groups[marks], np.diff(running[marks], prepend=0.0), np.nan)
    after = np.diff(running[marks], append=running[-1])
    after[np.roll(groups, -1)[marks] != groups[marks]] = np.nan
    # Published tables round each figure, so several subtotals may each be a little off.
    slack = 0.05 if len(marks) > 1 else 1e-6
    is_new = ~np.isin(amounts[marks], plain)  # an amount that plain rows have too is a sum only by chance
    is_total = np.isclose(amounts[marks], running[-1], rtol=1e-6, atol=0.011) & is_new
    found = np.zeros(len(amounts), dtype=bool)
    found[marks] = is_total
    for sums in (np.bincount(groups, plain)[groups[marks]], before, after):
        agrees = np.isclose(amounts[marks], sums, rtol=slack, atol=0.011)
        # Subtotals are systematic: most labelled rows add up in the same way.
        if 2 * (agrees | is_total).sum() > len(marks) and (agrees & is_new).any():
            found[marks[agrees]] = True
    return found


def sums_above(amounts: Floats, candidates: Bools, all_or_none: bool = False) -> Bools:
    """The candidates that equal the sum of the other rows since the top, or since an earlier such sum."""
    found, running = np.zeros(len(amounts), dtype=bool), np.nancumsum(amounts)
    starts, in_sums = {0.0}, 0.0
    for row in np.flatnonzero(candidates & (amounts > 0)):
        above = running[row] - amounts[row] - in_sums
        if round(above - amounts[row], 4) in starts:
            found[row] = True
            in_sums += amounts[row]
            starts.add(round(above, 4))
        elif all_or_none:
            return np.zeros_like(found)
    return found


def headless_sums(amounts: Floats, headless: Bools) -> Bools:
    """Sums under any label. A further line may be one by chance, so they must be large, or be the rule."""
    is_large = amounts > np.nanmax(amounts[~headless], initial=0)
    found = sums_above(amounts, headless & is_large & (np.arange(len(amounts)) > 2))
    for rows in (headless, headless & ~np.append(headless[1:], False)):
        sums = sums_above(amounts, rows, all_or_none=True)
        if sums.any() and not np.isin(amounts[sums], amounts[~sums]).all():
            return found | sums
    return found


def closing_rows(labelled: Bools) -> Bools:
    """Labelled rows that stand together at the end, below rows that are not: sum, average and the like."""
    closing = np.logical_and.accumulate(labelled[::-1])[::-1]
    return closing & (closing.sum() == labelled.sum() < len(labelled))


def order_summaries(reading: Reading) -> Bools:
    """Rows that stand for a whole order whose lines are listed too.

    Such a row is the order's only one without a product, and it holds the lines' quantity or their
    address. With no product column, every order of several rows must open with the sum of the rest.
    """
    order, source_row, products = reading.first_lines, reading.source_row, reading.cells.get("product")
    quantity = reading.weight if "weight" in reading.roles else None
    rows = np.arange(len(order))
    size = np.bincount(order)[order]
    gives_address = np.isin(rows, source_row[source_row != rows])
    is_sum = gives_address
    if quantity is not None:
        known = np.nan_to_num(quantity)
        is_sum = (known > 0) & np.isclose(2 * known, np.bincount(order, known)[order])
    if products is not None:
        unnamed = matches(products, "|-+|n/?a|null")
        is_only_one = unnamed & (np.bincount(order, unnamed)[order] == 1)
        return is_only_one & is_sum & ((size > 2) | gives_address)
    opening = (order == rows) & (size > 1)
    is_habit = quantity is not None and is_sum[opening].all() and (size[opening] > 2).sum() >= 2
    return opening & is_habit


def _unlabelled_subtotals(amounts: Floats, groups: Ints, placed: Bools, blanks: Ints) -> Bools:
    """Rows that equal the sum of their place's other rows, where nearly every place has one.

    Chance does that too (1, 1, 2), so the row must have an extra blank cell, or the places be many.
    """
    known = np.where(placed, np.nan_to_num(amounts), 0.0)
    sizes = np.bincount(groups, placed)
    halves = placed & (known > 0) & np.isclose(2 * known, np.bincount(groups, known)[groups])
    if not halves.any():
        return halves
    sparse = halves & (blanks > (np.bincount(groups, blanks * placed) / np.maximum(sizes, 1))[groups])
    large = (sizes >= 3).sum()
    for found, least in ((sparse, 1), (halves, 10)):
        rows = np.flatnonzero(found)
        rows = rows[np.unique(groups[rows], return_index=True)[1]]
        if (sizes[groups[rows]] >= 3).sum() >= max(least, 0.9 * large):
            return np.isin(np.arange(len(amounts)), rows)
    return np.zeros(len(amounts), dtype=bool)
