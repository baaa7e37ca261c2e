"""`drama backtest`: the Backtest page's answer, table and report, for a log of any size."""

import argparse
from collections.abc import Callable
from pathlib import Path

from drama_core._utils.errors import InputError
from drama_core._utils.text import csv_bytes
from drama_core.cli import options as shared
from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.backtest.run import finished
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.backtest.trial import SPLITS, Trial
from drama_core.experiments.progress_bar import progress_bar
from drama_core.explain.sentences import backtest as captions
from drama_core.explain.sentences import backtest_tables as tables
from drama_core.io.fulfillment.demand import Demand
from drama_core.plots.backtest.report import report
from drama_core.policies import catalogue
from drama_core.policies.rams import RAMS
from drama_core.problems.policy import Policy


def describe(parser: argparse.ArgumentParser) -> None:
    add: Callable[..., object] = parser.add_argument
    shared.add_log(parser)
    add(
        "-o",
        "--output",
        type=Path,
        metavar="CSV",
        help="each cycle (default: LOG-backtest.csv in this folder)",
    )
    add("--report", type=Path, metavar="HTML", help="the report (default: the table's name, with .html)")
    for column in ("product", "category"):
        add(f"--{column}", action="append", metavar="NAME", help=f"keep only this {column}; may be repeated")

    add = shared.add_stock(parser, "each warehouse's; only the proportions count")
    add(
        "--cover",
        type=float,
        default=shared.USUAL.cover,
        metavar="X",
        help="a cycle's stock, as a multiple of recent demand (default: %(default)s)",
    )
    add("--split", choices=SPLITS, help="default: given if the warehouses have stock, or else nearest")
    add("--judge-split", action="store_true", help="run again with the planned split, and compare")

    add = shared.add_costs(parser)
    add("--lost-cost", type=float, metavar="PRICE", help="for each unit that finds no stock")

    add = parser.add_argument_group("policies").add_argument
    add(
        "--policies",
        nargs="+",
        choices=catalogue.offered("matching"),
        metavar="NAME",
        help="those to compare with Nearest (default: CE RAMS), from: %(choices)s",
    )
    shared.add_sampling(add)


def run(options: argparse.Namespace) -> None:
    table, page = _outputs(options)
    _settings(options)  # checked before the log is read, which may be long
    if options.judge_split and options.split == "suggested":
        raise InputError("--judge-split sets the suggested split against another. Drop --split suggested.")
    demand = shared.read(options.logs, options.read)
    settings = _settings(options, demand)
    test = _carry_out(settings, demand, "Backtest").in_currency(options.currency)
    suggested = None
    if options.judge_split:
        suggested = _carry_out(settings.with_suggested_split(), demand, "Planned split")

    name = ", ".join(Path(log).name for log in options.logs)
    table.write_bytes(csv_bytes(tables.csv_table(test, suggested)))
    html = report(name, captions.reading(demand), settings, test, suggested)
    page.write_text(html, encoding="utf-8", errors="replace")  # a file's name need not be valid text
    paragraphs = [
        f"{captions.answer(test)}\n{captions.outlook(test)}",
        tables.summary_table(test).to_string(index=False),
        tables.lever_table(test).to_string(index=False),
        f"{captions.split_advice(test)}\n{captions.stock_advice(test)}",
        *([tables.product_table(test).to_string(index=False)] if test.by else []),
        "\n".join([captions.UPPER_BOUND, captions.lost(test), *test.notes, *captions.setup(test, settings)]),
        tables.split_table(test).to_string(index=False),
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
    shared.check_outputs([table, page], options)
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError("The report is a web page. Give --report a name that ends in .html.")
    return table, page


def _settings(options: argparse.Namespace, demand: Demand | None = None) -> Settings:
    plain = ("cycle_days", "cover", "split", "unit", "metric", "futures", "seed", "by", "lost_cost")
    return Settings(
        shared.warehouses(options, demand),
        rates=shared.rates(options),
        policies=options.policies and {name: _policy(name, options.futures) for name in options.policies},
        product=options.product and tuple(options.product),
        category=options.category and tuple(options.category),
        **{name: getattr(options, name) for name in plain},
    )


def _policy(name: str, futures: int) -> Policy:
    return (
        RAMS(futures) if name == "RAMS" else catalogue.build(name, "matching", lambda option: option.default)
    )
