"""Pattern matching on whole columns of text, at Arrow's speed. Patterns are RE2's."""

import re
import unicodedata
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.arrays import Bools, Floats
from drama_core._utils.progress import tick
from drama_core.io.tables.cell_text import MAX_CELL_LENGTH

Cells: TypeAlias = pa.Array
MISSING = r"|-+|–|\?|n/?a|nan|null|none|#.*"


def tidy(cells: Cells) -> Cells:
    """Plain digits and spaces, trimmed, without the wrappers that keep zeros in a spreadsheet."""
    if matches(cells, r"(?:[\w-](?:[ -~]*\w)?)?").all():
        return cells
    # Invisible marks, as of the direction of text, and the line breaks that Excel escapes.
    cells = replace(cells, r"[\p{Cf}\x00-\x08\x0e-\x1f\x7f]|_x000[9ad]_", "")
    cells = replace(cells, r"(\d)\s*(?:[¹²³⁰⁴-⁹*†‡]+|\[\w\])\s*$", r"\1")  # a footnote's mark is no digit
    # Normalising can turn one character into eighteen.
    cells = pc.utf8_slice_codeunits(_normalized(cells), 0, MAX_CELL_LENGTH)
    cells = replace(cells, r'^\s*(?:=?"|\')?\s*|\s*"?\s*$', "")
    return replace(cells, "[−–]", "-")


def _normalized(cells: Cells) -> Cells:
    """Unicode's NFKC, by Python, because Arrow before version 26 splits accents from their letters."""
    is_unusual = pc.invert(pc.string_is_ascii(cells))
    normal = [unicodedata.normalize("NFKC", cell) for cell in cells.filter(is_unusual).to_pylist()]
    return pc.replace_with_mask(cells, is_unusual, pa.array(normal, cells.type))


def matches(cells: Cells, pattern: str) -> Bools:
    tick()
    return pc.match_substring_regex(cells, f"(?i)^(?:{pattern})$").to_numpy(zero_copy_only=False)


def share(cells: Cells, pattern: str) -> float:
    """Of the cells that hold anything, the share that match."""
    present = ~matches(cells, MISSING)
    return float(matches(cells, pattern)[present].mean()) if present.any() else 0.0


def replace(cells: Cells, pattern: str, replacement: str) -> Cells:
    tick()
    return pc.replace_substring_regex(cells, f"(?i){pattern}", replacement)


def extract(cells: Cells, pattern: str) -> list[Cells]:
    """A column for each named group; empty where the cell does not match."""
    return [part.fill_null("") for part in pc.extract_regex(cells, f"(?i)^(?:{pattern})$").flatten()]


def floats(cells: Cells) -> Floats:
    """Numbers in Python's spelling; NaN for anything else."""
    valid = matches(cells, r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?")
    numbers = np.array(pc.if_else(valid, cells, "nan").cast(pa.float64()))
    return np.where(np.isfinite(numbers), numbers, np.nan)


def words(name: str) -> str:
    """A heading as lower-case words: "ShipToZIP_Code" gives "ship to zip code"."""
    name = unicodedata.normalize("NFKD", re.sub("[\u00ad\u200b-\u200f\u2060\ufeff]", "", name))
    name = name.replace("%", " percent ").replace("#", " number ")
    name = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", re.sub("[\u0300-\u036f]", "", name)
    )
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name).lower()))


def mentions(text: str, alternatives: str) -> bool:
    """Whether `text`, already split into words, has one of the "|"-separated words."""
    return re.search(rf"\b(?:{alternatives})\b", text) is not None


def without_words(text: str, alternatives: str) -> str:
    """What `text`, already split into words, says besides the "|"-separated words."""
    return re.sub(rf"\b(?:{alternatives})\b", "", text).strip()
