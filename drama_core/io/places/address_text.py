"""Splitting a whole address in one cell, as text or as JSON, into its parts."""

import json
import re
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.progress import tick
from drama_core.io.places.addresses import PARTS, locate_addresses
from drama_core.io.places.gazetteer import country_code, regions, us_state, zip_table
from drama_core.io.places.names import each_distinct, name_key
from drama_core.io.places.placements import on_distinct_rows

JSON = r"\s*\[?\s*\{.*"
_JSON_KEYS = {
    "postal": r"\w*(?:zip|post(?:al)?)[_ ]?(?:code)?|plz|cep",
    "city": r"\w*city(?:_?name)?|town|\w*locality",
    "state": r"\w*(?:state|province|region)(?:_?code|_?name)?",
    "country": r"\w*country(?:_?code|_?name|_?iso\d?|_?id)?",
}
_ZIP_KEY = r"""(?i)zip[_ ]?(?:code)?["']\s*:"""
_STREET = (
    r"(?:st|street|ave|avenue|rd|road|dr|drive|ln|lane|blvd|boulevard|way|ct|court|pl|place|pkwy|hwy|cir)\.?"
)
_FLAT = r"(?:(?:apt|suite|ste|unit|flat)\b\.?|#) ?\w+"
# Taking the street off first leaves few distinct cells, however many customers there are.
# Each is a beginning to drop and what must follow it. Capturing groups would be several times slower.
_BEFORE_US_CITY = (r"[^,]*,", r"(?:.*,)?[^,]*[a-z][^,]*, ?(?-i:[A-Z]{2})[, ]+\d{5}[^,]*(?:,\D*)?$")
_STREET_PARTS = [
    _BEFORE_US_CITY,
    _BEFORE_US_CITY,
    (r"\d+\w? [^\d,][^,]*,", r"[^,]*[a-z][^,]*,.*\d{3}|[^,]*\d{4}[^,]*[a-z]"),
    (rf".*?\d\w* [^,]*\b{_STREET}(?: [nsew]{{1,2}})?(?: {_FLAT})?,", ""),
    (r"(?:\d{1,3}[a-z]?,? [^\d,][^,]*|[^,]*[^\d, ]{3},? \d{1,3}[a-z]?),", r".*[\d,]"),
    (rf"\d+\w? [^,]+ {_STREET} ", r"[^,]*,? [a-z]{2},? \d{5}"),
    (r"\d+\w? ", r"[^,]*,? [a-z]{2},? \d{5}"),
    (rf"\s*(?:{_FLAT}|p\.?o\.? box \d+),?", ""),
]
_POSTAL = re.compile(
    r"\b(?:[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|[A-Z]\d[\dW] [A-Z\d]{4}"
    r"|\d{4} ?(?-i:[A-Z]{2})(?= \w)|\d{4}[A-Z]{2}|\d{2,5}-\d{3,4}|\d{3} \d{2}|(?:[A-Z]{1,2}-)?\d{4,9})\b",
    re.IGNORECASE,
)


