"""Stock by product, in a table with a row for each warehouse and product or a column for each warehouse."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import Doubt, InputError
from drama_core._utils.text import count
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.orders.columns import labels
from drama_core.io.places.headings import PLACE_WORDS
from drama_core.io.places.search import search
from drama_core.io.roles import ColumnChooser, quoted
from drama_core.io.tables.cells import MISSING, Cells, matches, without_words, words

STOCK = r"stock\w*|inventory|on ?hand|\w*bestand|units|quantity|qty|supply|available|[qs]oh|pcs"
PLAIN_STOCK = rf"{STOCK}|in|at|total|current|level|of|number"
NOT_STOCK = r"cost|price|value|usd|eur|gbp|id|sku|date|days|weeks|safety|min|mindest\w*|max|sq ?(?:ft|m)"
SITE = r"warehouses?|site|facility|depot|dc|fc|hub|lager|cent(?:er|re)"
TOTAL = r"(?:grand |sub ?)?(?:totals?|sum|summe|gesamt):?"


def entered_as(name: str, known: Sequence[Warehouse]) -> Warehouse | None:
    """The one warehouse that has this name, perhaps without its state or with words such as "stock"."""
    plain = words(name)
    bare = without_words(plain, f"{PLAIN_STOCK}|{SITE}")
    for wanted in filter(None, (plain, bare)):
        found = [site for site in known if words(site.name) == wanted]
        found = found or [site for site in known if words(site.name.partition(",")[0]) == wanted]
        if len(found) == 1:
            return found[0]
    return None


def product_columns(columns: ColumnChooser, site_column: str) -> list[str]:
    """The column that says what each row's stock is of.

    Where a warehouse has several rows, that is whatever tells them apart. Otherwise a heading must say so.
    """
    sample, products = columns.table.sample, labels.products(columns)
    sites = sample[site_column].to_pandas() if site_column in sample else pd.Series()
    if not (sites.duplicated().any() or (sites == "").any()):
        return [name for name in products if not columns.says(name, "description|title|products|items")]

    def tells_rows_apart(name: str) -> bool:
        pairs = pd.DataFrame({"site": sites, "label": sample[name].to_pandas()})
        return not pairs.duplicated().any() and pairs["label"].duplicated().any()

    texts = (name for name in columns.free() if not len(columns.numbers(name)))
    return products or labels.categories(columns) or list(filter(tells_rows_apart, texts))[:1]


def warehouse_columns(columns: ColumnChooser, known: Sequence[Warehouse]) -> dict[str, Warehouse]:
    """The columns of numbers that are headed by a warehouse. If there are any, the product's is chosen."""
    numeric = [name for name in columns.free() if len(columns.numbers(name))]
    texts = [name for name in columns.free() if name not in numeric]
    if columns.roles.keys() - {"product"} or any(columns.says(name, f"{SITE}|location") for name in texts):
        return {}
    products = labels.products(columns) or labels.categories(columns)
    is_labelled = bool(products) or "product" in columns.roles
    sites, unknown = {}, []
    for name in (name for name in numeric if name not in products):
        place = without_words(words(name), f"{PLAIN_STOCK}|{SITE}|sum|grand")
        is_about_the_product = columns.says(name, f"{NOT_STOCK}|weight|length|size|reorder|reserved")
        if site := entered_as(name, known):
            sites[name] = site
        elif is_labelled and not is_about_the_product and without_words(place, PLACE_WORDS):
            unknown.append(name)
            with suppress(InputError):
                sites[name] = Warehouse(*search(name if place == words(name) else place))
                unknown.pop()
    has_stock_column = any(not without_words(words(name), STOCK) for name in numeric)
    if len(sites) < (2 if has_stock_column or not known else 1) or not (is_labelled or texts):
        return {}
    columns.choose("product", "the product", products or texts[:1])
    if unknown:
        columns.notes.append(Doubt(f"Left out {quoted(unknown)}: no warehouse or place has that name."))
    return sites if "product" in columns.roles else {}


def by_columns(columns: ColumnChooser, sites: dict[str, Warehouse]) -> list[Warehouse]:
    body = columns.table.read([columns.roles["product"], *sites])
    products = body.columns[columns.roles["product"]]
    kept = ~matches(products, f"{TOTAL}|")
    if body.overflows.any():
        raise InputError(f"Row {body.rows[body.overflows][0]} has more cells than the header. Correct it.")
    if len({site.name for site in sites.values()}) < len(sites):
        raise InputError(f"Two of {quoted(sites)} are for one warehouse. Keep one column for each.")
    if not kept.all():
        columns.notes.append(f"Left out {count((~kept).sum(), 'row')} with a total or with no product.")
    names, rows = products.filter(kept).to_pandas(), body.rows[kept].tolist()
    return [
        replace(site, stock=summed(names, units_in(columns, name, body.columns[name].filter(kept), rows)))
        for name, site in sites.items()
    ]


def units_in(columns: ColumnChooser, name: str, cells: Cells, rows: Sequence[int]) -> Floats:
    """An empty cell is no stock."""
    units, note = columns.counts(cells, name, whole=True)
    columns.notes += [Doubt(note)] if note else []
    units = np.where(matches(cells, MISSING), 0, units)
    for at in np.flatnonzero(~(units >= 0) | (units % 1 > 0))[:1]:
        raise InputError(f"Row {rows[at]}: The stock is “{cells[at]}”. Give a whole number from 0 up.")
    return units


def summed(products: pd.Series, units: Floats) -> dict[str, int]:
    """A product may have a row for each bin or lot."""
    return {
        str(name): int(total)
        for name, total in pd.Series(units).groupby(products.to_numpy(), sort=False).sum().items()
    }


def stock_table(sites: Sequence[Warehouse]) -> pd.DataFrame:
    """The warehouses with their stock, as `read_warehouses` reads them."""
    by_product = not all(isinstance(site.stock, int) for site in sites)
    products = products_of(sites) if by_product else [""]
    rows = [
        (
            site.name,
            site.lat,
            site.lon,
            name,
            site.stock if isinstance(site.stock, int) else site.stock.get(name, 0),
        )
        for site in sites
        for name in products
    ]
    table = pd.DataFrame(rows, columns=["warehouse", "latitude", "longitude", "product", "stock"])
    return table if by_product else table.drop(columns="product")


def products_of(sites: Sequence[Warehouse]) -> list[str]:
    """Those that any of them lists."""
    return list(
        dict.fromkeys(name for site in sites if not isinstance(site.stock, int) for name in site.stock)
    )
