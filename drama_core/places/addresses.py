"""Placing addresses row by row: by postal code, or else by city, or else by postal district."""

import numpy as np
import pandas as pd

from drama_core.places.cities import by_city
from drama_core.places.country_evidence import implied_countries
from drama_core.places.gazetteer import WITH_ZIP_CODES, country_code, us_state
from drama_core.places.names import each_distinct, name_key
from drama_core.places.placings import kilometres, placings
from drama_core.places.postal import by_postal_code

# `outer` is a second name that may be the city, as Leeds is in "Leeds, West Yorkshire".
PARTS = ["postal", "city", "state", "country", "outer"]
SAME_AREA_KM = 100
_DISTRICT_SUFFIX = (
    r"(?i)\s*(?:[,(/]| - ).*|\s+cedex.*|\s+\d.*|\s+(?-i:[A-Z]{2})$|\s+(?:city|township|twp)\.?$"
)


def locate_addresses(parts: pd.DataFrame, chosen: str = "") -> pd.DataFrame:
    """Placings for rows with some of PARTS. `chosen` is the country of those that name none."""
    parts = parts.reindex(columns=PARTS, fill_value="").astype("str")
    parts["city_key"] = each_distinct(parts["city"], name_key)
    parts["state_key"] = each_distinct(parts["state"], name_key)
    country = each_distinct(parts["country"], country_code).mask(parts["country"] == "", chosen)
    implied = (parts["country"] == "") & (chosen == "")
    if implied.any():
        country[implied] = implied_countries(parts[implied])
    country = country.mask(country.isin(WITH_ZIP_CODES), "US")

    coded = parts.loc[(parts["postal"] != "") & (country != ""), "postal"]
    pairs = [by_postal_code(codes, code) for code, codes in coded.groupby(country)]
    listed, districts = (
        placings(parts.index, *(pair[side] for pair in pairs), _NOTHING, problem="") for side in (0, 1)
    )
    at_odds = _at_odds_with_state(listed, pairs, parts)
    needs_city = listed["lat"].isna() | at_odds | (implied & (country != "US"))
    cities = _cities(parts[needs_city & (country != "")], country).reindex(parts.index)

    # A code that fits only by accident gives way to the city.
    mistyped = at_odds & (cities["lat"].notna() | (parts["postal"].str.len() < 5))
    apart = pd.Series(kilometres(listed["lat"], listed["lon"], cities["lat"], cities["lon"]), parts.index)
    other_system = implied & (apart.groupby(country).transform("median") > SAME_AREA_KM) & (country != "US")
    attempts = listed[~mistyped & ~other_system], cities, districts[~other_system]
    return placings(parts.index, *attempts, problem=_problems(parts, country))


_NOTHING = pd.DataFrame({"lat": np.empty(0)})


def _at_odds_with_state(
    listed: pd.DataFrame, pairs: list[tuple[pd.DataFrame, pd.DataFrame]], parts: pd.DataFrame
) -> pd.Series:
    zips = next((found for found, _ in pairs if "state" in found), None)
    if zips is None:
        return pd.Series(False, index=parts.index)
    named = each_distinct(parts["state_key"], us_state)
    return (listed["country"] == "US") & (named != "") & (zips["state"].reindex(parts.index) != named)


def _cities(parts: pd.DataFrame, country: pd.Series) -> pd.DataFrame:
    """By the name as it is, then without a suffix such as "Cedex 9", then by the other name."""
    found = [_NOTHING]
    for names in (parts["city"], parts["city"].str.replace(_DISTRICT_SUFFIX, "", regex=True), parts["outer"]):
        keys = each_distinct(names.reindex(parts.index), name_key)
        if len(found) > 1:
            keys = keys.mask(keys == parts["city_key"], "")
        if (keys != "").any():
            found.append(by_city(keys, parts["state_key"], country.reindex(parts.index)))
            parts = parts.drop(found[-1].index)
    return placings(country.index, *found, problem="")


def _problems(parts: pd.DataFrame, country: pd.Series) -> pd.Series:
    has_code, has_city = parts["postal"] != "", parts["city"] != ""
    reasons = {
        "no postal code or city": ~has_code & ~has_city,
        "a country that is not known": (country == "") & (parts["country"] != ""),
        "a postal code with no country": (country == "") & ~has_city,
        "a city that was not found": ~has_code,
        "a postal code that was not found": ~has_city,
    }
    which = np.select(list(reasons.values()), range(len(reasons)), len(reasons))
    texts = pd.array([*reasons, "a postal code and a city that were not found"], dtype="str")
    return pd.Series(texts.take(which), index=parts.index)
