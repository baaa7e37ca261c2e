"""Placing US ZIP codes, and telling them from other countries' postal codes."""

import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.errors import InputError
from drama_core._utils.text import count
from drama_core.io.places.address_text import names_state_or_country
from drama_core.io.places.addresses import locate_addresses
from drama_core.io.places.gazetteer import WITH_ZIP_CODES, country_code, us_state
from drama_core.io.places.names import each_distinct
from drama_core.io.places.placements import ZIP_CODE, first_that_applies, placements
from drama_core.io.places.postal import PLACEHOLDERS, zip_rows

FEWEST_CODES = 5
_ALSO_AMERICAN = r"[ÉEée]tats.unis|virgin islands"  # which the table of countries lacks
_UNKNOWN = "a ZIP code that does not exist, or another country's code"
_NO_FIXED_PLACE = "a military or other ZIP code with no fixed place"


def locate_zip_codes(parts: pd.DataFrame, is_chosen: bool) -> pd.DataFrame:
    """By the code, or else by the rest of the address. `is_chosen` if the user said that they are in the US.

    Besides the placements, `odd_code` has the codes which suggest that the file is from another country.
    """
    parts = parts.replace("NA", "")
    codes, zips = parts["postal"], zip_rows(parts["postal"])
    is_named = parts["country"] != ""
    is_american = _is_american(parts["country"], zips["label"], is_chosen)
    state = each_distinct(parts["state"], us_state)
    differs = zips["label"].notna() & (parts["state"].str.upper() != zips["state"]) & (state != zips["state"])
    is_misfiled = differs & (state != "") & (parts["state"].str.len() == 2)
    is_abroad = differs & (state == "") & ~is_named & parts["state"].str.fullmatch("[A-Za-z]{2,3}")
    if is_abroad.any():
        is_abroad[is_abroad] = parts["state"][is_abroad].map(names_state_or_country)
    is_short = (zips["number"] < 10_000) & codes.str.match(r"[1-9]")
    is_code = codes.str.contains(r"\d") & (codes.str.len() < 15)
    problems = {
        "an address outside the US that could not be placed": is_named & ~is_american,
        "a ZIP code that is too short and at odds with its state": is_short & differs & (state != ""),
        "a state or province outside the US": is_abroad,
        "a placeholder ZIP code such as 00000 or 12345": zips["number"].isin(PLACEHOLDERS)
        & zips["label"].isna(),
        _NO_FIXED_PLACE: zips["label"].notna() & zips["lat"].isna(),
        "": zips["label"].notna(),
        "no ZIP code": ~is_code,
        "a ZIP code that does not exist": is_american & (zips["number"] >= 0),
        _UNKNOWN: codes.str.fullmatch(r"[\d .-]+") & ~is_named,
        "not a US ZIP code (a foreign postal code, a note or a typing slip)": is_code,
    }
    problem = pd.Series(first_that_applies(problems), parts.index)
    remarks = {
        "The state does not match the ZIP code in {rows}. The ZIP code was believed.": is_misfiled,
        "Restored the leading zeros of the ZIP code in {rows}.": is_short,
    }
    attempts = [
        zips.assign(precision=ZIP_CODE, country="US", remark=first_that_applies(remarks))[problem == ""]
    ]
    has_more = (parts["city"] != "") | (is_named & ~is_american)
    if (rest := has_more & ~problem.isin(["", _NO_FIXED_PLACE])).any():
        # Beside ZIP codes, a city is in the US unless the file has states or countries to say otherwise.
        is_bare = (parts[["state", "country"]] == "").all(axis=None) & ~codes.str.contains(r"[A-Za-z]\d")
        country = parts["country"].mask(is_american | is_bare, "US")
        attempts.append(locate_addresses(parts.assign(country=country)[rest]))
    found = placements(parts.index, *attempts, problem=problem)
    is_unlisted = is_code & zips["label"].isna() & ~zips["number"].isin(PLACEHOLDERS)
    is_odd = ((is_unlisted | is_abroad) & found["lat"].isna()) | (is_misfiled & (problem == ""))
    return found.assign(odd_code=codes.where(is_odd & ~is_named))


def _is_american(names: pd.Series, zips: pd.Series, is_chosen: bool) -> pd.Series:
    """A country that is not known, such as "Domestic", is the US if nearly all its codes are ZIP codes."""
    codes = each_distinct(names, country_code).mask(names.str.fullmatch(_ALSO_AMERICAN, case=False), "US")
    is_unknown = (codes == "") & (names != "")
    if is_unknown.any() and not is_chosen:
        is_unknown &= zips.notna().groupby(names).transform("mean") >= 0.9
        is_unknown &= zips.groupby(names).transform("nunique") >= FEWEST_CODES
    return codes.isin(WITH_ZIP_CODES) | is_unknown


def refuse_foreign(found: pd.DataFrame, rows: Ints, name: str) -> None:
    """Four in ten five-digit numbers are US ZIP codes, so matches alone prove nothing.

    `rows` has the number of rows that each placement stands for.
    """
    is_odd = found["odd_code"].notna() & (rows > 0)
    is_unknown, is_zip = is_odd & (found["problem"] == _UNKNOWN), found["precision"] == ZIP_CODE
    odd, codes = rows[is_odd].sum(), rows[is_odd | is_zip].sum()
    many_unknown = rows[is_unknown].sum() > 0.25 * rows[is_unknown | is_zip].sum()
    if (many_unknown and found["odd_code"][is_unknown].nunique() >= 3) or odd > 0.7 * codes:
        raise InputError(
            f"The codes in “{name}” are not US ZIP codes: {count(odd, 'row')} of {codes:,} do not fit, such "
            f"as {found['odd_code'][is_odd].iloc[0]}, and any that resemble one do so by accident. Say which "
            "country they are in, or give cities or latitude and longitude instead."
        )
