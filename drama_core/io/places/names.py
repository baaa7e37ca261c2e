"""Spelling names and codes so that equal ones compare equal."""

import re
import unicodedata
from collections.abc import Callable

import pandas as pd

from drama_core._utils.progress import tick

_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i"}
    | dict.fromkeys(map(chr, range(0x300, 0x370)))
)
_SHORT = {"st": "saint", "ste": "sainte", "sankt": "saint", "ft": "fort", "mt": "mount", "the": ""}
_WORD = re.compile(r"[^\W_]+")
_MISSING = r"(?i)-+|–|\?|n/a|nan|null|none|unknown|#n/a"  # "NA" stays: it is Namibia, and Naples


def as_text(cells: pd.Series) -> pd.Series:
    text = cells.astype("str").fillna("").str.strip(" \t\r\n\u00a0'")
    return text.mask(text.str.fullmatch(_MISSING), "")


def name_key(name: str) -> str:
    """A name without case, accents or punctuation: "St. Étienne" gives "saintetienne"."""
    name = name.casefold()
    if not name.isascii():
        name = unicodedata.normalize("NFKD", name).translate(_LETTERS)
    return "".join([_SHORT.get(word, word) for word in _WORD.findall(name)])


def each_distinct(cells: pd.Series, change: Callable[[str], str]) -> pd.Series:
    """`change` of every cell, called once for each distinct one."""
    tick()
    positions, distinct = pd.factorize(cells)
    changed = pd.array([change(cell) for cell in distinct.tolist()], dtype="str")
    return pd.Series(changed.take(positions), index=cells.index)


def postal_keys(codes: pd.Series, country: str) -> pd.Series:
    """Postal codes as the bundled table has them, which for some countries is their first part."""
    codes = codes.str.upper().str.replace(r"\.0+$|\s*CEDEX.*", "", regex=True)
    codes = codes.str.replace(rf"^(?:[A-Z]{{1,3}}\s*-|{country})\s*(\d{{3}})", r"\1", regex=True)
    if country in ("GB", "GG", "IM", "JE"):
        return codes.str.replace(r"\s*\d\s?[A-Z]{2}$|\s+\d$", "", regex=True).str.replace(" ", "")
    codes = codes.str.replace("[^A-Z0-9]", "", regex=True)
    if country == "AR":
        return codes.str.replace("[A-Z]", "", regex=True)
    if country in FULL_LENGTHS:  # a spreadsheet may have dropped a leading zero
        full = FULL_LENGTHS[country]
        codes = codes.mask(codes.str.len() == full - 1, "0" + codes)
    return codes.str[: KEPT_LENGTHS[country]] if country in KEPT_LENGTHS else codes


FULL_LENGTHS = {"BR": 8, "JP": 7, "SG": 6}
KEPT_LENGTHS = {"BR": 5, "CA": 3, "IE": 3, "JP": 5, "MT": 3, "NL": 4, "PT": 4, "SG": 3}
