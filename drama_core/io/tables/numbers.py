"""Numbers as people write them: 1,234.5 and 1.234,5 and $ 1 234 and (12) and 3 pcs."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from drama_core._utils.arrays import Floats
from drama_core.io.questions import ask
from drama_core.io.tables.cells import Cells, floats, matches, replace

# Ł is the byte of £ in the code page that a file with no other accent is taken for.
_CURRENCY = r"(?:[a-z]{1,2}\$|\p{Sc}|ł|\b(?:usd|eur|gbp|chf|cad|aud|jpy|inr|kr|zł)|[円元원個个件개])"
# A lone k, m or b multiplies, so it must not be dropped like a unit.
_UNIT = r"\s*(?:%|[a-zà-ÿ][a-zà-ÿ]+\.?|[acdf-jln-z])$"
_MULTIPLIED = r".*\d\s*(?:bn|mn|mio|mln|mil|thousand|million|billion)\.?"
_POINT = r"[-+]?(?:\d*\.?\d*(?:e[-+]?\d+)?|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?)"
_COMMA = r"[-+]?(?:\d*,?\d*(?:e[-+]?\d+)?|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?)"
_MARKS = {".": "Decimal point: 1,234.5", ",": "Decimal comma: 1.234,5"}
_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"


class Numbers(NamedTuple):
    values: Floats
    note: str | None = None


def signed(cells: Cells) -> Cells:
    """(12) and 12- become -12."""
    return replace(replace(cells, r"^\((.*)\)$", r"-\1"), r"^([\d.,]+)-$", r"-\1")


def bare(cells: Cells) -> Cells:
    """Only the sign, digits and separators of each number."""
    cells = pc.if_else(matches(cells, _MULTIPLIED), "", cells)
    cells = replace(replace(cells, rf"\s*{_CURRENCY}\s*", ""), _UNIT, "")
    return replace(signed(cells), r"[ '’](\d{3})", r"\1")


def decimal_mark(cells: Cells) -> str | None:
    """The mark that most of the unambiguous numbers use."""
    cells = bare(cells)
    point, comma = matches(cells, _POINT), matches(cells, _COMMA)
    lead = int((point & ~comma).sum()) - int((comma & ~point).sum())
    return None if lead == 0 else "." if lead > 0 else ","


def read_numbers(
    cells: Cells, name: str, decimal: str | None, hint: str | None, separator: str | None, counts: bool
) -> Numbers:
    """NaN where a cell is no number.

    Only the likes of 1,234 can be read two ways. They follow `decimal` if given, then the rest of
    the column, then `hint` from other columns, then custom; the last two are noted.
    """
    if matches(cells, r"\d*").all():
        return Numbers(floats(cells))
    cells = bare(cells)
    either, note = matches(cells, _EITHER), None
    mark = decimal or (decimal_mark(cells) if either.any() else ".")
    if mark is None:
        example = cells.filter(either)[0].as_py()
        # Semicolons go with decimal commas, but a count is more likely 1234 than 1.234.
        continental = separator == ";" or (separator is None and counts)
        mark = hint or ("," if continental and ("." in example) == counts else ".")
        if mark not in example or mark == "," or counts:
            meaning = "a decimal" if mark in example else "a thousands"
            marks = sorted(_MARKS, key=lambda each: each != mark)
            note = ask(
                f"In “{name}”, {example} can be read two ways. It was read with {meaning} separator.",
                {_MARKS[each]: {"decimal": each} for each in marks},
                [name],
            )
    as_point = floats(pc.if_else(matches(cells, _POINT), replace(cells, ",", ""), ""))
    as_comma = floats(pc.if_else(matches(cells, _COMMA), replace(replace(cells, r"\.", ""), ",", "."), ""))
    first, second = (as_point, as_comma) if mark == "." else (as_comma, as_point)
    return Numbers(np.where(np.isnan(first), second, first), note)
