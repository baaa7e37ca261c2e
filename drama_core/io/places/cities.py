"""Placing cities by name."""

import numpy as np
import pandas as pd

from drama_core.io.places.gazetteer import cities_named, countries, regions
from drama_core.io.places.placements import CITY, DISTANT_CITY, LARGEST_CITY, NEARBY_CITY, kilometres

# An alias, such as Roma for Rome, counts for this much of the city's population.
ALIAS_WEIGHT = 0.2
TOWN, SMALL_CITY, LARGE_CITY = 10_000, 100_000, 250_000  # people
FEWEST_NEIGHBOURS = 3
LEAST_REACH_KM = 150


def cities_by_name(keys: pd.Series, home: bool = True, abroad: bool = True) -> pd.DataFrame:
    """Every city that bears each key, with the key's `row` and the city's `size`."""
    wanted = keys[keys != ""]
    parts = [
        cities_named(wanted.unique() if use else [], far) for far, use in ((False, home), (True, abroad))
    ]
    found = pd.concat(parts)
    found["size"] = (found["population"] + 1) * np.where(found["own"], 1, ALIAS_WEIGHT)
    # Austin was once called Waterloo, but a town that has the name today comes first.
    found = found.reset_index(drop=True)
    town_sizes = found["size"].where(found["own"] & (found["population"] >= TOWN))
    largest_town = town_sizes.groupby([found["key"], found["country"]]).transform("max")
    found["size"] = found["size"].where(found["own"], np.fmin(found["size"], ALIAS_WEIGHT * largest_town))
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
    """The city of each name in its country and state. Of several, the largest near the file's others."""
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
    found = found.assign(precision=np.where(clear, CITY, LARGEST_CITY), has_state=region != "")
    chosen = found.drop_duplicates("row").set_index("row")
    # With a state there is nothing to settle, but the row still shows where the file's places lie.
    for code in chosen.loc[~chosen["has_state"], "country"].unique():
        better = _near_the_others(found[found["country"] == code])
        chosen = pd.concat([chosen.drop(better.index), better])
    return chosen.assign(label=labels(chosen))


def _near_the_others(found: pd.DataFrame) -> pd.DataFrame:
    """By row, the choices that the other rows call into question. `found` has the largest cities first."""
    largest = found.drop_duplicates("row")
    sure = largest[largest["precision"] == CITY]
    if len(sure) < FEWEST_NEIGHBOURS:
        sure = largest
    if len(largest) <= FEWEST_NEIGHBOURS:
        return largest.iloc[:0].set_index("row")
    centre = sure["lat"].median(), sure["lon"].median()
    reach = max(
        np.quantile(kilometres(sure["lat"], sure["lon"], *centre), 0.75, method="lower"), LEAST_REACH_KM
    )
    found = found.assign(is_near=kilometres(found["lat"], found["lon"], *centre) < 2 * reach)
    # A state that has a town of nearly every name, and many of the sure ones, is where the file is from.
    names_in = found.drop_duplicates(["row", "region"])["region"].value_counts()
    state = sure["region"].mode()[0]
    at_home = sure[sure["region"] == state]
    # In a list of small towns, the size of a namesake elsewhere is no evidence.
    are_small = len(at_home) >= FEWEST_NEIGHBOURS and at_home["population"].median() < SMALL_CITY
    is_one_state = names_in[state] >= 0.9 * len(largest) and (are_small or len(at_home) >= 0.6 * len(sure))
    if is_one_state:
        found["is_near"] = found["region"] == state

    first = found.drop_duplicates("row").set_index("row")
    far = first[~first["is_near"] & ~first["has_state"]]
    near = found[found["is_near"] & found["own"]].drop_duplicates("row").set_index("row").reindex(far.index)
    ratio = near["size"] / far["size"]
    least = 0 if is_one_state and are_small else np.where(far["population"] > LARGE_CITY, 1 / 20, 1 / 200)
    moves = ratio >= least
    has_rival = ratio >= (0 if sure["population"].median() < SMALL_CITY or is_one_state else 1 / 100)
    stays = ~moves & (has_rival | ((far["precision"] != CITY) & (far["population"] <= LARGE_CITY)))
    return pd.concat([near[moves].assign(precision=NEARBY_CITY), far[stays].assign(precision=DISTANT_CITY)])
