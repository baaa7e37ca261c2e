"""Placing areas: three-digit ZIP areas, counties and states."""

import re
from functools import cache

import pandas as pd

from drama_core.io.places.gazetteer import countries, country_code, county_table, regions, us_state, zip_table
from drama_core.io.places.names import each_distinct, name_key
from drama_core.io.places.placements import COUNTY, STATE, ZIP_AREA, ZIP_CODE, centres, placements
from drama_core.io.places.postal import zip_rows

MASKED = r"\d{3}[ -]?[xX*#?_•-]{2}(?:-[xX*#]{4})?|\d{3}\*"
COUNTY_WORD = (
    r"county|parish|borough|census area|city and borough|municipio|municipality|planning region|co\.?"
)


@cache
def _zip_areas() -> pd.DataFrame:
    zips = zip_table().dropna(subset="lat")
    zips = zips.assign(area=zips.index.str[:3])
    towns = zips.groupby(["area", "city", "state"], as_index=False)["population"].sum()
    largest = towns.sort_values("population").drop_duplicates("area", keep="last").set_index("area")
    areas = centres(zips, ["area"]).set_index("area").round(4)
    return areas.assign(label=largest["city"] + ", " + largest["state"] + " " + largest.index + "xx")


def locate_zip_areas(parts: pd.DataFrame) -> pd.DataFrame:
    """606, 606** and 60600 are one area. A whole ZIP code among them keeps its own place."""
    codes = parts["postal"].str.replace(r"\.0+$", "", regex=True)
    is_area = codes.str.fullmatch(rf"{MASKED}|\d{{1,3}}|\d{{2,3}}00")
    digits = codes.str.replace(r"^(\d{2,3})00$|\D.*", r"\1", regex=True).str.zfill(3)
    areas = _zip_areas().reindex(digits.where(is_area, "")).set_axis(codes.index)
    attempts = areas.assign(precision=ZIP_AREA), zip_rows(codes[~is_area]).assign(precision=ZIP_CODE)
    return _in_the_us(codes, attempts, "ZIP area")


def locate_county_codes(parts: pd.DataFrame) -> pd.DataFrame:
    """FIPS codes, whole or with the state's apart, and Census GEOIDs. A tract or block goes to its county."""
    codes, state = (parts[part].str.removesuffix(".0") for part in ("county", "state"))
    codes = codes.mask(state != "", state.str.zfill(2) + codes.str.zfill(3))
    digits = codes.str.replace(r"^(?:05|14|15|10)0\w{2,4}US|\.0+$", "", regex=True)
    digits = digits.mask(digits.str.len().isin([4, 10, 14]), "0" + digits)
    fips = digits.str[:5].where(digits.str.fullmatch(r"\d{5}|\d{11,12}|\d{15}"), "")
    return _counties(codes, fips)


def _bare_key(name: str) -> str:
    return name_key(re.sub(rf"(?i)\s+(?:{COUNTY_WORD})$", "", name))


@cache
def _fips_by_name() -> dict[str, str]:
    """Baltimore is the county and Baltimore city the city; Norfolk, with no county, is the city."""
    rows = list(county_table().itertuples())
    cities = {row.state + name_key(row.name.removesuffix(" city")): row.Index for row in rows}
    return cities | {row.state + _bare_key(row.name): row.Index for row in rows}


def locate_county_names(parts: pd.DataFrame) -> pd.DataFrame:
    """With no state beside it, a name carries its own: "Cook County, Illinois"."""
    names = parts["county"]
    states = parts["state"].mask(parts["state"] == "", names.str.replace(r"^.*,\s*", "", regex=True))
    keys = each_distinct(states, us_state) + each_distinct(names, lambda name: _bare_key(name.split(",")[0]))
    return _counties(names, each_distinct(keys, lambda key: _fips_by_name().get(key, "")))


def _counties(cells: pd.Series, fips: pd.Series) -> pd.DataFrame:
    rows = county_table().reindex(fips).set_axis(cells.index)
    return _in_the_us(
        cells, (rows.assign(label=rows["name"] + ", " + rows["state"], precision=COUNTY),), "county"
    )


def _in_the_us(cells: pd.Series, attempts: tuple[pd.DataFrame, ...], noun: str) -> pd.DataFrame:
    problem = pd.Series(f"a {noun} that was not found", index=cells.index).mask(cells == "", f"no {noun}")
    return placements(cells.index, *(rows.assign(country="US") for rows in attempts), problem=problem)


def locate_states(parts: pd.DataFrame) -> pd.DataFrame:
    states, country = parts["state"], each_distinct(parts["country"], country_code)
    asked = pd.DataFrame({"country": country, "state_key": each_distinct(states, name_key)})
    rows = asked.merge(regions(), how="left").set_axis(states.index)
    label = rows["name"] + ", " + rows["country"].map(countries()).astype("str")
    problem = pd.Series("a state that was not found", index=states.index).mask(states == "", "no state")
    return placements(states.index, rows.assign(label=label, precision=STATE), problem=problem)
