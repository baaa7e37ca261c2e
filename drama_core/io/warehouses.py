"""Reads warehouses, with their stock, from a table."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import Doubt, InputError
from drama_core._utils.progress import tick
from drama_core._utils.text import count
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.orders.columns.vocabulary import LAT, LON, PRODUCT
from drama_core.io.orders.coordinates import degrees
from drama_core.io.orders.totals import closing_rows
from drama_core.io.places.address_text import address_parts
from drama_core.io.places.addresses import locate_addresses
from drama_core.io.places.columns import as_text
from drama_core.io.places.country_evidence import implied_countries
from drama_core.io.places.gazetteer import country_name
from drama_core.io.places.headings import PARTS, PAYER, read_heading
from drama_core.io.places.names import each_distinct, name_key
from drama_core.io.places.placements import NEARBY_CITY, ZIP_CODE, shared_name_doubts
from drama_core.io.places.search import Found, search
from drama_core.io.questions import warn_about
from drama_core.io.roles import Choice, ColumnChooser, Report, first_readable, quoted
from drama_core.io.tables.cells import Cells, mentions, without_words, words
from drama_core.io.tables.formats import File, open_sheets, pick_sheets
from drama_core.io.tables.layout import find_header_by_words
from drama_core.io.tables.sheet import Sheet
from drama_core.io.tables.table import Table

MOST_WAREHOUSES = 200
TEMPLATE = pd.DataFrame(
    {"name": ["West", "East"], "city": ["Reno", "Albany"], "state": ["NV", "NY"], "stock": [600, 400]}
)
_STOCK = r"stock\w*|inventory|on ?hand|\w*bestand|units|quantity|qty|supply|available|[qs]oh|pcs"
_PLAIN_STOCK = rf"{_STOCK}|in|total|current|level|of|number"
_NOT_STOCK = r"cost|price|value|usd|eur|gbp|id|sku|date|days|weeks|safety|min|mindest\w*|max|sq ?(?:ft|m)"
# An earlier kind of heading is preferred.
_NAME = [r"name|label", r"warehouses?|site|facility|depot|dc|fc|hub|lager|cent(?:er|re)", r"id|code"]
_KEYWORDS = "|".join([_STOCK, *_NAME, LAT, LON, r"^[xy]$|capacity|coord\w*", *PARTS.values()])
_ADDRESS = ["postal", "city", "state", "country"]
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|summe|gesamt)?:?", re.IGNORECASE)
_EXAMPLE = "such as “name,city,stock” and then “West,Reno NV,500”"


def read_warehouses(
    source: File | pd.DataFrame,
    *,
    sheet: str | int | None = None,
    name: Choice = None,
    place: str | None = None,
    lat: Choice = None,
    lon: Choice = None,
    stock: Choice = None,
) -> list[Warehouse]:
    """Read warehouses from a table with a header row and a row for each.

    A row has a name, a place and, optionally, stock. The place is coordinates, a ZIP or postal code, a city
    or an address. With none, the name is looked up. Where another reading is plausible, a
    `ReadingWarning` names the arguments that settle it.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        A table in any format that `read_demand` takes, with up to 200 warehouses.
    sheet : str or int, optional
        A sheet's name or position. By default, the first that lists warehouses.
    name, stock : str or False, optional
        Their columns, or False for none. By default they are found by their headings.
    place : str, optional
        The column of ZIP or postal codes, cities or addresses.
    lat, lon : str, optional
        The columns of coordinates.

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
    sites, report = warehouses_with_report(
        source, sheet=sheet, name=name, place=place, lat=lat, lon=lon, stock=stock
    )
    warn_about(report.notes)
    return sites


def warehouses_with_report(
    source: File | pd.DataFrame, *, sheet: str | int | None = None, **chosen: Choice
) -> tuple[list[Warehouse], Report]:
    """`chosen` has the columns that `read_warehouses` takes."""
    sheets = open_sheets(source)
    picked = pick_sheets(sheets, sheet)
    picked.sort(key=lambda each: not mentions(words(each.name), f"{_NAME[1]}|sites|stock"))
    return first_readable(picked, partial(_read_sheet, chosen=chosen, sheets=sheets))


