"""`drama backtest`: the Backtest page's answer, table and report, for a log of any size."""

import argparse
import inspect
import os
import sys
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from drama_core._utils.errors import InputError
from drama_core._utils.text import csv_bytes
from drama_core.experiments.backtest.log import STOCK_BY
from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.run import finished
from drama_core.experiments.backtest.settings import Settings, suits
from drama_core.experiments.backtest.trial import SPLITS, Trial
from drama_core.experiments.progress_bar import progress_bar
from drama_core.explain.sentences import backtest as captions
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.distances import EARTH_RADIUS, METRICS
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse, find_place
from drama_core.io.orders.reader import read_demand
from drama_core.io.rates import read_rates
from drama_core.io.warehouses import read_warehouses
from drama_core.plots.backtest.report import report
from drama_core.policies import catalogue
from drama_core.policies.rams import RAMS
from drama_core.problems.policy import Policy

READING = [name for name in inspect.signature(read_demand).parameters if name not in ("source", "max_rows")]
USUAL = Settings()


def describe(parser: argparse.ArgumentParser) -> None:
    add: Callable[..., object] = parser.add_argument
    add("logs", nargs="+", metavar="LOG", help="dated orders; several files with the same columns are joined")
    add(
        "-o",
        "--output",
        type=Path,
        metavar="CSV",
        help="each cycle (default: LOG-backtest.csv in this folder)",
    )
    add("--report", type=Path, metavar="HTML", help="the report (default: the table's name, with .html)")
    add(
        "--read",
        action="append",
        default=[],
        metavar="OPTION=VALUE",
        help=f"how to read the log, as in weight=Units or dayfirst=true. The options: {', '.join(READING)}",
    )
    for column in ("product", "category"):
        add(f"--{column}", action="append", metavar="NAME", help=f"keep only this {column}; may be repeated")

    add = parser.add_argument_group("stock").add_argument
    add("--warehouses", metavar="FILE", help="a table of warehouses (default: five across the US)")
    add(
        "--warehouse",
        action="append",
        default=[],
        metavar="[NAME=]PLACE",
        help="a city, a ZIP code, or latitude,longitude; repeat it for each",
    )
    add("--stock", nargs="+", type=int, metavar="N", help="each warehouse's; only the proportions count")
    add("--cycle-days", type=int, default=USUAL.cycle_days, metavar="N", help="default: %(default)s")
    add(
        "--cover",
        type=float,
        default=USUAL.cover,
        metavar="X",
        help="a cycle's stock, as a multiple of recent demand (default: %(default)s)",
    )
    add("--by", choices=STOCK_BY, help="give each its own stock (default: one stock serves every order)")
    add("--split", choices=SPLITS, help="default: given if the warehouses have stock, or else nearest")
    add("--judge-split", action="store_true", help="run again with the suggested split, and compare")

    add = parser.add_argument_group("costs", "With no price, a unit's cost is its distance.").add_argument
    add("--unit", choices=list(EARTH_RADIUS), default=USUAL.unit, help="default: %(default)s")
    add("--metric", choices=METRICS, default=USUAL.metric, help="default: %(default)s")
    add("--per-unit", type=float, default=0.0, metavar="PRICE", help="for each unit shipped")
    add("--per-distance", type=float, default=0.0, metavar="PRICE", help="for each unit and km or mile")
    add("--rates", metavar="FILE", help="a table of prices by distance band")
    add("--band", action="append", default=[], metavar="UP_TO=PRICE", help="one band; repeat it for each")
    add("--lost-cost", type=float, metavar="PRICE", help="for each unit that finds no stock")

    add = parser.add_argument_group("policies").add_argument
    add(
        "--policies",
        nargs="+",
        choices=catalogue.offered("matching"),
        metavar="NAME",
        help="those to compare with Nearest (default: CE RAMS), from: %(choices)s",
    )
    add("--futures", type=int, default=USUAL.futures, metavar="N", help="for RAMS (default: %(default)s)")
    add("--seed", type=int, default=USUAL.seed, metavar="N", help="default: %(default)s")


