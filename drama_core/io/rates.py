"""Prices by distance band, from a file or from a typed table."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import IncompleteRow, InputError
from drama_core.io.fulfillment.distances import EARTH_RADIUS
from drama_core.io.fulfillment.rates import LARGEST, MOST_BANDS, Rates
from drama_core.io.tables.cells import words
from drama_core.io.tables.formats import File, open_sheets
from drama_core.io.tables.table import Table

Bands = tuple[tuple[float, float], ...]

COLUMNS = ["Up to", "Price"]
UNITS = {"km": r"km|kms|kilomet(?:er|re)s?", "miles": r"mi|miles?|mileage"}
_PRICE = r"price|rate|cost|charge|fee|tariff|amount|usd|eur|gbp"
_END = r"to|upto|max|maximum|upper|until|end|limit"
_START = r"from|min|minimum|lower|start|over"
_DISTANCE = rf"distance|{UNITS['km']}|{UNITS['miles']}"
_LABEL = r"zone|band|tier|id|no"
_OPEN_ENDED = re.compile(r"^$|^inf|∞|\+|>|≥|over|above|more|beyond|further|and up")
_RANGE_START = re.compile(r"^.*(?:\d\s*[-–—]|\bto\b|[<≤]=?|\bunder\b)\s*")
_SHAPE = "Give a row a band, with the columns “up to” and “price”."


def read_bands(source: File | pd.DataFrame, unit: str) -> Bands:
    """Each band's longest distance and its price. Distances that name another unit are put into `unit`."""
    bands, stated = read_rate_table(source)
    scale = EARTH_RADIUS[unit] / EARTH_RADIUS[stated or unit]
    return tuple((limit * scale if limit < LARGEST else limit, price) for limit, price in bands)


def read_rate_table(source: File | pd.DataFrame) -> tuple[Bands, str | None]:
    """The bands as they are written, and their unit if the table names one."""
    table = Table(open_sheets(source)[0], "|".join([_PRICE, _END, _START, _DISTANCE]))
    if table.is_longer_than(MOST_BANDS):
        raise InputError(f"The rate table has over {MOST_BANDS} rows. {_SHAPE}")
    distance, price = _columns(table)
    body = table.read([distance, price])
    cells = [cell.lower() for cell in body.columns[distance].to_pylist()]
    limits = _limits(table, distance, cells)
    prices = table.numbers(body.columns[price], price).values
    for name, values in ((distance, limits), (price, prices)):
        if np.isnan(values).any():
            row = body.rows[np.isnan(values).argmax()]
            raise InputError(f"Row {row:,} of the rate table has no number under “{name}”. Correct it.")
    if _says(distance, _START) and not _says(distance, _END):
        limits = np.append(np.sort(limits), np.inf)[np.argsort(np.argsort(limits)) + 1]
    stated = [name for name, spellings in UNITS.items() if _says(" ".join([distance, *cells]), spellings)]
    if len(stated) > 1:
        raise InputError("The rate table has both km and miles. Use one of them.")
    return checked(tuple(zip(limits.tolist(), prices.tolist(), strict=True))), next(iter(stated), None)


def _says(text: str, spellings: str) -> bool:
    return re.search(rf"(?<![a-z])(?:{spellings})(?![a-z])", words(text)) is not None


def _columns(table: Table) -> tuple[str, str]:
    """Those of the distance and of the price."""
    names = list(table.sample)
    if len(names) == 2 and not table.layout.has_header:
        return names[0], names[1]
    prices = [name for name in names if _says(name, _PRICE) and not _says(name, _LABEL)]
    if len(prices) != 1:
        found = "no column of prices" if not prices else f"{len(prices)} columns of prices"
        raise InputError(f"The rate table has {found}. {_SHAPE}")
    if _says(prices[0], rf"per (?:{_DISTANCE})") or re.search(rf"/\s*(?:{_DISTANCE})\b", prices[0].lower()):
        raise InputError(f"“{prices[0]}” is a price per distance. Give each band's price for a unit.")
    others = [name for name in names if name != prices[0]]
    for spellings in (_END, _START, _DISTANCE):
        found_columns = [
            name for name in others if _says(name, spellings) and not _says(name, "weight|kg|lbs?")
        ]
        if len(found_columns) == 1:
            return found_columns[0], prices[0]
    raise InputError(f"The rate table has no single column of distances. {_SHAPE}")


def _limits(table: Table, name: str, cells: list[str]) -> Floats:
    """Of a range such as 151-600, its end. An empty cell, or one like 1800+, has none."""
    ends = pa.array([_RANGE_START.sub("", cell).strip("+> ") for cell in cells], pa.string())
    numbers = table.numbers(ends, name, counts=True).values
    if _says(name, _START) and not _says(name, _END):
        return numbers
    return np.where([bool(_OPEN_ENDED.search(cell)) for cell in cells], np.inf, numbers)


def checked(bands: Bands) -> Bands:
    return tuple(dict(Rates(bands=bands).bands).items())


def band_table(bands: Bands) -> pd.DataFrame:
    """For editing. A band with no end has an empty cell."""
    return pd.DataFrame(
        [(limit if limit < LARGEST else np.nan, price) for limit, price in bands], columns=COLUMNS
    )


def bands_from(rows: pd.DataFrame) -> Bands:
    if rows["Price"].isna().any():
        raise IncompleteRow("A band has no price yet. Type one, or delete the row.")
    return checked(tuple(zip(rows["Up to"].astype(float).fillna(np.inf), rows["Price"], strict=True)))