def _read_sheet(
    sheet: Sheet, chosen: dict[str, Choice], sheets: list[Sheet]
) -> tuple[list[Warehouse], Report]:
    table = Table(sheet, _KEYWORDS, find_layout=find_header_by_words)
    if table.is_longer_than(MOST_WAREHOUSES):
        raise InputError(f"The table has over {MOST_WAREHOUSES} rows. Give one row for each warehouse.")
    if not table.sample:
        raise InputError(f"The table lists no warehouses. Give a row for each, {_EXAMPLE}.")
    columns = ColumnChooser(table, chosen)
    _choose_columns(columns)
    rows = _rows(columns)
    stock_column = columns.roles.get("stock", "stock")
    stocks, note = table.numbers(pa.array(rows["stock"].tolist()), stock_column, counts=True)
    columns.notes += [Doubt(note)] if note else []
    rows, doubts = _with_states(_with_countries(rows))
    columns.notes += doubts
    by_product = columns.named(PRODUCT)
    listed = _warehouses(rows, stocks)
    sites = _one_each(listed, rows.index.tolist(), may_add_up=bool(by_product))
    if len(sites) < len(listed):
        text = f"A warehouse has a row for each “{by_product[0]}”, so its stock is the sum of those rows."
        columns.notes.append(Doubt(text))

    unknown = [site.name for site, cell in zip(listed, rows["stock"], strict=True) if not cell]
    if unknown and "stock" in columns.roles:
        text = f"The stock of {quoted(unknown[:5])} is missing, so it was taken as 0. Fill it in."
        columns.notes.append(Doubt(text))
    roles = columns.roles
    total = f"{sum(site.stock for site in sites):,} units" if "stock" in roles else "No stock is given"
    points = count(len({(site.lat, site.lon) for site in sites}), "place")
    place = next((roles[part] for part in ("postal", "city", "address", "name") if part in roles), None)
    if "lat" in roles:
        where = [columns.describe("lat", "Latitude", points), columns.describe("lon", "Longitude", points)]
    else:
        where = [columns.describe("place", "Place", points, place)]
    described = [
        columns.describe("name", "Name", count(len(sites), "warehouse")),
        *where,
        columns.describe("stock", "Stock", total),
    ]
    return sites, columns.report(described, sheets)


def _choose_columns(columns: ColumnChooser) -> None:
    roles = columns.roles
    if "place" not in roles:
        columns.choose("lat", "the latitude", columns.named(LAT) or columns.named("^y$"))
        columns.choose("lon", "the longitude", columns.named(LON) or columns.named("^x$"))
    columns.choose("stock", "the stock", _stocks(columns))
    columns.choose("name", "the name", columns.named(r"(?:location|place) (?:name|id|code)")[:1])
    _choose_address(columns)
    names = [name for kind in _NAME for name in columns.named(kind)]
    # A name is only a label, so any will do that tells the rows apart.
    names.sort(key=lambda name: not _is_distinct(columns.table.sample[name]))
    columns.choose("name", "the name", names[:1])
    if not roles.keys() - {"stock", "state", "country"}:
        raise InputError(f"No column names or places the warehouses. Give a header row, {_EXAMPLE}.")
    if ("lat" in roles) != ("lon" in roles):
        raise InputError("The table has one coordinate of two. Give both latitude and longitude.")
    unexplained = [
        name for name in columns.free() if len(columns.numbers(name)) and _may_be_stock(columns, name)
    ]
    if unexplained:
        columns.choose("stock", "the stock", [None, *unexplained], without="No stock")


def _is_distinct(cells: Cells) -> bool:
    return len(pc.unique(cells)) == len(cells)


def _may_be_stock(columns: ColumnChooser, name: str) -> bool:
    return not columns.says(name, _NOT_STOCK) and not re.search("[$€£¥]", name)


def _stocks(columns: ColumnChooser) -> list[str]:
    """Every column of stock is plausible. One that says nothing else, as "Reserved" does, comes first."""
    names = [name for name in columns.table.all_names if name not in columns.roles.values()]
    names = [name for name in names if _may_be_stock(columns, name)]
    stocks = [name for name in names if columns.says(name, _STOCK)]
    stocks = [
        name for name in stocks if name in columns.table.sample and len(columns.numbers(name))
    ] or stocks

    def is_qualified(name: str) -> bool:
        return bool(without_words(words(name), _PLAIN_STOCK))

    stocks.sort(key=lambda name: (is_qualified(name), not columns.says(name, r"stock\w*|inventory|on ?hand")))
    stocks = stocks or [name for name in names if columns.says(name, "capacity")]
    if stocks and is_qualified(stocks[0]):
        placed = f"{LAT}|{LON}|" + "|".join([*PARTS.values(), *_NAME])
        numeric = [name for name in names if name in columns.table.sample and len(columns.numbers(name))]
        stocks += [name for name in numeric if name not in stocks and not columns.says(name, placed)]
    return stocks


