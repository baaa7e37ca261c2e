"""ZIP codes as they turn up in files, and telling them from other countries' postal codes."""

from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Ints
from drama_core._utils.errors import InputError
from drama_core._utils.text import count
from drama_core.io.orders.ledger import Ledger
from drama_core.io.places.zip_table import zip_table
from drama_core.io.tables.cells import MISSING, Cells, floats, matches, replace, share

PREFIX = r"(?:zcta5?|zip(?:\s?code)?|\w*us|usa)[\s:_-]*"
UNITED_STATES = (
    r"u\.?\s?s\.?\s?(a\.?)?( ?[-(].*)?|840|_?united ?states.*|[美米]国|america"
    r"|estados unidos|[ée]tats-unis|vereinigte staaten"
    r"|pr|pri|puerto rico|gu|guam|vi|(u\.?s\.? )?virgin islands|as|american samoa|mp|northern mariana.*"
)
_PLACEHOLDERS = [*range(0, 100_000, 11_111), 12_345, 54_321, 98_765, 1_234]
REMEDY = "Say which country they are in, or give cities or latitude and longitude instead."


@cache
def _rows_by_code() -> Ints:
    rows = np.full(100_001, -1)  # the extra entry answers for the code -1
    rows[zip_table().index.astype(int)] = np.arange(len(zip_table()))
    return rows


def zip_table_rows(numbers: Ints) -> Ints:
    """Each code's position in the ZIP table; -1 if it does not exist."""
    return _rows_by_code()[numbers]


def zip_numbers(cells: Cells) -> Ints:
    """Five-digit ZIP codes as numbers; -1 where a cell cannot be one."""
    if matches(cells, r"\d{3,5}").all():
        return floats(cells).astype(np.int64)
    cells = replace(cells, rf"^(?:{PREFIX}|[a-z]{{2}}[ ,]+)", "")
    cells = replace(replace(cells, r"^(\d+)[.,]0{1,2}$", r"\1"), r"^(\d{1,2})[,.](\d{3})(?:\.0+)?$", r"\1\2")
    cells = replace(cells, r"^(?:(\d{4,5})(?:\s*[-+ ]\s*\d{4}|-)|(\d{3,5})\d{4})$", r"\1\2")
    numbers = floats(pc.if_else(matches(cells, r"\d{3,5}|0+|\d\.\d+e\+?0*[234]"), cells, ""))
    return np.where(np.abs(numbers - np.round(numbers)) < 1e-6, np.round(numbers), -1).astype(np.int64)


def known_share(cells: Cells) -> float:
    """Of the cells that hold anything, the share that are US ZIP codes."""
    present = ~matches(cells, MISSING)
    return float((zip_table_rows(zip_numbers(cells)) >= 0)[present].mean()) if present.any() else 0.0


def check_zips(cells: Cells, numbers: Ints, name: str, ledger: Ledger, state: Cells | None) -> list[str]:
    """Returns notes on the codes that were repaired. Rows with no usable code go to the ledger."""
    table = zip_table()
    rows = zip_table_rows(numbers)
    ledger.lose(matches(cells, MISSING), "no ZIP code")
    lived_in = (rows >= 0) & (table["population"].to_numpy()[rows] > 0)
    ledger.lose(np.isin(numbers, _PLACEHOLDERS) & ~lived_in, "a placeholder ZIP code such as 00000 or 12345")

    elsewhere = _other_state(state, rows)
    _refuse_foreign(
        cells, name, ledger.kept & matches(cells, r".*\d.*") & ~matches(cells, ".{15,}"), rows, elsewhere
    )
    ledger.lose(numbers < 0, "not a US ZIP code (a foreign postal code, a note or a typing slip)")
    ledger.lose(rows < 0, "a ZIP code that does not exist")
    ledger.lose(np.isnan(table["lat"].to_numpy()[rows]), "a military or other ZIP code with no fixed place")
    if state is not None:
        foreign = matches(state, "[a-z]{2,3}") & ~matches(
            state, "|".join([MISSING, *table["state"].dropna().unique()])
        )
        ledger.lose(foreign & elsewhere, "a state or province outside the US")

    notes, kept = [], ledger.kept
    if short := int((kept & (numbers < 10_000) & matches(cells, r"[1-9]\d{2,3}(\.0+|[- ]?\d{4})?")).sum()):
        notes.append(f"Restored the leading zeros of the ZIP code in {count(short, 'row')}.")
    if extended := int((kept & matches(cells, r"\d{3,5}\s*[-+ ]?\s*\d{4}")).sum()):
        notes.append(f"Shortened ZIP+4 to five digits in {count(extended, 'row')}.")
    if misfiled := int((kept & elsewhere).sum()):
        notes.append(
            f"In {count(misfiled, 'row')} the state does not match the ZIP code; the ZIP code was believed."
        )
    return notes


def _other_state(state: Cells | None, rows: Ints) -> Bools:
    """Where a column of state abbreviations disagrees with the ZIP code."""
    if state is None or share(state, "[a-z]{2}") < 0.8:
        return np.zeros(len(rows), dtype=bool)
    expected = pa.array(zip_table()["state"].fillna("").tolist(), pa.string()).take(np.maximum(rows, 0))
    return matches(state, "[a-z]{2,3}") & (rows >= 0) & np.array(pc.not_equal(pc.utf8_upper(state), expected))


def _refuse_foreign(cells: Cells, name: str, codes: Bools, rows: Ints, elsewhere: Bools) -> None:
    """Four in ten five-digit numbers are US ZIP codes, so matches alone prove nothing."""
    unknown, known = codes & (rows < 0), codes & (rows >= 0)
    numeric = unknown & matches(cells, r"[\d .-]+")
    many_unknown = (
        numeric.sum() > 0.25 * (numeric | known).sum() and len(pc.unique(cells.filter(numeric))) >= 3
    )
    if many_unknown or (codes.any() and (known & ~elsewhere).sum() < 0.3 * codes.sum()):
        example = cells.filter(unknown if unknown.any() else codes)[0].as_py()
        raise InputError(
            f"The codes in “{name}” are not US ZIP codes: "
            f"{count((codes & ((rows < 0) | elsewhere)).sum(), 'row')} of {codes.sum():,} do not fit, such "
            f"as {example}, and any that resemble one do so by accident. {REMEDY}"
        )
