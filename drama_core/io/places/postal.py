"""Placing postal codes whose country is known."""

import numpy as np
import pandas as pd

from drama_core.io.places.gazetteer import country_name, postal_table, zip_table
from drama_core.io.places.names import KEPT_LENGTHS, postal_keys
from drama_core.io.places.placements import POSTAL_CODE, POSTAL_DISTRICT, ZIP_CODE

_PLACEHOLDER = "0+|1{4,}|9{4,}|12345|123456"


def five_digits(codes: pd.Series) -> pd.Series:
    """ZIP codes without their last four digits and with their zeros; empty for anything else."""
    codes = codes.str.replace(r"^[A-Za-z]{2}[ ,-]*|\.0+$", "", regex=True)
    codes = codes.str.replace(r"^(\d{3,5})(?:\s*[-+ ]?\s*\d{4}|-)$", r"\1", regex=True)
    return codes.str.zfill(5).where(codes.str.fullmatch(r"\d{3,5}"), "")


def zip_rows(codes: pd.Series) -> pd.DataFrame:
    """The ZIP table's row for each code. Placeholders such as 12345 have none unless people live there."""
    digits = five_digits(codes)
    rows = zip_table().reindex(digits).set_axis(codes.index).assign(label=digits)
    return rows.mask(digits.str.fullmatch(_PLACEHOLDER) & (rows["population"] == 0), axis=0)


def by_postal_code(codes: pd.Series, country: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The codes that are listed, and the others at the district that their first part names."""
    if country == "US":
        listed = zip_rows(codes).assign(precision=ZIP_CODE, country=country)
        return listed, listed.iloc[:0]
    table = postal_table(country)
    keys = postal_keys(codes, country)
    length = int(table.index.str.len().max())
    if table.index.str.startswith("0").any():
        keys = keys.mask(keys.str.fullmatch(r"\d+") & (keys.str.len() == length - 1), "0" + keys)
    is_part = country in (*KEPT_LENGTHS, "GB", "GG", "IM", "JE")
    listed = _looked_up(table, keys, country, POSTAL_DISTRICT if is_part else POSTAL_CODE)
    unlisted = keys[listed["lat"].isna() & (keys.str.len() == length) & ~keys.str.fullmatch(_PLACEHOLDER)]
    if unlisted.empty:
        return listed, listed.iloc[:0]
    if country == "BR":  # only the first code of each town is listed
        before = np.maximum(table.index.searchsorted(unlisted.to_numpy(), side="right") - 1, 0)
        starts = pd.Series(table.index[before], index=unlisted.index)
        return listed, _looked_up(table, starts, country, POSTAL_DISTRICT)
    kept = max(length - 2, 3)
    districts = table.groupby(table.index.str[:kept]).median()
    return listed, _looked_up(districts, unlisted.str[:kept], country, POSTAL_DISTRICT)


def _looked_up(table: pd.DataFrame, keys: pd.Series, country: str, precision: str) -> pd.DataFrame:
    rows = table.reindex(keys).set_axis(keys.index)
    return rows.assign(label=keys + f", {country_name(country)}", precision=precision, country=country)
