"""Words that suggest a row's status or kind."""

import pyarrow.compute as pc

from drama_core._utils.arrays import Bools
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.tables.cells import Cells, matches, replace

_CANCELLED = (
    r"cancel\w*|cancl?d?|cncl\w*|cxl\w*|void\w*|annul[\wé]*|anulad[oa]|storn\w*|geannuleerd|deleted|trash\w*"
    r"|.*取消.*|キャンセル"
)
_REFUNDED = r"refund\w*|return(?:ed|s)?|chargebacks?|reversed|reversal|erstattet|rembours\S*|reembols\w*"
_UNPAID = r"fail(?:ed|ure)|declined|denied|rejected|expired|abandoned|draft|(?:suspected )?fraud\w*"
_STILL_LIVE = r"not?|non|partial\w*|part|request\w*|eligible"
_SALE = r"(?:order|sale|purchase|invoice|charge|shipment|payment|product|(?:line.?)?item)s?(?:.payment)?"
# What a line of an order may be called, in full, when it is not goods.
NO_GOODS = (
    r"(?:\w+ ){0,2}(?:fees?|surcharge|tax|e?gift ?(?:card|certificate|voucher)s?)|tips?|donation|discount"
    r"|(?:shipping|delivery|freight|postage)(?: charges?| costs?| label)?|digital|virtual|download(?:able)?"
)
ENTRY = (
    r"hold|release|adjustment|transfer|payout|fees?|credit (?:note|memo)|dispute|claim|reserve"
    rf"|^(?:{NO_GOODS})$"
)
# Headings over a yes or a no.
SHIPS = r"(?:requires?|needs?) ship\w*|shipping required|shippable|(?:is |^)physical$"
NEVER_SHIPS = r"(?:is |^)(?:virtual|digital|downloadable)$"
LIVE = (
    r"paid|unpaid|ship\w*|deliver\w*|complet\w*|fulfil\w*|unfulfil\w*|pending|process\w*|open|closed|new"
    r"|confirmed|approved|dispatched|invoiced|success\w*|active"
)
NO = r"no?|f|false?|0+(?:[.,]0+)?|nein|non|nee|n[ãa]o|fals[oc]h?|faux|not .*"
YES = r"y|yes|t|true|1(?:\.0)?"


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
