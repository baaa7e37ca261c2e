"""Placing cities by name."""

import numpy as np
import pandas as pd

from drama_core.io.places.gazetteer import cities_named, countries, regions
from drama_core.io.places.placements import CITY, LARGEST_CITY

# An alias, such as Roma for Rome, counts for this much of the city's population.
ALIAS_WEIGHT = 0.2


def cities_by_name(keys: pd.Series, home: bool = True, abroad: bool = True) -> pd.DataFrame:
    """Every city that bears each key, with the key's `row` and the city's `size`."""
    wanted = keys[keys != ""]
    parts = [
        cities_named(wanted.unique() if use else [], far) for far, use in ((False, home), (True, abroad))
    ]
    found = pd.concat(parts)
    found["size"] = (found["population"] + 1) * np.where(found["own"], 1, ALIAS_WEIGHT)
    return pd.DataFrame({"row": wanted.index, "key": wanted.array}).merge(found)


def region_codes(country: pd.Series, state_keys: pd.Series) -> pd.Series:
    """The code of the region that each state names in its country; empty if it names none."""
    asked = pd.DataFrame({"country": country.array, "state_key": state_keys.array})
    return asked.merge(regions(), how="left")["region"].fillna("").set_axis(country.index)


def labels(cities: pd.DataFrame) -> pd.Series:
    """Such as "Reno, NV" and "Leipzig, Germany"."""
    country = cities["country"].map(countries() | {"GB": "UK"}).astype("str")
    return cities["name"] + ", " + cities["region"].where(cities["country"] == "US", country)


def by_city(keys: pd.Series, state_keys: pd.Series, country: pd.Series) -> pd.DataFrame:
    """The largest city of each name in its country, and in its state if that is known."""
    at_home = country[keys != ""] == "US"
    found = cities_by_name(keys, at_home.any(), not at_home.all())
    found = found[found["country"].array == country.reindex(found["row"]).array]
    region = region_codes(country, state_keys).reindex(found["row"]).set_axis(found.index)
    inside = found["region"] == region
    # Regions abroad are redrawn and renamed, so there the state only settles a tie.
    fits = (
        inside
        | (region == "")
        | ((found["country"] != "US") & ~inside.groupby(found["row"]).transform("any"))
    )
    found = found[fits].sort_values("size", ascending=False, kind="stable")
    clear = found["size"] >= 0.8 * found.groupby("row")["size"].transform("sum")
    found = (
        found.assign(precision=np.where(clear, CITY, LARGEST_CITY)).drop_duplicates("row").set_index("row")
    )
    return found.assign(label=labels(found))
