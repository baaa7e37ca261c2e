"""Tells total rows from data that merely has the word in it, such as a product called Total Gym."""

import numpy as np

from drama_core.arrays import Bools, Floats, Ints


def adds_up(amounts: Floats, labelled: Bools, groups: Ints) -> Bools:
    """The labelled rows that equal the sum of all other rows, of their group, or of the run beside them."""
    plain = np.where(labelled, 0.0, np.nan_to_num(amounts))
    running, marks = np.cumsum(plain), np.flatnonzero(labelled)
    before = np.diff(running[marks], prepend=0.0)
    after = np.diff(running[marks], append=running[-1])
    sums = [running[-1], np.bincount(groups, plain)[groups[marks]], before, after]
    agree = [np.isclose(amounts[marks], total, rtol=1e-6, atol=0.011) for total in sums]
    found = np.zeros(len(amounts), dtype=bool)
    # One match may be chance. Subtotals are systematic: most labelled rows add up in the same way.
    found[marks] = agree[0]
    for way in agree[1:]:
        if 2 * (way | agree[0]).sum() > len(marks):
            found[marks[way]] = True
    return found


def unlabelled_total(amounts: Floats, kept: Bools) -> Bools:
    """The last row, if it equals the sum of five or more rows above it."""
    found, rows = np.zeros(len(amounts), dtype=bool), np.flatnonzero(kept & ~np.isnan(amounts))
    if len(rows) > 5 and amounts[rows[-1]] > amounts[rows[:-1]].max():
        found[rows[-1]] = np.isclose(amounts[rows[-1]], amounts[rows[:-1]].sum(), rtol=1e-9)
    return found
