"""Judges what a reading came to, and asks about rows that may not be demand."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Floats, Ints
from drama_core._utils.errors import Doubt
from drama_core._utils.text import count, percent
from drama_core.io import vocabulary as words
from drama_core.io.orders.columns.guess import KEYWORDS
from drama_core.io.orders.reading import Reading, first_equal
from drama_core.io.tables.cells import matches, mentions
from drama_core.io.tables.cells import words as words_of
from drama_core.io.tables.dates import DAY
from drama_core.io.tables.layout import is_datum

USUAL_REPEATED_SHARE, SHORTEST_BLOCK = 0.01, 3
LEAP, HUGE_SHARE, MOST_HUGE = 50, 0.2, 20  # a huge quantity is so many times the next largest
FEW = 0.12  # of the rows
SHORTEST_DATE_GAP = 90 * DAY
MOST_HEADER_ROWS_TRIED = 200


def check_repeats(reading: Reading) -> None:
    """Equal lines may be different orders, unless they have an id or come again as a block."""
    _leave_out_overlap(reading)
    lines = reading.body.fingerprints
    first = first_equal(lines + 2 * lines[reading.source_row])  # a further line is told apart by its order
    repeated = (first != np.arange(len(first))) & reading.ledger.kept
    repeated &= reading.body.blanks < -1  # a line with one cell, such as a page's title, is no order
    if not repeated.any():
        return
    in_blocks = _in_blocks(first, repeated)
    is_suspect = _has_ids(reading) and (in_blocks.any() or repeated.mean() > USUAL_REPEATED_SHARE)
    rows = repeated if is_suspect or reading.options.keep.get("keep_repeats") is False else in_blocks
    fact = f"The file has {count(rows.sum(), 'row')} identical to an earlier row; check for a copy."
    reading.settle("keep_repeats", rows, fact, "a repeat of an earlier line", kept=True)


def _leave_out_overlap(reading: Reading) -> None:
    """Exports of overlapping periods. Other columns, such as a status, may have changed between them."""
    cells, parts = reading.cells, reading.body.parts
    if not reading.table.joined or "order" not in cells or "date" not in cells:
        return
    same = np.zeros(len(parts), dtype=np.int64)
    for column in (
        reading.columns[name] for name in {*reading.roles.values(), *reading.guess.readings[0].parts.values()}
    ):
        coded = column.dictionary_encode()
        same = pd.factorize(same * len(coded.dictionary) + coded.indices.to_numpy())[0]
    repeated = (parts > parts[first_equal(same)]) & ~matches(cells["order"], "")
    reading.ledger.leave_out(repeated, "the same line of the same order as in an earlier file")


def _in_blocks(first: Ints, repeated: Bools) -> Bools:
    """Repeats of several lines in a row. Lines that come up again and again are merely common."""
    is_rare = repeated & (np.bincount(first)[first] == 2)
    continues = np.append(False, is_rare[1:] & is_rare[:-1] & (np.diff(first) == 1))
    block = np.cumsum(~continues)
    if not (np.bincount(block) >= SHORTEST_BLOCK).any():
        return np.zeros(len(first), dtype=bool)
    # A copy also has lines that were equal by chance, so it runs from one such block to the next.
    offset = np.arange(len(first)) - first
    rows = np.flatnonzero(np.bincount(block)[block] >= SHORTEST_BLOCK)
    found = np.zeros(len(first), dtype=bool)
    for shift in np.unique(offset[rows])[:50]:
        agrees = np.append(np.zeros(shift, dtype=bool), first[shift:] == first[:-shift])
        run = np.cumsum(~agrees)
        found |= agrees & np.isin(run, run[rows[offset[rows] == shift]])
    return found & repeated


def _has_ids(reading: Reading) -> bool:
    sample = reading.table.sample
    names = reading.guess.named(words.LINE_ID)
    return "order" in reading.roles or any(
        len(pc.unique(sample[name])) > 0.4 * len(sample[name]) for name in names
    )


def check_second_header(reading: Reading) -> None:
    """A header that comes again in the same words is matched by them. One in other words cannot be."""
    unread = np.flatnonzero(np.isnan(reading.weight))[:MOST_HEADER_ROWS_TRIED]
    for row in unread.tolist():
        cells = [words_of(column[row].as_py()) for column in reading.cells.values()]
        if sum(mentions(cell, KEYWORDS) and not is_datum(cell) for cell in cells) > 1:
            text = (
                f"Row {reading.body.rows[row]:,} looks like a second header, with other names. The rows "
                "under it were read in the first header's order of columns. If theirs differs, give both "
                "headers the same names."
            )
            reading.notes.append(Doubt(text))
            return


def check_refunds(reading: Reading) -> None:
    if (rows := reading.is_negative & reading.ledger.kept).any():
        name = reading.roles["money"]
        fact = f"“{name}” is negative in {count(rows.sum(), 'row')}, as it is for a refund."
        reading.settle("keep_refunds", rows, fact, f"a refund, by “{name}”", kept=True, columns=[name])


def check_quantities(reading: Reading) -> None:
    weight, kept = reading.weight, reading.ledger.kept
    is_line = kept & (reading.source_row != np.arange(len(kept)))
    may_be_total = is_line & (weight > 2 * HUGE_SHARE * weight[kept].sum()) & (kept.sum() > 10)
    huge = _huge(weight, kept) | may_be_total
    if not huge.any():
        return
    part = weight[huge].sum() / weight[kept].sum()
    fact = (
        f"{'Nearly all' if part > 0.95 else percent(part)} of the demand is in {count(huge.sum(), 'row')}: "
        f"“{reading.roles['weight']}” reaches {weight[huge].max():,.10g}, where no other row "
        f"passes {weight[kept & ~huge].max():,.10g}. That may be a total, or a scanned barcode."
    )
    reading.settle("keep_outliers", huge, fact, "a quantity that dwarfs the rest", kept=True)


def _huge(weight: Floats, kept: Bools) -> Bools:
    """The few rows above a leap in size, if they hold much of the demand."""
    sizes = np.sort(weight[kept])[::-1]
    most = min(MOST_HUGE, len(sizes) // 8)
    leaps = np.flatnonzero(sizes[:most] > LEAP * sizes[1 : most + 1])
    if not len(leaps) or sizes[: leaps[-1] + 1].sum() < HUGE_SHARE * sizes.sum():
        return np.zeros(len(weight), dtype=bool)
    return kept & (weight >= sizes[leaps[-1]])


def stray_dates(seconds: Floats) -> Bools:
    """The few dates at either end that a long empty stretch parts from the rest."""
    dates = np.sort(seconds[~np.isnan(seconds)])
    if len(dates) < 5:
        return np.zeros(len(seconds), dtype=bool)
    few = max(1, int(FEW * len(dates)))
    span = dates[-1 - few] - dates[few]
    gaps = np.flatnonzero(np.diff(dates) > max(span / 2, SHORTEST_DATE_GAP))
    if ((gaps >= few) & (gaps < len(dates) - 1 - few)).sum() > 1:  # sparse throughout, as yearly figures are
        return np.zeros(len(seconds), dtype=bool)
    # Placeholders such as 1970-01-01 may be many, but they are all the same day.
    early = [
        gap
        for gap in gaps
        if gap < few or (dates[gap] == dates[0] and _is_decade_before_most(dates, int(gap)))
    ]
    late = [gap for gap in gaps if gap >= len(dates) - 1 - few]
    first = dates[max(early) + 1] if early else -np.inf
    last = dates[min(late)] if late else np.inf
    return (seconds < first) | (seconds > last)


def _is_decade_before_most(dates: Floats, gap: int) -> bool:
    return gap < len(dates) / 2 and dates[gap + 1] - dates[gap] > 10 * 365 * DAY
