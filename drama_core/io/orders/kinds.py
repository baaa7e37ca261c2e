"""The kinds of row that are no demand: void orders, fees, and things that never ship."""

import numpy as np
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools
from drama_core._utils.errors import Doubt
from drama_core._utils.text import count
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.orders.reading import Reading
from drama_core.io.roles import quoted
from drama_core.io.tables.cells import MISSING, Cells, matches, replace
from drama_core.io.vocabulary import KIND

USUAL_VOID_SHARE = 0.3
_CANCELLED = (
    r"cancel\w*|cancl?d?|cncl\w*|cxl\w*|void\w*|annul[\wé]*|anulad[oa]|storn\w*|geannuleerd|deleted|trash\w*"
    r"|.*取消.*|キャンセル"
)
_REFUNDED = r"refund\w*|return(?:ed|s)?|chargebacks?|reversed|reversal|erstattet|rembours\S*|reembols\w*"
_UNPAID = r"fail(?:ed|ure)|declined|denied|rejected|expired|abandoned|draft|(?:suspected )?fraud\w*"
_STILL_LIVE = r"not?|non|partial\w*|part|request\w*|eligible"
_SALE = r"(?:order|sale|purchase|invoice|charge|shipment|payment|product|(?:line.?)?item)s?(?:.payment)?"
# What a line of an order may be called, in full, when it is not goods.
_NO_GOODS = (
    r"(?:\w+ ){0,2}(?:fees?|surcharge|tax)|(?:shipping|delivery|freight|postage)(?: charges?| costs?| label)?"
    r"|tips?|donation|discount|(?:e-?)?gift ?card|digital|virtual|download(?:able)?"
)
ENTRY = (
    r"hold|release|adjustment|transfer|payout|fees?|credit (?:note|memo)|dispute|claim|reserve"
    rf"|^(?:{_NO_GOODS})$"
)
# Headings over a yes or a no.
SHIPS = r"(?:requires?|needs?) ship\w*|shipping required|shippable|(?:is |^)physical$"
NEVER_SHIPS = r"(?:is |^)(?:virtual|digital|downloadable)$"
LIVE = (
    r"paid|unpaid|ship\w*|deliver\w*|complet\w*|fulfil\w*|unfulfil\w*|pending|process\w*|open|closed|new"
    r"|confirmed|approved|dispatched|invoiced|success\w*|active"
)
_NO = r"no?|f|false?|0+(?:[.,]0+)?|nein|non|nee|n[ãa]o|fals[oc]h?|faux|not .*"
_YES = r"y|yes|t|true|1(?:\.0)?"


def saying(cells: Cells, words: str) -> Bools:
    """The cells with one of the words. Each distinct cell is looked at once."""
    coded = cells.dictionary_encode()
    spaced = replace(
        pc.replace_substring_regex(coded.dictionary, "([a-z])([A-Z])", r"\1 \2"), r"[\s_:/-]+", " "
    )
    return matches(spaced, rf"(?:.* )?(?:{words})(?:[ (,].*)?")[coded.indices.to_numpy()]


def names_sales(cells: Cells) -> bool:
    return bool(matches(pc.unique(cells), _SALE).any())


def is_void(cells: Cells) -> Bools:
    """Where a status says that the order fell through."""
    return saying(cells, f"{_CANCELLED}|{_REFUNDED}|{_UNPAID}") & ~saying(cells, _STILL_LIVE)


def is_void_flag(guess: Guess, name: str) -> bool:
    """Whether a column marks void orders by a date or a yes, as "Cancelled at" does."""
    plain = rf"(?:is |was |order |date )*(?!\w*(?:able|s)\b)(?:{_CANCELLED}|refund(?:ed)?)"
    return guess.says(name, rf"^{plain}(?: (?:at|on|date|time|flag|order|utc))*$")


def _void_rows(reading: Reading, name: str) -> tuple[Bools, bool]:
    """And whether the column itself shows what it means. A status written once covers its whole order."""
    cells = reading.columns[name]
    if not is_void_flag(reading.guess, name):
        void = is_void(cells)
        is_plain = names_sales(cells) or bool(saying(pc.unique(cells), LIVE).any())
        return void | (matches(cells, "") & void[reading.first_lines]), is_plain
    marked = ~matches(cells, f"{MISSING}|{_NO}|0000-00-00.*|nat")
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


def check_goods(reading: Reading, has_place: Bools) -> None:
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
        if guess.says(name, SHIPS):
            sure, ships = sure | matches(cells, _NO), ships | matches(cells, _YES)
        elif guess.says(name, NEVER_SHIPS):
            sure |= matches(cells, _YES)
        elif name in guess.kinds:
            worded, has_sales = saying(cells, ENTRY), names_sales(cells)
            is_unlike = _as_a_rule(cells, is_empty | ~has_place | reading.is_negative)
            sure |= worded & (is_unlike | (has_sales and guess.says(name, KIND)))
            sure |= is_empty & _as_a_rule(cells, is_empty)
            suspects[name] = worded & (has_sales or name in labels)
        elif (worded := saying(cells, f"^(?:{_NO_GOODS})$")).any():
            sure |= worded & _as_a_rule(cells, is_empty | ~has_place | reading.is_negative)
            suspects[name] = worded
    reason = "a fee, or something else with nothing to ship"
    fact = f"There is nothing to ship in {count((sure & kept).sum(), 'row')}."
    _leave_out(reading, "keep_unshipped", sure & kept, fact, reason)
    for name, worded in suspects.items():
        if (rows := worded & ~sure & ~ships & has_place & reading.ledger.kept).any():
            example = reading.columns[name].filter(rows)[0].as_py()
            fact = f"By “{name}”, {count(rows.sum(), 'row')} may have nothing to ship, such as “{example}”."
            reading.settle("keep_unshipped", rows, fact, reason, kept=True, columns=[name])


def _as_a_rule(cells: Cells, holds: Bools) -> Bools:
    """For each row, whether something holds for nearly all the rows with the same cell."""
    kind = cells.dictionary_encode().indices.to_numpy()
    return (np.bincount(kind, holds) >= 0.9 * np.bincount(kind))[kind]
