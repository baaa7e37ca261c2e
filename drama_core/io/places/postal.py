"""Placing postal codes whose country is known."""

from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.arrays import Ints
from drama_core.io.places.gazetteer import country_name, postal_table, zip_table
from drama_core.io.places.names import KEPT_LENGTHS, postal_keys
from drama_core.io.places.placements import POSTAL_CODE, POSTAL_DISTRICT, ZIP_CODE
from drama_core.io.tables.cells import MISSING, Cells, floats, matches, replace

ZIP_PREFIX = r"(?:zcta5?|zip(?:\s?code)?|\w*us|usa)[\s:_-]*"
PLACEHOLDERS = [*range(0, 100_000, 11_111), 12_345, 54_321, 98_765, 1_234]
_PLACEHOLDER = "0+|1{4,}|9{4,}|12345|123456"


def _zip_numbers(cells: Cells) -> Ints:
    """Five-digit ZIP codes as numbers; -1 where a cell cannot be one."""
    if matches(cells, r"\d{3,5}").all():
        return floats(cells).astype(np.int64)
    cells = replace(cells, rf"^(?:{ZIP_PREFIX}|[a-z]{{2}}[ ,]+)", "")
    cells = replace(replace(cells, r"^(\d+)[.,]0{1,2}$", r"\1"), r"^(\d{1,2})[,.](\d{3})(?:\.0+)?$", r"\1\2")
    cells = replace(cells, r"^(?:(\d{4,5})(?:\s*[-+ ]\s*\d{4}|-)|(\d{3,5})\d{4})$", r"\1\2")
    numbers = floats(pc.if_else(matches(cells, r"\d{3,5}|0+|\d\.\d+e\+?0*[234]"), cells, ""))
    return np.where(np.abs(numbers - np.round(numbers)) < 1e-6, np.round(numbers), -1).astype(np.int64)


@cache
def _zips_by_number() -> pd.DataFrame:
    """Placeholders such as 12345 count only if people live there."""
    rows = zip_table().reset_index(names="label").set_axis(zip_table().index.astype(int))
    return rows[~rows.index.isin(PLACEHOLDERS) | (rows["population"] > 0)]


def zip_rows(codes: pd.Series) -> pd.DataFrame:
    """Each code's `number`, and its row of the ZIP table with the five digits as its `label`."""
    numbers = _zip_numbers(pa.array(codes.to_numpy(), pa.string()))
    return _zips_by_number().reindex(numbers).set_axis(codes.index).assign(number=numbers)


def known_share(cells: Cells) -> float:
    """Of the cells that hold anything, the share that are US ZIP codes."""
    numbers = _zip_numbers(cells.filter(~matches(cells, MISSING)))
    return float(np.isin(numbers, _zips_by_number().index).mean()) if len(numbers) else 0.0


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