def locate_texts(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows with a whole `address`, or with a `city` whose cell may say more, as "Portland, ME" does."""
    if "address" in rows:
        parts = address_parts(rows["address"], country_elsewhere=bool((rows["country"] != "").any()))
    else:
        parts = rows[PARTS].copy()
        says_more = (rows["state"] == "") & rows["city"].str.contains(r",| [A-Z]{2}$|\d{5}")
        if says_more.any():
            more = address_parts(rows["city"][says_more])
            parts.update(more[(more[["postal", "state", "country"]] != "").any(axis=1)])
    parts["country"] = parts["country"].mask(parts["country"] == "", rows["country"])
    return on_distinct_rows(locate_addresses, parts)


def address_parts(cells: pd.Series, country_elsewhere: bool = False) -> pd.DataFrame:
    """PARTS for each cell. The country is elsewhere if the user chose it, or it has a column."""
    is_json = cells.str.match(JSON)
    both = pd.concat([_json_parts(cells[is_json]), _text_parts(cells[~is_json])])
    parts = both.reindex(index=cells.index, columns=PARTS).astype("str").fillna("")
    # With nothing else to go by, a key called "zip" means what a heading of that name would.
    only_code = (parts[["city", "state", "country"]] == "").all(axis=1)
    if not country_elsewhere and (bare := cells[is_json & only_code]).size:
        parts.loc[bare.index[bare.str.contains(_ZIP_KEY)], "country"] = "US"
    return parts


def _json_parts(cells: pd.Series) -> pd.DataFrame:
    """Patterns rather than a parser: they read Python's spelling too, and a million cells at once."""
    parts = {}
    for part, key in _JSON_KEYS.items():
        tick()
        value = r"""(?:"(?P<double>[^"]+)"|'(?P<single>[^']+)'|(?P<bare>\d+))"""
        found = pc.extract_regex(pa.array(cells, pa.string()), rf"""(?i)["'](?:{key})["']\s*:\s*{value}""")
        joined = pc.binary_join_element_wise(*found.flatten(), "").fill_null("")
        parts[part] = each_distinct(pd.Series(joined, index=cells.index, dtype="str"), _unescaped)
    return pd.DataFrame(parts)


def _unescaped(text: str) -> str:
    try:
        return (
            json.loads(f'"{text}"').encode(errors="ignore").decode().strip() if "\\" in text else text.strip()
        )
    except ValueError:
        return text


def _text_parts(cells: pd.Series) -> pd.DataFrame:
    positions = np.arange(len(cells))
    distinct = cells.str.replace(r"(?i)\s*(?:[\r\n;|]|<br ?/?>)+\s*", ", ", regex=True)
    for beginning, rest in _STREET_PARTS:
        tick()
        text = pa.array(distinct, pa.string())
        fits = pc.match_substring_regex(text, f"(?i)^{beginning}(?:{rest})")
        shortened = pc.if_else(fits, pc.replace_substring_regex(text, f"(?i)^{beginning}", ""), text)
        codes, distinct = pd.factorize(pd.Series(shortened, dtype="str"))
        positions = codes[positions]
    rows = []
    for number, tail in enumerate(distinct.tolist()):
        if number % 10_000 == 0:
            tick()
        rows.append(split_address(tail))
    return pd.DataFrame(rows, columns=PARTS, dtype="str").take(positions).set_axis(cells.index)


@cache
def _state_keys() -> frozenset[str]:
    return frozenset(regions()["state_key"])


def names_state_or_country(text: str) -> bool:
    return name_key(text) in _state_keys() or bool(country_code(text))


def _pieces(text: str) -> list[str]:
    return [piece for each in text.split(",") if (piece := each.strip(" -"))]


def split_address(text: str) -> tuple[str, str, str, str, str]:
    """Postal code, city, state, country and another name that may be the city, read from the end."""
    pieces = _pieces(text[-200:])
    country = _take_country(pieces)
    text = ",".join(pieces)
    postal = ""
    if codes := list(_POSTAL.finditer(text)):
        postal = codes[-1][0]
        pieces = _pieces(f"{text[: codes[-1].start()]},{text[codes[-1].end() :]}")
    state = _take_state(pieces) or _take_state_of_zip(pieces, postal)
    city = pieces.pop() if pieces else ""
    return postal, city, state, country, pieces[-1] if pieces else ""


def _take_country(pieces: list[str]) -> str:
    if not pieces or pieces[-1][-1].isdigit():
        return ""
    last = pieces[-1]
    if len(pieces) > 1 and country_code(last):
        # "CA" is Canada after a province or a postal code, and otherwise left to be weighed as a state.
        before = pieces[-2]
        follows_state = len(pieces) > 2 and len(before) <= 3 and name_key(before) in _state_keys()
        follows_code = _POSTAL.search(before) and not (us_state(last) and re.search(r"\b\d{5}\b", before))
        if name_key(last) not in _state_keys() or follows_state or follows_code:
            return pieces.pop()
    words = last.split()
    for length in (4, 3, 2, 1):
        ending = " ".join(words[-length:])
        spelled_out = len(ending) > 3 or ending in ("US", "USA", "UK")
        if len(words) > length and spelled_out and country_code(ending):
            if us_state(ending) or us_state(" ".join(words[-2:])):  # Georgia, New Mexico, New Jersey
                return ""
            pieces[-1] = " ".join(words[:-length])
            return ending
    return ""


def _take_state(pieces: list[str]) -> str:
    if not pieces:
        return ""
    last = pieces[-1]
    if len(pieces) > 1 and (name_key(last) in _state_keys() or len(last) == 2):
        return pieces.pop()
    words = last.split()
    if (
        len(words) > 1
        and words[-1].isupper()
        and len(words[-1]) <= 3
        and name_key(words[-1]) in _state_keys()
    ):
        pieces[-1] = " ".join(words[:-1])
        return words[-1]
    return ""


def _take_state_of_zip(pieces: list[str], postal: str) -> str:
    """A state's name with no comma before it counts if the ZIP code agrees, as Port Washington's does not."""
    words = pieces[-1].split() if pieces and postal else []
    for length in (2, 1):
        state = us_state(" ".join(words[-length:]))
        if state and state == zip_table()["state"].get(postal[:5]):
            pieces[-1] = " ".join(words[:-length])
            return state
    return ""
