"""The country of an address that names none, from its city and state and never from digits alone."""

import numpy as np
import pandas as pd

from drama_core.io.places.cities import FEWEST_NEIGHBOURS, cities_by_name, region_codes
from drama_core.io.places.gazetteer import country_code, us_state
from drama_core.io.places.names import each_distinct, name_key
from drama_core.io.places.placements import DISTANT_CITY, NEARBY_CITY
from drama_core.io.places.postal import zip_rows

MOST = 0.8
VILLAGE = 1000  # people


def implied_countries(parts: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """A country for each row of `postal`, `city_key` and `state_key`; empty where nothing points to one.

    Also the precision of the rows whose town has a likely namesake in another country.
    """
    country = pd.Series("", index=parts.index, dtype="str")
    state = each_distinct(parts["state_key"], us_state)
    zips = zip_rows(parts["postal"])
    same_city = (each_distinct(zips["city"].fillna(""), name_key) == parts["city_key"]) & zips["city"].notna()
    country[(zips["state"] == state) | (same_city & (parts["state_key"] == ""))] = "US"

    # The world's cities are read only if the US ones leave rows over.
    for abroad in (False, True):
        open_rows = parts[country == ""]
        found = cities_by_name(open_rows["city_key"], abroad=abroad)
        state_keys = parts["state_key"].reindex(found["row"]).set_axis(found.index)
        in_state = region_codes(found["country"], state_keys) == found["region"]
        in_state &= state_keys != ""
        in_country = each_distinct(state_keys, country_code) == found["country"]
        country.update(_likeliest(found[in_state | in_country], country))
        _extend_main_country(country, parts["state_key"], of_all_rows=True)
    unsettled = found[country.reindex(found["row"]).to_numpy() == ""]
    chosen, doubts = _among_namesakes(unsettled, _likeliest(unsettled, country))
    country.update(chosen)
    _extend_main_country(country, parts["state_key"], of_all_rows=False)
    return country.mask((parts["city_key"] == "") & (parts["state_key"] == ""), ""), doubts


def _among_namesakes(found: pd.DataFrame, likeliest: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The towns go to a US state or other country that has nearly every name, and is likely for many."""
    towns = found[found["own"] & (found["population"] >= VILLAGE)]
    towns = towns.assign(area=towns["country"] + towns["region"].where(towns["country"] == "US", ""))
    towns = towns.sort_values("size", ascending=False).drop_duplicates(["row", "area"])
    is_first = towns["size"] == towns.groupby("row")["size"].transform("max")
    areas = towns.assign(is_first=is_first, size=np.log(towns["size"])).groupby(["area", "country"])
    areas = areas[["own", "is_first", "size"]].sum().reset_index()
    fits = areas[(areas["own"] >= 0.9 * len(likeliest)) & (areas["is_first"] >= 0.3 * len(likeliest))]
    is_shared = len(fits) > 0 and found["key"].nunique() > FEWEST_NEIGHBOURS
    main = fits["country"][fits["size"].idxmax()] if is_shared else likeliest.mode().max()
    strays = (likeliest != main) & likeliest.index.isin(towns["row"][towns["country"] == main])
    if is_shared:
        return likeliest.mask(strays, main), pd.Series(NEARBY_CITY, likeliest.index[strays])
    return likeliest, pd.Series(DISTANT_CITY, likeliest.index[strays & ((likeliest == main).mean() > 0.5)])


def _likeliest(found: pd.DataFrame, settled: pd.Series) -> pd.Series:
    """Each name's country. Large cities count, and so do the countries of the file's other rows."""
    belief = found["size"]
    for _ in range(2):
        votes = (belief / belief.groupby(found["row"]).transform("sum")).groupby(found["country"]).sum()
        votes = votes.add(settled.value_counts(), fill_value=0)
        belief = found["size"] * votes.reindex(found["country"]).to_numpy(float) ** 2
    ranked = found.assign(belief=belief).sort_values("belief", ascending=False, kind="stable")
    return ranked.drop_duplicates("row").set_index("row")["country"]


def _extend_main_country(country: pd.Series, state_keys: pd.Series, of_all_rows: bool) -> None:
    """Where most rows are in one country, so are the others that name one of its states."""
    votes = country[country != ""].value_counts()
    needed = MOST * len(country) if of_all_rows else max(MOST * votes.sum(), len(country) / 2)
    if votes.empty or votes.iloc[0] < needed:
        return
    main = pd.Series(votes.index[0], index=country.index, dtype="str")
    fits = region_codes(main, state_keys) != ""
    if not of_all_rows:
        fits |= state_keys == ""
    country[(country == "") & fits] = votes.index[0]
