"""Tells total rows from data that merely has the word in it, such as a product called Total Gym."""

import numpy as np

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core.io.orders.fill_down import first_lines
from drama_core.io.tables.cells import Cells, matches


def adds_up(amounts: Floats, labelled: Bools, groups: Ints) -> Bools:
    """The labelled rows that equal the sum of all other rows, of their group, or of the run beside them."""
    plain = np.where(labelled, 0.0, np.nan_to_num(amounts))
    running = np.cumsum(plain)
    marks = np.flatnonzero(labelled)
    before = np.diff(running[marks], prepend=0.0)
    after = np.diff(running[marks], append=running[-1])
    sums = [running[-1], np.bincount(groups, plain)[groups[marks]], before, after]
    # Published tables round each figure, so several subtotals may each be a little off.
    slack = 0.05 if len(marks) > 1 else 1e-6
    agree = [
        np.isclose(amounts[marks], total, rtol=slack if way else 1e-6, atol=0.011)
        for way, total in enumerate(sums)
    ]
    found = np.zeros(len(amounts), dtype=bool)
    # One match may be chance. Subtotals are systematic: most labelled rows add up in the same way.
    found[marks] = agree[0]
    for way in agree[1:]:
        if 2 * (way | agree[0]).sum() > len(marks):
            found[marks[way]] = True
    return found


def unlabelled_total(amounts: Floats, kept: Bools) -> Bools:
    """The last row, if it equals the sum of five or more rows above it."""
    found = np.zeros(len(amounts), dtype=bool)
    rows = np.flatnonzero(kept & ~np.isnan(amounts))
    if len(rows) > 5 and amounts[rows[-1]] > amounts[rows[:-1]].max():
        found[rows[-1]] = np.isclose(amounts[rows[-1]], amounts[rows[:-1]].sum(), rtol=1e-9)
    return found


def closing_rows(labelled: Bools) -> Bools:
    """Labelled rows that stand together at the end, below rows that are not: sum, average and the like."""
    closing = np.logical_and.accumulate(labelled[::-1])[::-1]
    return closing & (closing.sum() == labelled.sum() < len(labelled))


def order_summaries(
    orders: Cells, products: Cells | None, quantity: Floats | None, source_row: Ints
) -> Bools:
    """Rows that stand for a whole order whose lines are listed too.

    Such a row is the order's only one without a product, and it holds the lines' quantity or their
    address. With no product column, every order of several rows must open with the sum of the rest.
    """
    order = first_lines(orders)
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


def unlabelled_subtotals(amounts: Floats, groups: Ints, placed: Bools, blanks: Ints) -> Bools:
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