def run(options: argparse.Namespace) -> None:
    table, page = _outputs(options)
    _settings(options)  # checked before the log is read, which may be long
    if options.judge_split and options.split == "suggested":
        raise InputError("--judge-split sets the suggested split against another. Drop --split suggested.")
    demand = _read(options)
    settings = _settings(options, demand)
    test = _carry_out(settings, demand, "Backtest")
    suggested = None
    if options.judge_split:
        suggested = _carry_out(settings.with_suggested_split(), demand, "Suggested split")

    name = ", ".join(Path(log).name for log in options.logs)
    table.write_bytes(csv_bytes(captions.csv_table(test, suggested)))
    html = report(name, captions.reading(demand), settings, test, suggested)
    page.write_text(html, encoding="utf-8", errors="replace")  # a file's name need not be valid text
    paragraphs = [
        f"{captions.answer(test)}\n{captions.outlook(test)}",
        captions.summary_table(test).to_string(index=False),
        captions.lever_table(test).to_string(index=False),
        " ".join(captions.levers(test)),
        *([captions.product_table(test).to_string(index=False)] if test.by else []),
        "\n".join([captions.lost(test), *test.notes, *captions.setup(test, settings)]),
        captions.split_table(test).to_string(index=False),
        *([captions.split_answer(suggested, test)] if suggested else []),
        f"Wrote {table} and {page}.",
    ]
    print("\n\n".join(paragraphs).replace("−", "-"))  # so that other programs can read the numbers


def _carry_out(settings: Settings, demand: Demand, title: str) -> Backtest:
    trial = Trial.of(demand, settings)
    with progress_bar(len(trial.log.cycles), title) as bar:
        return finished(trial, bar.update)


def _outputs(options: argparse.Namespace) -> tuple[Path, Path]:
    """Checked before the run, which may be long."""
    table = options.output or Path(f"{Path(options.logs[0]).stem}-backtest.csv")
    page = options.report or table.parent / f"{table.stem}.html"
    taken = {Path(name).resolve() for name in (*options.logs, options.warehouses, options.rates) if name}
    for path in (table, page):
        if path.is_dir() or not os.access(path.resolve().parent, os.W_OK) or path.resolve() in taken:
            raise InputError(f"{path} cannot be written. Name a new file in a folder that exists.")
        taken.add(path.resolve())
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError("The report is a web page. Give --report a name that ends in .html.")
    return table, page


def _read(options: argparse.Namespace) -> Demand:
    given: dict[str, list[Any]] = {}
    for choice in options.read:
        name, _, value = choice.partition("=")
        if name not in READING or not value:
            raise InputError(
                f"--read {choice} is not understood. Give OPTION=VALUE, for {', '.join(READING)}."
            )
        given.setdefault(name, []).append({"true": True, "false": False}.get(value.lower(), value))
    choices: dict[str, Any] = {name: each if len(each) > 1 else each[0] for name, each in given.items()}
    with warnings.catch_warnings(action="ignore"):  # the notes repeat them
        demand = read_demand(options.logs if len(options.logs) > 1 else options.logs[0], **choices)
    print("\n".join(captions.reading(demand)), file=sys.stderr)
    return demand


def _settings(options: argparse.Namespace, demand: Demand | None = None) -> Settings:
    plain = ("cycle_days", "cover", "split", "unit", "metric", "futures", "seed", "by", "lost_cost")
    return Settings(
        _warehouses(options, demand),
        rates=_rates(options),
        policies=options.policies and {name: _policy(name, options.futures) for name in options.policies},
        product=options.product and tuple(options.product),
        category=options.category and tuple(options.category),
        **{name: getattr(options, name) for name in plain},
    )


def _policy(name: str, futures: int) -> Policy:
    return (
        RAMS(futures) if name == "RAMS" else catalogue.build(name, "matching", lambda option: option.default)
    )


def _warehouses(options: argparse.Namespace, demand: Demand | None) -> tuple[Warehouse, ...]:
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
    return tuple(replace(site, stock=stock) for site, stock in zip(sites, options.stock, strict=True))


def _rates(options: argparse.Namespace) -> Rates | None:
    bands = list(dict(read_rates(options.rates, options.unit).bands).items()) if options.rates else []
    for typed in options.band:
        limit, _, price = typed.partition("=")
        try:
            bands.append((float(limit), float(price)))
        except ValueError:
            raise InputError(
                f"--band {typed} is not understood. Give a distance and a price: 600=9.5."
            ) from None
    if not (bands or options.per_unit or options.per_distance):
        return None
    return Rates(options.per_unit, options.per_distance, tuple(bands))
