"""`drama route`: the Route page's answer and its three tables, for orders of any number."""

import argparse
from pathlib import Path

from drama_core._utils.errors import InputError
from drama_core._utils.text import csv_bytes, listing
from drama_core.cli import options as shared
from drama_core.experiments.routing.api import route
from drama_core.explain.sentences import routing as captions
from drama_core.io.warehouses import read_warehouses

MOST_ORDERS = 10


def describe(parser: argparse.ArgumentParser) -> None:
    shared.add_log(parser)
    add: shared.Add = parser.add_argument
    add("--orders", action="append", required=True, metavar="FILE", help="the new orders; may be repeated")
    add("--read-orders", action="append", default=[], metavar="OPTION=VALUE", help="like --read, for them")
    add("--days-left", type=int, required=True, metavar="N", help="until restocking, counting today")
    add(
        "-o",
        "--output",
        type=Path,
        default=Path(),
        metavar="FOLDER",
        help="for the tables (default: this one)",
    )
    add = shared.add_stock(parser, "each warehouse's today, if one stock serves every order")
    add("--stock-table", metavar="FILE", help="today's stock, in a table that only names the warehouses")
    shared.add_costs(parser)
    shared.add_sampling(parser.add_argument_group("RAMS").add_argument)


def run(options: argparse.Namespace) -> None:
    paths = {name: options.output / f"{Path(options.orders[0]).stem}-{name}.csv" for name in captions.TABLES}
    shared.check_outputs(list(paths.values()), options, *options.orders, options.stock_table)
    rates = shared.rates(options)
    if not (options.warehouses or options.stock or options.stock_table):
        raise InputError("Routing needs today's stock. Give --warehouses, --stock-table or --stock.")
    orders = shared.read(options.orders, options.read_orders)
    history = shared.read(options.logs, options.read)
    is_placed = options.warehouses or options.warehouse or not options.stock_table
    sites = shared.warehouses(options, history) if is_placed else ()
    if options.stock_table:
        sites = tuple(read_warehouses(options.stock_table, known=sites))
    plain = {
        name: getattr(options, name) for name in ("cycle_days", "by", "unit", "metric", "futures", "seed")
    }
    routes = route(history, sites, orders, options.days_left, rates=rates, **plain)

    for name, path in paths.items():
        path.write_bytes(csv_bytes(captions.TABLES[name](routes)))
    unit = options.currency if rates else options.unit
    paragraphs = [f"{captions.answer(routes)} {captions.consequence(routes, unit)}"]
    for listed in (captions.detour_table, captions.unrouted_table):
        table, rest = listed(routes, MOST_ORDERS)
        paragraphs += [f"{table.to_string(index=False)}\n{rest}".rstrip()] if len(table) else []
    print("\n\n".join([*paragraphs, *routes.notes, f"Wrote {listing(list(map(str, paths.values())))}."]))
