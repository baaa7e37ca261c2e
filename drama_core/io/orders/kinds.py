"""The kinds of row that are no demand: void orders, fees, and things that never ship."""

import numpy as np
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Ints
from drama_core._utils.errors import Doubt
from drama_core._utils.text import count
from drama_core.io.orders.columns import kind_words as words
from drama_core.io.orders.columns.kind_words import is_void, is_void_flag, names_sales, saying
from drama_core.io.orders.reading import Reading
from drama_core.io.roles import quoted
from drama_core.io.tables.cells import MISSING, Cells, matches
from drama_core.io.vocabulary import KIND

USUAL_VOID_SHARE = 0.3
RIDING_SHARE, FEWEST_RIDES = 0.8, 5  # of the orders


def _void_rows(reading: Reading, name: str) -> tuple[Bools, bool]:
    """And whether the column itself shows what it means. A status written once covers its whole order."""
    cells = reading.columns[name]
    if not is_void_flag(reading.guess, name):
        void = is_void(cells)
        is_plain = names_sales(cells) or bool(saying(pc.unique(cells), words.LIVE).any())
        return void | (matches(cells, "") & void[reading.first_lines]), is_plain
    marked = ~matches(cells, f"{MISSING}|{words.NO}|0000-00-00.*|nat")
    has_dates = matches(cells, r".*\d.*\d.*").any()
    is_amount = matches(cells, r"\D{0,2}(?:\d+[.,]\d+|[2-9]|\d{2,4})")[marked].any()
    if is_amount or (has_dates and marked.mean() > 0.9):  # a partial refund, or the last day to ship
        marked[:] = False
    return marked | marked[reading.source_row], not has_dates


def check_statuses(reading: Reading) -> None:
    kept = reading.ledger.kept
    found = {name: _void_rows(reading, name) for name in reading.guess.statuses}
    found = {name: (rows & kept, is_plain) for name, (rows, is_plain) in found.items() if (rows & kept).any()}
    if not found:
        return
    void = np.any([rows for rows, _ in found.values()], axis=0)
    is_sure = void.mean() <= USUAL_VOID_SHARE or all(is_plain for _, is_plain in found.values())
    fact = f"By {quoted(found)}, {void.sum():,} of {count(len(void), 'row')} are cancelled or refunded."
    reason = f"cancelled or refunded, by {quoted(found)}"
    if is_sure or void.sum() == kept.sum():
        _leave_out(reading, "keep_cancelled", void, fact, reason)
    else:
        reading.settle("keep_cancelled", void, fact, reason, kept=False, columns=list(found))


def _leave_out(reading: Reading, option: str, rows: Bools, fact: str, reason: str) -> None:
    """Unasked, unless no row would be left."""
    if reading.options.keep.get(option) is not None:
        reading.settle(option, rows, fact, reason, kept=False)
    elif rows.any() and rows.sum() == reading.ledger.kept.sum():
        reading.notes.append(Doubt(f"{fact} They were counted, since there are no others."))
    else:
        reading.ledger.leave_out(rows, reason)


def check_goods(reading: Reading, places: Ints, has_place: Bools) -> None:
    """Leaves out the rows that the file shows to have nothing to ship, and asks about those that sound so."""
    guess, kept = reading.guess, reading.ledger.kept
    lacks = [matches(reading.cells[role], MISSING) for role in ("weight", "product") if role in guess.roles]
    is_empty = lacks[0] if lacks and (~lacks[0] & has_place).any() else np.zeros(len(kept), dtype=bool)
    has_own_place = has_place & (reading.source_row == np.arange(len(kept)))
    sure = np.all([is_empty, *lacks, ~has_own_place], axis=0)
    ships, suspects = np.zeros(len(kept), dtype=bool), {}
    labels = [guess.roles[role] for role in ("product", "category") if role in guess.roles]
    for name in dict.fromkeys([*guess.kinds, *labels]):
        cells = reading.columns[name]
        if guess.says(name, words.SHIPS):
            sure, ships = sure | matches(cells, words.NO), ships | matches(cells, words.YES)
        elif guess.says(name, words.NEVER_SHIPS):
            sure |= matches(cells, words.YES)
        elif name in guess.kinds:
            worded, has_sales = saying(cells, words.ENTRY), names_sales(cells)
            is_unlike = _as_a_rule(cells, is_empty | ~has_place | reading.is_negative)
            sure |= worded & (is_unlike | (has_sales and guess.says(name, KIND)))
            sure |= is_empty & _as_a_rule(cells, is_empty)
            suspects[name] = worded & (has_sales or name in labels)
        else:
            worded = saying(cells, rf"^\PL*(?:{words.NO_GOODS})\PL*$")  # a gift card may name its value
            rides = _riders(reading, cells, places) & ~ships if name == labels[0] else False
            if worded.any():
                sure |= worded & (rides | _as_a_rule(cells, is_empty | ~has_place | reading.is_negative))
            suspects[name] = worded | rides
    reason = "a fee, or something else with nothing to ship"
    fact = f"There is nothing to ship in {count((sure & kept).sum(), 'row')}."
    _leave_out(reading, "keep_unshipped", sure & kept, fact, reason)
    for name, worded in suspects.items():
        if (rows := worded & ~sure & ~ships & has_place & reading.ledger.kept).any():
            example = reading.columns[name].filter(rows)[0].as_py()
            fact = f"By “{name}”, {count(rows.sum(), 'row')} may have nothing to ship, such as “{example}”."
            reading.settle("keep_unshipped", rows, fact, reason, kept=True, columns=[name])


def _riders(reading: Reading, cells: Cells, places: Ints) -> Bools:
    """Lines that nearly every order has, once and for one unit, while its other lines vary."""
    kept, orders = reading.ledger.kept, reading.first_lines
    kind = cells.dictionary_encode().indices.to_numpy()
    if not reading.roles.keys() & {"order", "date"}:
        return np.zeros_like(kept)
    if "order" not in reading.roles:
        days = reading.cells["date"].dictionary_encode().indices.to_numpy()
        orders = np.cumsum(np.diff(places * len(days) + days, prepend=-1) != 0)
    n_orders, lines = np.count_nonzero(np.bincount(orders, kept)), np.bincount(kind, kept)
    is_common = (lines >= max(RIDING_SHARE * n_orders, FEWEST_RIDES)) & (lines <= n_orders)
    rides = kept & (is_common & (np.bincount(kind, kept & (reading.weight != 1)) == 0))[kind]
    if not rides.any() or not (others := kept & ~rides).any():
        return np.zeros_like(rides)
    vary = np.ptp(kind[others]) > 0 or np.ptp(reading.weight[others]) > 0
    is_beside_goods = _as_a_rule(cells, np.isin(orders, orders[others]))
    return rides & vary & is_beside_goods & (len(np.unique(orders[rides])) >= RIDING_SHARE * n_orders)


def _as_a_rule(cells: Cells, holds: Bools) -> Bools:
    """For each row, whether something holds for nearly all the rows with the same cell."""
    kind = cells.dictionary_encode().indices.to_numpy()
    return (np.bincount(kind, holds) >= 0.9 * np.bincount(kind))[kind]
