"""Placing addresses row by row: by postal code, or else by city, or else by postal district."""

import numpy as np
import pandas as pd

from drama_core.io.places.cities import by_city
from drama_core.io.places.country_evidence import implied_countries
from drama_core.io.places.gazetteer import WITH_ZIP_CODES, countries_with_postal_codes, country_code, us_state
from drama_core.io.places.names import each_distinct, name_key
from drama_core.io.places.placements import (
    FOUND,
    first_that_applies,
    kilometres,
    on_distinct_rows,
    placements,
)
from drama_core.io.places.postal import by_postal_code

# `outer` is a second name that may be the city, as Leeds is in "Leeds, West Yorkshire".
PARTS = ["postal", "city", "state", "country", "outer"]
SAME_AREA_KM = 100
NOTHING = pd.DataFrame({"lat": np.empty(0)})
_DISTRICT_SUFFIX = (
    r"(?i)\s*(?:[,(/]| - ).*|\s+cedex.*|\s+\d.*|\s+(?-i:[A-Z]{2})$|\s+(?:city|township|twp)\.?$"
)


def locate_addresses(parts: pd.DataFrame) -> pd.DataFrame:
    """Placements for rows with some of PARTS."""
    parts = parts.assign(**{part: "" for part in PARTS if part not in parts})[PARTS].astype("str")
    parts["city_key"] = each_distinct(parts["city"], name_key)
    parts["state_key"] = each_distinct(parts["state"], name_key)
    country = each_distinct(parts["country"], country_code)
    implied, doubts = parts["country"] == "", pd.Series(dtype="str")
    if implied.any():
        country[implied], doubts = implied_countries(parts[implied])
    country = country.mask(country.isin(WITH_ZIP_CODES), "US")

    listed, districts = _postal_codes(parts["postal"], country)
    named = each_distinct(parts["state_key"], us_state)
    at_odds = (listed["country"] == "US") & (named != "") & (listed["state"] != named)
    needs_city = listed["lat"].isna() | at_odds | (implied & (country != "US"))
    named_cities = parts[["city", "outer", "city_key", "state_key"]].assign(country=country)
    cities = on_distinct_rows(_cities, named_cities[needs_city & (country != "")]).reindex(parts.index)
    cities["precision"] = doubts.reindex(parts.index).fillna(cities["precision"])

    # A code that fits only by accident gives way to the city.
    mistyped = at_odds & (cities["lat"].notna() | (parts["postal"].str.len() < 5))
    apart = pd.Series(kilometres(listed["lat"], listed["lon"], cities["lat"], cities["lon"]), parts.index)
    other_system = implied & (apart.groupby(country).transform("median") > SAME_AREA_KM) & (country != "US")
    attempts = listed[~mistyped & ~other_system], cities, districts[~other_system]
    return placements(parts.index, *attempts, problem=_problems(parts, country))


def _postal_codes(codes: pd.Series, country: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each row's listed code, with its US state, and the district of a code that is not listed."""
    usable = (codes != "") & country.isin(["US", *countries_with_postal_codes()])
    listed, districts = [NOTHING], [NOTHING]
    for code, rows in codes[usable].groupby(country[usable]):
        positions, distinct = pd.factorize(rows)
        for found, kept in zip(by_postal_code(pd.Series(distinct), code), (listed, districts), strict=True):
            found = found[found["lat"].notna()]
            at = found.index.get_indexer(positions)
            kept.append(found.take(at[at >= 0]).set_axis(rows.index[at >= 0]))
    return (
        pd.concat(listed).reindex(index=codes.index, columns=[*FOUND, "state"]),
        pd.concat(districts).reindex(index=codes.index, columns=FOUND),
    )


def _cities(parts: pd.DataFrame) -> pd.DataFrame:
    """By the name as it is, then without a suffix such as "Cedex 9", then by the other name."""
    found = [NOTHING]
    left = parts
    for names in (parts["city"], parts["city"].str.replace(_DISTRICT_SUFFIX, "", regex=True), parts["outer"]):
        keys = each_distinct(names.reindex(left.index), name_key)
        if len(found) > 1:
            keys = keys.mask(keys == left["city_key"], "")
        if (keys != "").any():
            found.append(by_city(keys, left["state_key"], left["country"]))
            left = left.drop(found[-1].index)
    return placements(parts.index, *found, problem="")[FOUND]


def _problems(parts: pd.DataFrame, country: pd.Series) -> pd.Series:
    has_code, has_city = parts["postal"] != "", parts["city"] != ""
    reasons = {
        "no postal code or city": ~has_code & ~has_city,
        "a country that is not known": (country == "") & (parts["country"] != ""),
        "a postal code with no country": (country == "") & ~has_city,
        "a city that was not found": ~has_code,
        "a postal code that was not found": ~has_city,
        "a postal code and a city that were not found": has_code,
    }
    return pd.Series(first_that_applies(reasons), index=parts.index)
