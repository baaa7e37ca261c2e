"""Routing from a generated history, and from Superstore: `python -m benchmarks.routing [WORKBOOK]`."""

import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import drama_core as dc
from benchmarks.backtest import PRESET, PRICES
from benchmarks.measure import in_fresh_process, report, timed
from benchmarks.order_logs import many_products, write
from drama_core.experiments.scenarios.presets import SHIPPING

SITES = SHIPPING[PRESET].warehouses


def superstore(workbook: str) -> list[bool]:
    """Its busiest day."""
    log = dc.read_demand(workbook, category="Sub-Category")
    assert log.orders is not None
    dates = log.orders["date"]
    history, today = (
        dc.Demand(log.table, orders=log.orders[rows(dates.mode()[0])]) for rows in (dates.lt, dates.eq)
    )
    met = []
    for name, stock in (("Pooled", 150), ("By sub-category", dict.fromkeys(log.orders["category"], 10))):
        sites = [replace(site, stock=stock) for site in SITES]
        seconds, _ = timed(partial(dc.route, history, sites, today, 20, rates=PRICES, unit="miles"), 3)
        met.append(report(f"A day of Superstore. {name}", seconds, 1, " s"))
    return met


def thousand_products() -> list[bool]:
    """The last 10,000 orders of a log, with stock for a little more than 20 days."""
    log = many_products(0, 372, 1_025_000, 1000)
    assert log.orders is not None
    numbers = log.orders["order"].astype(int)
    is_new = numbers > numbers.max() - 10_000
    past, new = log.orders[~is_new], log.orders[is_new]
    recent = past[(past["date"].max() - past["date"]).dt.days < 25]
    stock = (recent.groupby("product", observed=True)["quantity"].sum() // len(SITES)).astype(int).to_dict()
    with tempfile.TemporaryDirectory() as folder:
        files = [
            write(log, rows, Path(folder, name)) for rows, name in ((past, "past.csv"), (new, "new.csv"))
        ]
        seconds, megabytes = in_fresh_process(
            "from dataclasses import replace\nfrom benchmarks.routing import PRICES, SITES\n"
            f"sites = [replace(site, stock={stock!r}) for site in SITES]\n"
            f"history, orders = map(dc.read_demand, {files!r})\n"
            "routes = dc.route(history, sites, orders, 20, rates=PRICES, unit='miles')\n"
            "assert routes.shipments['order'].nunique() == 10_000"
        )
    name = f"10,000 orders of 1,000 products, from {len(past):,} rows"
    return [report(name, seconds, 30, " s"), report(name, megabytes, 1000, " MB")]


if __name__ == "__main__":
    met = [each for workbook in sys.argv[1:] for each in superstore(workbook)] + thousand_products()
    sys.exit(int(not all(met)))
