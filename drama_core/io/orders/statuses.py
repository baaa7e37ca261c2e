"""Rows that are no demand: cancelled and refunded orders, and a statement's other entries."""

import numpy as np
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Ints
from drama_core.io.orders.fill_down import first_lines
from drama_core.io.tables.cells import MISSING, Cells, matches, mentions, replace

_CANCELLED = (
    r"cancel\w*|cancl?d?|cncl\w*|cxl\w*|void\w*|annul[\wé]*|anulad[oa]|storn\w*|geannuleerd|deleted|trash\w*"
    r"|.*取消.*|キャンセル"
)
_REFUNDED = r"refund\w*|return(?:ed|s)?|chargebacks?|reversed|reversal|erstattet|rembours\S*|reembols\w*"
_UNPAID = r"fail(?:ed|ure)|declined|denied|rejected|expired|abandoned|draft|(?:suspected )?fraud\w*"
_OTHER_ENTRY = r"hold|release|adjustment|transfer|payout|fees?|credit (?:note|memo)|dispute|claim|reserve"
_STILL_LIVE = r"not?|non|partial\w*|part|request\w*|eligible"
SALE = r"(?:order|sale|purchase|invoice|charge|shipment|payment)s?(?: payment)?"
LIVE = (
    r"paid|unpaid|ship\w*|deliver\w*|complet\w*|fulfil\w*|unfulfil\w*|pending|process\w*|open|closed|new"
    r"|confirmed|approved|dispatched|invoiced|success\w*|active"
)
_NO = rf"{MISSING}|no?|false?|0+(?:[.,]0+)?|0000-00-00.*|nat|nein|non|nee|n[ãa]o|fals[oc]h?|faux|not .*"


def saying(cells: Cells, words: str) -> Bools:
    """The cells with one of the words. Each distinct cell is looked at once."""
    coded = cells.dictionary_encode()
    spaced = replace(
        pc.replace_substring_regex(coded.dictionary, "([a-z])([A-Z])", r"\1 \2"), r"[\s_:/-]+", " "
    )
    return matches(spaced, rf"(?:.* )?(?:{words})(?:[ (,].*)?")[coded.indices.to_numpy()]


def is_void(cells: Cells) -> Bools:
    """Where a status says that the order fell through."""
    return saying(cells, f"{_CANCELLED}|{_REFUNDED}|{_UNPAID}") & ~saying(cells, _STILL_LIVE)


def is_flag(heading: str) -> bool:
    """Whether a column marks void orders by a date or a yes, as "Cancelled at" does."""
    plain = rf"(?:is |was |order |date )*(?!\w*(?:able|s)\b)(?:{_CANCELLED}|refund(?:ed)?)"
    return mentions(heading, rf"^{plain}(?: (?:at|on|date|time|flag|order|utc))*$")


def void_rows(cells: Cells, heading: str, orders: Cells | None, source_row: Ints) -> Bools:
    """`source_row` is the row that holds each row's place. A status written once covers its whole order."""
    if is_flag(heading):
        marked = ~matches(cells, _NO)
        is_deadline = marked.mean() > 0.9 and matches(cells, r".*\d.*\d.*").any()
        is_amount = matches(cells, r"\D{0,2}(?:\d+[.,]\d+|[2-9]|\d{2,4})")[marked].any()
        if is_deadline or is_amount:  # "Cancel date" can be the last day to ship; a refund can be partial
            return np.zeros(len(cells), dtype=bool)
        return marked | marked[source_row]
    void = is_void(cells)
    if saying(cells, f"^{SALE}$").mean() > 0.3:
        void |= saying(cells, _OTHER_ENTRY)
    return void if orders is None else void | (matches(cells, "") & void[first_lines(orders)])