def _choose_address(columns: ColumnChooser) -> None:
    """The parts of one address. Two columns for the same part are rivals, such as a billing ZIP code."""
    roles = columns.roles
    headings = sorted(map(read_heading, columns.free()), key=lambda heading: heading.side == PAYER)
    parts = {part: [each.name for each in headings if each.part == part] for part in (*_ADDRESS, "address")}
    parts["address"] = parts["address"][:1] or columns.named(r"coord\w*")[:1]
    finest = next((part for part in ("postal", "city", "address") if parts[part]), "address")
    if "place" in roles:
        part = read_heading(roles["place"]).part
        finest = part if part in ("postal", "city") else "address"
        parts["postal"] = []
        parts["city"] = parts["city"] if finest == "postal" else []
    elif "lat" not in roles:
        columns.choose("place", "the place", parts[finest])
    roles |= {part: names[0] for part, names in parts.items() if names}
    if "place" in roles:
        roles[finest] = roles.pop("place")


def _rows(columns: ColumnChooser) -> pd.DataFrame:
    """A column for each role, by row number, without totals."""
    body = columns.table.read(list(dict.fromkeys(columns.roles.values())))
    if body.overflows.any():
        raise InputError(
            f"Row {body.rows[body.overflows][0]} has more cells than the header. "
            "Put quotes around a cell such as “Reno, NV”."
        )
    cells = {role: as_text(body.columns[name].to_pandas()) for role, name in columns.roles.items()}
    wanted = ["name", "lat", "lon", "stock", "address", *_ADDRESS]
    rows = pd.DataFrame(cells).reindex(columns=wanted).astype("str").fillna("").set_axis(body.rows)
    texts = [" ".join(each).strip() for each in rows.drop(columns="stock").to_numpy()]
    is_note = closing_rows((body.blanks == -1) & (np.median(body.blanks) < -2))
    columns.notes += [f"Left out row {number}: a note under the table." for number in body.rows[is_note]]
    rows = rows.loc[~is_note & [not _TOTAL.fullmatch(text) for text in texts]]
    if rows.empty:
        raise InputError(f"The table lists no warehouses. Give a row for each, {_EXAMPLE}.")
    return rows


def _warehouses(rows: pd.DataFrame, stocks: Floats) -> list[Warehouse]:
    sites = []
    for (number, row), stock in zip(rows.iterrows(), stocks, strict=True):
        tick()
        try:
            sites.append(_warehouse(row, stock))
        except InputError as error:
            raise InputError(f"Row {number}: {error}") from None
    return sites


def _one_each(listed: list[Warehouse], row_numbers: list[int], may_add_up: bool) -> list[Warehouse]:
    """A stock export has a row for each warehouse and product."""
    sites: dict[str, Warehouse] = {}
    for number, site in zip(row_numbers, listed, strict=True):
        earlier = sites.get(site.name)
        if earlier and not (may_add_up and (earlier.lat, earlier.lon) == (site.lat, site.lon)):
            raise InputError(
                f"Row {number} repeats “{site.name}”. Give each warehouse one row and its own name."
            )
        sites[site.name] = replace(site, stock=site.stock + earlier.stock) if earlier else site
    return list(sites.values())


def _with_states(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Beside Des Moines and Dubuque, Burlington is in Iowa. Also returns any doubt about such names."""
    by_name = rows[(rows["lat"] == "") & (rows["postal"] == "") & (rows["city"] != "")]
    if by_name.empty:
        return rows, []
    found = locate_addresses(by_name[_ADDRESS])
    moved = found[(found["precision"] == NEARBY_CITY) & (found["country"] == "US")]
    states = moved["label"].str[-2:].reindex(rows.index).fillna(rows["state"])
    return rows.assign(state=states), shared_name_doubts(found["label"], found["precision"])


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
