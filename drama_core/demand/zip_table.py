"""The bundled table of US ZIP codes."""

from functools import cache

import pandas as pd

from drama_core.support.locations import ASSETS

CREDIT = "ZIP codes: US Census Bureau and GeoNames (CC BY 4.0). Outlines: US Census Bureau and Natural Earth."


@cache
def zip_table() -> pd.DataFrame:
    """state, city, lat, lon and population, indexed by five-digit ZIP code."""
    return pd.read_csv(ASSETS / "zip_codes.csv.gz", dtype={"zip": str}).set_index("zip")


def place_names(zips: pd.Series) -> pd.Series:
    rows = zip_table().reindex(zips.fillna("").astype(str).to_numpy())
    return pd.Series((rows["city"] + ", " + rows["state"] + " " + rows.index).to_numpy(), index=zips.index)
