"""Reads warehouses, with their stock, from a table."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pyarrow as pa

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError
from drama_core._utils.progress import is_stop, tick
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.orders.columns.vocabulary import LAT, LON
from drama_core.io.orders.coordinates import degrees
from drama_core.io.places.address_text import address_parts
from drama_core.io.places.addresses import locate_addresses
from drama_core.io.places.columns import as_text
from drama_core.io.places.country_evidence import implied_countries
from drama_core.io.places.gazetteer import country_name
from drama_core.io.places.headings import read_heading
from drama_core.io.places.names import each_distinct, name_key
from drama_core.io.places.placements import ZIP_CODE
from drama_core.io.places.search import Found, search
from drama_core.io.tables.cell_text import MAX_CELL_LENGTH, MAX_COLUMNS
from drama_core.io.tables.cells import mentions, tidy, words
from drama_core.io.tables.formats import File, open_sheets, pick_sheets
from drama_core.io.tables.numbers import read_numbers
from drama_core.io.tables.sheet import CELL_OVERHEAD, Sheet

MOST_WAREHOUSES = 200
TITLE_ROWS = 6
# In each list, an earlier kind of heading is preferred.
_STOCK = [r"stock\w*|inventory|on ?hand|\w*bestand", r"units|quantity|qty|supply|available", r"capacity"]
_NAME = [r"name|label", r"warehouses?|site|facility|depot|dc|fc|hub|lager|cent(?:er|re)", r"id|code"]
_NOT_STOCK = r"cost|price|value|id|sku|date|safety|min|max"
_ADDRESS = ["postal", "city", "state", "country"]
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|summe|gesamt)?:?", re.IGNORECASE)
_EXAMPLE = "such as “name,city,stock” and then “West,Reno NV,500”"


def read_warehouses(source: File | pd.DataFrame, *, sheet: str | int | None = None) -> list[Warehouse]:
    """Read warehouses from a table with a header row and a row for each.

    A row has a name, a place and, optionally, stock. The place is coordinates, a ZIP or postal code, a city
    or an address. With none, the name is looked up.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        A table in any format that `read_demand` takes, with up to 200 warehouses.
    sheet : str or int, optional
        A sheet's name or position. By default, the first that lists warehouses.

    Returns
    -------
    list of Warehouse

    Examples
    --------
    >>> import drama_core as dc
    >>> sites = dc.read_warehouses(b"name,zip,stock\\nWest,89501,60\\nEast,12207,40")
    >>> [(site.name, site.stock) for site in sites]
    [('West', 60), ('East', 40)]
    """
    sheets = pick_sheets(open_sheets(source), sheet)
    sheets.sort(key=lambda each: not mentions(words(each.name), f"{_NAME[1]}|sites|stock"))
    refusals = []
    for each in sheets:
        try:
            return _warehouses(each)
        except InputError as error:
            if is_stop(error):
                raise
            refusals.append(error)
    raise refusals[0]


def _roles(headings: list[str]) -> dict[str, int]:
    """The position of the column for each role that these headings name."""
    roles: dict[str, int] = {}
    texts = list(map(words, headings))

    def take(role: str, kinds: list[str], unless: str = "^$") -> None:
        for kind, (position, text) in product(kinds, enumerate(texts)):
            if position not in roles.values() and mentions(text, kind) and not mentions(text, unless):
                roles.setdefault(role, position)

    take("lat", [LAT, "^y$"])
    take("lon", [LON, "^x$"])
    take("stock", _STOCK, _NOT_STOCK)
    take("name", [r"(?:location|place) (?:name|id|code)"])
    for position, heading in enumerate(map(read_heading, headings)):
        if heading.part in (*_ADDRESS, "address") and position not in roles.values():
            roles.setdefault(heading.part, position)
    take("address", [r"coord\w*"])
    take("name", _NAME)
    return roles


def _rows(sheet: Sheet) -> pd.DataFrame:
    """A column for each role, by row number. A list of cities has no numbers, so words find its header."""
    lines = []
    for number, cells in sheet.rows():
        sheet.budget.spend(sum(map(len, cells)) + CELL_OVERHEAD * len(cells) + 1)
        if "".join(cells).strip():
            lines.append((number, [cell[:MAX_CELL_LENGTH] for cell in cells[:MAX_COLUMNS]]))
        if len(lines) > MOST_WAREHOUSES + 1:
            raise InputError(f"The table has over {MOST_WAREHOUSES} rows. Give one row for each warehouse.")
    candidates = [_roles(cells) for _, cells in lines[:TITLE_ROWS]]
    roles = max(candidates, key=len, default={})
    if not roles.keys() - {"stock", "state", "country"}:
        raise InputError(f"No column names or places the warehouses. Give a header row, {_EXAMPLE}.")
    if ("lat" in roles) != ("lon" in roles):
        raise InputError("The table has one coordinate of two. Give both latitude and longitude.")
    header = candidates.index(roles)
    body = dict(lines[header + 1 :])
    for number, cells in body.items():
        if sheet.separator and "".join(cells[len(lines[header][1]) :]).strip():
            raise InputError(
                f"Row {number} has more cells than the header. Put quotes around a cell such as “Reno, NV”."
            )

    def column(position: int) -> pd.Series:
        cells = [row[position] if position < len(row) else "" for row in body.values()]
        return as_text(tidy(pa.array(cells, pa.string())).to_pandas())

    rows = pd.DataFrame({role: column(position) for role, position in roles.items()}).set_axis(list(body))
    wanted = ["name", "lat", "lon", "stock", "address", *_ADDRESS]
    return rows.assign(**{name: "" for name in wanted if name not in rows})[wanted].astype("str")


def _warehouses(sheet: Sheet) -> list[Warehouse]:
    rows = _rows(sheet)
    texts = [" ".join(cells).strip() for cells in rows.drop(columns="stock").to_numpy()]
    rows = rows.loc[[not _TOTAL.fullmatch(text) for text in texts]]
    if rows.empty:
        raise InputError(f"The table lists no warehouses. Give a row for each, {_EXAMPLE}.")

    stocks = read_numbers(pa.array(rows["stock"].tolist()), "stock", None, None, sheet.separator, True).values
    sites: dict[str, Warehouse] = {}
    for (number, row), stock in zip(_with_countries(rows).iterrows(), stocks, strict=True):
        tick()
        try:
            site = _warehouse(row, stock)
        except InputError as error:
            raise InputError(f"Row {number}: {error}") from None
        if site.name in sites:
            raise InputError(
                f"Row {number} repeats “{site.name}”. Give each warehouse one row and its own name."
            )
        sites[site.name] = site
    return list(sites.values())


def _with_countries(rows: pd.DataFrame) -> pd.DataFrame:
    """Bare names settle each other: beside Leipzig and Lyon, Birmingham is in England."""
    has_places = (rows[["lat", "postal", "city", "address"]] != "").any(axis=None)
    typed = rows["address" if has_places else "name"]
    rows = rows.assign(city=rows["city"].mask((rows["city"] == "") & (rows["postal"] == ""), typed))
    parts = address_parts(rows["city"]).assign(postal=rows["postal"])
    state = rows["state"].mask(
        rows["state"] == "", parts["state"].mask(parts["state"] == "", parts["country"])
    )
    parts["state_key"] = each_distinct(state, name_key)
    parts["city_key"] = each_distinct(parts["city"].where(rows["lat"] == "", ""), name_key)
    is_bare = (state == "") & (rows["country"] == "") & (parts["city"] == rows["city"])
    if not is_bare.any():
        return rows
    implied = each_distinct(implied_countries(parts), country_name)
    return rows.assign(country=rows["country"].mask(is_bare, implied))


def _warehouse(row: pd.Series, stock: float) -> Warehouse:
    if row["stock"] and np.isnan(stock):
        raise InputError(f"The stock “{row['stock']}” is not a number. Give a whole number of units.")
    found = _place(row)
    is_place = row["name"] == row["city"] and not row["lat"]
    name = found.name if is_place or not row["name"] else row["name"]
    return Warehouse(name, found.lat, found.lon, stock if row["stock"] else 0)  # type: ignore[arg-type]


def _place(row: pd.Series) -> Found:
    if row["lat"] or row["lon"]:
        point: Floats = degrees(pa.array([row["lat"], row["lon"]]))
        if np.isnan(point).any():
            raise InputError(f"“{row['lat']}” and “{row['lon']}” are not coordinates. Give both in degrees.")
        return Found(row["city"] or f"{point[0]:.2f}, {point[1]:.2f}", *point)
    if row["postal"]:
        is_zip = not (row["city"] or row["country"])
        (placed,) = locate_addresses(row[_ADDRESS].to_frame().T, "US" if is_zip else "").itertuples()
        if placed.precision == ZIP_CODE:
            return search(placed.label)
        if not pd.isna(placed.lat):
            return Found(placed.label, placed.lat, placed.lon)
        if not row["city"]:
            raise InputError(
                f"The postal code “{row['postal']}” was not found. Correct it, or add its city and country."
            )
    if not row["city"]:
        raise InputError("The warehouse has no place. Give a city, a ZIP code or coordinates.")
    is_code = not any(letter.isalpha() for letter in row["city"]) and not row["country"]
    return search(row["city"] if is_code else ", ".join(filter(None, row[["city", "state", "country"]])))
