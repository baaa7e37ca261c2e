"""The bundled table of US ZIP codes."""

import pandas as pd

from drama_core.io.places.gazetteer import zip_table

__all__ = ["CREDIT", "place_names", "zip_table"]

CREDIT = "Places: US Census Bureau and GeoNames (CC BY 4.0). Outlines: US Census Bureau and Natural Earth."


def place_names(zips: pd.Series) -> pd.Series:
    """A ZIP code with its city and state. Any other label, such as a county's, already names its place."""
    labels = zips.fillna("").astype(str)
    rows = zip_table().reindex(labels.to_numpy())
    names = pd.Series((rows["city"] + ", " + rows["state"] + " " + rows.index).to_numpy(), index=zips.index)
    return names.fillna(labels.where(labels.str.contains(", ")))
