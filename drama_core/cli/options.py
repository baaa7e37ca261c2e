"""The options that `drama backtest` and `drama route` share."""

import argparse
import inspect
import json
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from drama_core._utils.errors import InputError
from drama_core._utils.story import Story
from drama_core.experiments.backtest.log import STOCK_BY
from drama_core.experiments.backtest.settings import Settings, suits
from drama_core.explain.sentences import backtest as captions
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.distances import EARTH_RADIUS, METRICS
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse, find_place
from drama_core.io.orders.reader import read_demand
from drama_core.io.rates import read_rates
from drama_core.io.warehouses import read_warehouses

READING = [name for name in inspect.signature(read_demand).parameters if name not in ("source", "max_rows")]
USUAL = Settings()
Add = Callable[..., object]


def add_log(parser: argparse.ArgumentParser) -> None:
    add: Add = parser.add_argument
    add("logs", nargs="+", metavar="LOG", help="dated orders; several files with the same columns are joined")
    add(
        "--read",
        action="append",
        default=[],
        metavar="OPTION=VALUE",
        help=f"how to read the log, as in weight=Units or dayfirst=true. The options: {', '.join(READING)}",
    )


def add_stock(parser: argparse.ArgumentParser, meaning: str) -> Add:
    """`meaning` is that of --stock. More can be added to the group with what is returned."""
    add = parser.add_argument_group("stock").add_argument
    add("--warehouses", metavar="FILE", help="a table of warehouses (default: five across the US)")
    add(
        "--warehouse",
        action="append",
        default=[],
        metavar="[NAME=]PLACE",
        help="a city, a ZIP code, or latitude,longitude; repeat it for each",
    )
    add("--stock", nargs="+", type=stock, metavar="N", help=f"{meaning}. By product: '{{\"Mug\": 40}}'")
    add("--cycle-days", type=int, default=USUAL.cycle_days, metavar="N", help="default: %(default)s")
    add("--by", choices=STOCK_BY, help="give each its own stock (default: one stock serves every order)")
    return add


def stock(typed: str) -> Any:
    """A number, or a JSON object of them. `Warehouse` checks it, and argparse's error has this name."""
    return json.loads(typed)


def add_costs(parser: argparse.ArgumentParser) -> Add:
    add = parser.add_argument_group("costs", "With no price, a unit's cost is its distance.").add_argument
    add("--unit", choices=list(EARTH_RADIUS), default=USUAL.unit, help="default: %(default)s")
    add("--metric", choices=METRICS, default=USUAL.metric, help="default: %(default)s")
    add("--per-unit", type=float, default=0.0, metavar="PRICE", help="for each unit shipped")
    add("--per-distance", type=float, default=0.0, metavar="PRICE", help="for each unit and km or mile")
    add("--per-parcel", type=float, default=0.0, metavar="PRICE", help="for each parcel")
    add("--rates", metavar="FILE", help="a table of prices by distance band")
    add("--band", action="append", default=[], metavar="UP_TO=PRICE", help="one band; repeat it for each")
    add("--currency", default="", metavar="SIGN", help="that of the prices, such as € or CHF")
    return add


def add_sampling(add: Add) -> None:
    add("--futures", type=int, default=USUAL.futures, metavar="N", help="for RAMS (default: %(default)s)")
    add("--seed", type=int, default=USUAL.seed, metavar="N", help="default: %(default)s")


def check_outputs(paths: Sequence[Path], options: argparse.Namespace, *others: str) -> None:
    """None may replace a file that the options, or `others`, name as input."""
    taken = {
        Path(name).resolve() for name in (*options.logs, options.warehouses, options.rates, *others) if name
    }
    for path in paths:
        if path.is_dir() or not os.access(path.resolve().parent, os.W_OK) or path.resolve() in taken:
            raise InputError(f"{path} cannot be written. Name a new file in a folder that exists.")
        taken.add(path.resolve())


def read(files: Sequence[str], typed: Sequence[str]) -> Demand:
    given: dict[str, list[Any]] = {}
    for choice in typed:
        name, _, value = choice.partition("=")
        if name not in READING or not value:
            raise InputError(
                f"--read {choice} is not understood. Give OPTION=VALUE, for {', '.join(READING)}."
            )
        given.setdefault(name, []).append({"true": True, "false": False}.get(value.lower(), value))
    choices: dict[str, Any] = {name: each if len(each) > 1 else each[0] for name, each in given.items()}
    with warnings.catch_warnings(action="ignore"):  # the notes repeat them
        demand = read_demand(list(files) if len(files) > 1 else files[0], **choices)
    print("\n".join(captions.reading(demand)), file=sys.stderr)
    return demand


def warehouses(options: argparse.Namespace, demand: Demand | None) -> tuple[Warehouse, ...]:
    sites = list(read_warehouses(options.warehouses)) if options.warehouses else []
    for typed in options.warehouse:
        name, _, place = typed.rpartition("=")
        site = find_place(place, demand)
        sites.append(replace(site, name=name or site.name))
    if not sites:
        sites = list(USUAL.warehouses)
        if demand is not None and not suits(demand, sites):
            print("The default warehouses do not suit these orders. Give --warehouses.", file=sys.stderr)
    if options.stock is None:
        return tuple(sites)
    if len(options.stock) != len(sites):
        raise InputError(f"--stock needs a number for each of the {len(sites)} warehouses, in their order.")
    return tuple(replace(site, stock=held) for site, held in zip(sites, options.stock, strict=True))


def rates(options: argparse.Namespace) -> Rates | None:
    bands = list(dict(read_rates(options.rates, options.unit).bands).items()) if options.rates else []
    for typed in options.band:
        limit, _, price = typed.partition("=")
        try:
            bands.append((float(limit), float(price)))
        except ValueError:
            raise InputError(
                f"--band {typed} is not understood. Give a distance and a price: 600=9.5."
            ) from None
    if not (bands or options.per_unit or options.per_distance or options.per_parcel):
        if Story(options.currency).unit:
            raise InputError("--currency names the currency of prices. Give one, such as --per-distance.")
        return None
    return Rates(options.per_unit, options.per_distance, tuple(bands), per_parcel=options.per_parcel)
