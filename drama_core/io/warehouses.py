"""Reads warehouses, with their stock, from a table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from drama_core._utils.errors import Doubt, InputError
from drama_core._utils.progress import tick
from drama_core._utils.text import count
from drama_core.io import stock as by_product
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.orders.totals import closing_rows, sums_above
from drama_core.io.places.choice import PLACE_LABELS, PlaceChooser, describe_place
from drama_core.io.places.headings import PLACE_WORDS
from drama_core.io.places.names import as_text
from drama_core.io.places.placements import COUNTY, STATE, ZIP_AREA, placing_notes
from drama_core.io.places.reading import POINTS, PlaceReading, place_rows
from drama_core.io.places.search import Found, search
from drama_core.io.questions import warn_about
from drama_core.io.roles import Choice, ColumnChooser, Report, first_readable, quoted
from drama_core.io.stock import NOT_STOCK, PLAIN_STOCK, SITE, STOCK, TOTAL
from drama_core.io.tables.cells import Cells, matches, mentions, without_words, words
from drama_core.io.tables.formats import File, open_sheets, pick_sheets
from drama_core.io.tables.layout import find_header_by_words
from drama_core.io.tables.sheet import Sheet
from drama_core.io.tables.table import Table
from drama_core.io.vocabulary import CATEGORY, PRODUCT

MOST_WAREHOUSES, MOST_ROWS = 200, 200_000
TEMPLATE = pd.DataFrame(
    {"name": ["West", "East"], "city": ["Reno", "Albany"], "state": ["NV", "NY"], "stock": [600, 400]}
)
LABELS = {"name": "Name", **PLACE_LABELS, "product": "Product", "stock": "Stock"}
# An earlier kind of heading is preferred.
_NAME = [r"name|label", SITE, r"id|code"]
_KEYWORDS = "|".join([STOCK, *_NAME, "capacity", PLACE_WORDS, PRODUCT])
_TOTAL = re.compile(f"(?:{TOTAL})?", re.IGNORECASE)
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
    product: Choice = None,
    known: Sequence[Warehouse] = (),
) -> list[Warehouse]:
    """Read warehouses and their stock from a table with a header row.

    A row has a name, a place and, optionally, stock. The place is coordinates, a ZIP or postal code, a city
    or an address. With none, the name is looked up. Stock by product has a row for each warehouse and
    product, or a row for each product and a column for each warehouse. Where another reading is plausible, a
    `ReadingWarning` names the arguments that settle it.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        A table in any format that `read_demand` takes, with up to 200 warehouses.
    sheet : str or int, optional
        A sheet's name or position. By default, the first that lists warehouses.
    name, stock, product : str or False, optional
        Their columns, or False for none. By default they are found by their headings.
    place : str, optional
        The column of ZIP or postal codes, cities or addresses.
    lat, lon : str, optional
        The columns of coordinates.
    known : list of Warehouse, optional
        Warehouses that the table may name without placing them. Any that a table of stock by product leaves
        out are returned with none.

    Returns
    -------
    list of Warehouse

    Examples
    --------
    >>> import drama_core as dc
    >>> sites = dc.read_warehouses(b"name,zip,stock\\nWest,89501,60\\nEast,12207,40")
    >>> [(site.name, site.stock) for site in sites]
    [('West', 60), ('East', 40)]
    >>> dc.read_warehouses(b"product,West,East\\nMug,40,5\\nTent,3,0", known=sites)[0].stock
    {'Mug': 40, 'Tent': 3}
    """
    sites, report = warehouses_with_report(
        source,
        sheet=sheet,
        name=name,
        place=place,
        lat=lat,
        lon=lon,
        stock=stock,
        product=product,
        known=known,
    )
    warn_about(report.notes)
    return sites


def warehouses_with_report(
    source: File | pd.DataFrame,
    *,
    sheet: str | int | None = None,
    known: Sequence[Warehouse] = (),
    **chosen: Choice,
) -> tuple[list[Warehouse], Report]:
    """`chosen` has the columns that `read_warehouses` takes."""
    sheets = open_sheets(source)
    picked = pick_sheets(sheets, sheet)
    picked.sort(key=lambda each: not mentions(words(each.name), f"{SITE}|sites|stock"))
    return first_readable(picked, partial(_read_sheet, chosen=chosen, sheets=sheets, known=known))


def _read_sheet(
    sheet: Sheet, chosen: dict[str, Choice], sheets: list[Sheet], known: Sequence[Warehouse]
) -> tuple[list[Warehouse], Report]:
    table = Table(sheet, _KEYWORDS, MOST_ROWS, find_header_by_words)
    if not table.sample:
        raise InputError(f"The table lists no warehouses. Give a row for each, {_EXAMPLE}.")
    columns, described = ColumnChooser(table, chosen), []
    if not chosen.get("place") and (headed := by_product.warehouse_columns(columns, known)):
        sites = by_product.by_columns(columns, headed)
        columns.notes.append(f"Took {quoted(headed)} as the stock of one warehouse each.")
    else:
        readings = _choose_columns(columns)
        sites = _by_rows(columns, readings, known)
        places = count(len({(site.lat, site.lon) for site in sites}), "place")
        described = [
            columns.describe("name", LABELS["name"], count(len(sites), "warehouse")),
            *describe_place(columns, readings[0], places),
        ]
    if "product" in columns.roles:
        sites = _with_the_rest(sites, known, columns.notes)
        products = f"{len(by_product.products_of(sites)):,} different"
        described.append(columns.describe("product", LABELS["product"], products))
    total = f"{sum(site.units for site in sites):,} units"
    if len(described) == 1:  # with a column for each warehouse
        described = [
            described[0]._replace(outcome=f"{products}; {total} at {count(len(sites), 'warehouse')}")
        ]
    else:
        total = total if "stock" in columns.roles else "No stock is given"
        described.append(columns.describe("stock", LABELS["stock"], total))
    return sites, columns.report(described, sheets)


def _with_the_rest(sites: list[Warehouse], known: Sequence[Warehouse], notes: list[str]) -> list[Warehouse]:
    """A table of stock that names some `known` warehouses does not close the others."""
    listed, entered = ({site.name for site in each} for each in (sites, known))
    if not listed & entered:
        return sites
    if added := sorted(listed - entered):
        notes.append(Doubt(f"Added {quoted(added)} to your warehouses. If that is wrong, correct the name."))
    if rest := [replace(site, stock={}) for site in known if site.name not in listed]:
        notes.append(Doubt(f"The table has no stock for {quoted(site.name for site in rest)}."))
    return sites + rest


def _choose_columns(columns: ColumnChooser) -> list[PlaceReading]:
    """Returns the ways to place the rows. With no place, the name is looked up."""
    columns.choose("stock", "the stock", _stocks(columns))
    names = [name for kind in _NAME for name in columns.named(kind) if not columns.says(name, PLACE_WORDS)]
    if goods := [name for name in columns.named(f"{PRODUCT}|{CATEGORY}") if not columns.says(name, SITE)]:
        # Beside "SKU" and "Warehouse", a bare "Name" is the product's.
        names = [name for name in names if name not in goods]
        names = [name for name in names if columns.says(name, SITE)] or names
    # A name is only a label, so any will do that tells the rows apart.
    names.sort(key=lambda name: len(pc.unique(cells := columns.table.sample[name])) < len(cells))
    columns.choose("name", "the name", [*columns.named("(?:location|place) (?:name|id|code)"), *names][:1])
    places = PlaceChooser(columns, ships_from=True)
    typed = [each.name for part in ("city", "address") for each in places.free.headings if each.part == part]
    if not (ways := places.weigh()):
        if not (name := next(iter(typed), columns.roles.get("name"))):
            raise InputError(f"No column names or places the warehouses. Give a header row, {_EXAMPLE}.")
        ways = [places.as_cities(name)]
    elif ways[0].kind == POINTS:
        columns.choose("name", "the name", [each.name for each in places.free.named("city")][:1])
    readings = places.take(ways)
    site_column = columns.roles.get("name", readings[0].column)
    columns.choose("product", "the product", by_product.product_columns(columns, site_column))
    others = [name for name in columns.free() if len(columns.numbers(name)) and _may_be_stock(columns, name)]
    if others := [name for name in others if not columns.says(name, PLACE_WORDS)]:
        plausible = [*others, None] if "product" in columns.roles else [None, *others]
        columns.choose("stock", "the stock", plausible, without="No stock")
    return readings


def _may_be_stock(columns: ColumnChooser, name: str) -> bool:
    return not columns.says(name, NOT_STOCK) and not re.search("[$€£¥]", name)


def _stocks(columns: ColumnChooser) -> list[str]:
    """Every column of stock is plausible. One that says nothing else, as "Reserved" does, comes first."""
    names = [name for name in columns.table.all_names if name not in columns.roles.values()]
    names = [name for name in names if _may_be_stock(columns, name)]
    stocks = [name for name in names if columns.says(name, STOCK)]
    stocks = [
        name for name in stocks if name in columns.table.sample and len(columns.numbers(name))
    ] or stocks

    def is_qualified(name: str) -> bool:
        return bool(without_words(words(name), PLAIN_STOCK))

    stocks.sort(key=lambda name: (is_qualified(name), not columns.says(name, r"stock\w*|inventory|on ?hand")))
    stocks = stocks or [name for name in names if columns.says(name, "capacity")]
    if len(stocks) > 1 and not is_qualified(stocks[0]) and stocks[0] in columns.table.sample:
        return [name for name in stocks if not (is_qualified(name) and _is_part(columns, name, stocks[0]))]
    if stocks and is_qualified(stocks[0]):
        placed = "|".join([PLACE_WORDS, *_NAME])
        numeric = [name for name in names if name in columns.table.sample and len(columns.numbers(name))]
        stocks += [name for name in numeric if name not in stocks and not columns.says(name, placed)]
    return stocks


def _is_part(columns: ColumnChooser, name: str, whole: str) -> bool:
    """Units that are reserved or damaged are fewer than the stock everywhere, and cannot be shipped."""
    is_rival = name not in columns.table.sample or columns.says(name, r"avail\w*|free|net|sellable")
    return not is_rival and not (columns.sampled(name) > columns.sampled(whole)).any()


def _rows(columns: ColumnChooser) -> tuple[list[int], dict[str, Cells]]:
    """The numbers of the rows that list a warehouse, and their cells by column."""
    body = columns.table.read([*columns.roles.values(), *columns.place_columns])
    if body.overflows.any():
        raise InputError(
            f"Row {body.rows[body.overflows][0]} has more cells than the header. "
            "Put quotes around a cell such as “Reno, NV”."
        )
    labels = [
        as_text(cells.to_pandas())
        for name, cells in body.columns.items()
        if name != columns.roles.get("stock")
    ]
    is_total = np.array([bool(_TOTAL.fullmatch(" ".join(row).strip())) for row in zip(*labels, strict=True)])
    if product := columns.roles.get("product"):
        is_total |= body.says_total & matches(body.columns[product], f"{TOTAL}|")
    elif stock := columns.roles.get("stock"):
        units = columns.counts(body.columns[stock], stock, whole=True).values
        is_bare = np.all([matches(body.columns[name], "") for name in columns.place_columns], axis=0)
        is_labelled = body.says_total & (is_bare | (body.blanks == -2))
        is_sum = sums_above(units, is_labelled | (is_bare & (units != np.roll(units, 1))))
        for number in body.rows[is_sum & ~is_labelled]:
            columns.notes.append(Doubt(f"Left out row {number}: it has no place, and sums the rows above."))
        is_total |= is_sum
    is_note = closing_rows((body.blanks == -1) & (np.median(body.blanks) < -2))
    columns.notes += [f"Left out row {number}: a note under the table." for number in body.rows[is_note]]
    if not (kept := ~is_note & ~is_total).any():
        raise InputError(f"The table lists no warehouses. Give a row for each, {_EXAMPLE}.")
    return body.rows[kept].tolist(), {name: cells.filter(kept) for name, cells in body.columns.items()}


def _by_rows(
    columns: ColumnChooser, readings: list[PlaceReading], known: Sequence[Warehouse]
) -> list[Warehouse]:
    numbers, cells = _rows(columns)
    if not (product := columns.roles.get("product")):
        return _warehouses(columns, readings, numbers, cells, known)
    if not (stock := columns.roles.get("stock")):
        raise InputError("The table lists products but no stock. Add a column of stock, or choose one.")
    products, units = cells[product].to_pandas(), by_product.units_in(columns, stock, cells[stock], numbers)
    for at in np.flatnonzero((products == "") & (units > 0))[:1]:
        raise InputError(f"Row {numbers[at]} has stock but no product. Name the product, or delete the row.")
    naming = list(dict.fromkeys([columns.roles.get("name", readings[0].column), *columns.place_columns]))
    keys = pd.DataFrame({name: cells[name].to_pandas() for name in naming})
    # A warehouse, or its place, may be written only on its first row.
    keys = keys.mask(keys == "")
    keys[naming[0]] = keys[naming[0]].fillna(keys[naming[0]].ffill().where(keys.isna().all(axis=1)))
    keys = keys.fillna(keys.groupby(naming[0]).transform("first")).fillna("")
    site_of = keys.groupby(naming, sort=False).ngroup().to_numpy()
    first = np.unique(site_of, return_index=True)[1]
    heads = {name: pa.array(keys[name].iloc[first].tolist(), pa.string()) for name in naming}
    sites = _warehouses(columns, readings, [numbers[at] for at in first], heads, known)
    groups = ((site_of == at) & (products != "").to_numpy() for at in range(len(sites)))
    return [
        replace(site, stock=by_product.summed(products[rows], units[rows]))
        for site, rows in zip(sites, groups, strict=True)
    ]


def _warehouses(
    columns: ColumnChooser,
    readings: list[PlaceReading],
    numbers: list[int],
    cells: dict[str, Cells],
    known: Sequence[Warehouse],
) -> list[Warehouse]:
    """One for each row of `cells`."""
    if len(numbers) > MOST_WAREHOUSES:
        raise InputError(f"The table has over {MOST_WAREHOUSES} warehouses. Keep those that ship orders.")
    found, of_row = place_rows(readings, cells)
    columns.notes += placing_notes(
        found, np.bincount(of_row, minlength=len(found)) * found["lat"].notna().to_numpy()
    )
    rows = pd.DataFrame({name: as_text(each.to_pandas()) for name, each in cells.items()})
    stocks = np.zeros(len(rows))
    if stock := columns.roles.get("stock") if "product" not in columns.roles else None:
        stocks, note = columns.counts(cells[stock], stock, whole=True)
        columns.notes += [Doubt(note)] if note else []
    sites, unknown = dict[str, Warehouse](), []
    for at, row in enumerate(rows.to_dict("records")):
        tick()
        name, written = row.get(columns.roles.get("name"), ""), row.get(stock, "")
        try:
            if written and np.isnan(stocks[at]):
                raise InputError(f"The stock “{written}” is not a number. Give a whole number of units.")
            is_bare = name in ("", row[readings[0].column])
            entered = by_product.entered_as(row[readings[0].column], known) if is_bare else None
            place = entered or _place(found.iloc[of_row[at]], readings, row)
            name = place.name if is_bare else name
            site = Warehouse(name, place.lat, place.lon, stocks[at] if written else 0)
        except InputError as error:
            raise InputError(f"Row {numbers[at]}: {error}") from None
        if sites.setdefault(name, site) is not site:
            raise InputError(
                f"Row {numbers[at]} repeats “{name}”. Give each warehouse one place and its own name."
            )
        unknown += [name] if stock and not written else []
    if unknown:
        columns.notes.append(
            Doubt(f"The stock of {quoted(unknown[:5])} is missing, so it was taken as 0. Fill it in.")
        )
    return list(sites.values())


def _place(found: pd.Series, readings: list[PlaceReading], row: dict[str, str]) -> Found:
    """A warehouse gets the same name and point as if its place had been typed."""
    if not pd.isna(found.lat):
        if pd.isna(found.label):
            return Found(f"{found.lat:.2f}, {found.lon:.2f}", found.lat, found.lon)
        is_listed = found.country == "US" and found.precision not in (COUNTY, ZIP_AREA, STATE)
        return search(found.label) if is_listed else Found(found.label, found.lat, found.lon)
    for reading in readings:
        written = {part: row[name] for part, name in reading.parts.items() if row[name]}
        if "postal" in written and "city" not in written:
            remedy = "Correct it, or add its city and country."
            raise InputError(f"The postal code “{written['postal']}” was not found. {remedy}")
        if written.keys() - {"state", "country"}:
            if reading.kind == POINTS and not written.keys() >= {"lat", "lon"}:
                raise InputError("The warehouse has one coordinate of two. Give both in degrees.")
            parts = ("lat", "lon") if reading.kind == POINTS else ("address", "city", "state", "country")
            return search(", ".join(written[part] for part in parts if part in written))
    raise InputError("The warehouse has no place. Give a city, a ZIP code or coordinates.")
