"""`drama regret`: a saved scenario's expected regret, as a tidy table and a figure."""

import argparse
import os
import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
from tqdm import tqdm

from drama_core._utils.cores import usable_cores
from drama_core._utils.errors import InputError, whole_number
from drama_core.cli import runners
from drama_core.cli.journal import Journal
from drama_core.experiments import sweeps
from drama_core.experiments.scenarios.saving import load_scenario
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import Point, tasks_of, tidy_table
from drama_core.plots.output import standalone_html
from drama_core.plots.regret.views.catalogue import VIEWS, views_for
from drama_core.plots.regret.views.view import Display, RegretView


def describe(parser: argparse.ArgumentParser) -> None:
    add: Callable[..., object] = parser.add_argument
    add("scenario", metavar="SCENARIO.json", help="a file saved from the app's Share menu, or a copied link")
    add(
        "-o",
        "--output",
        type=Path,
        metavar="CSV",
        help="the table (default: SCENARIO-regret.csv in this folder)",
    )
    add("--figure", type=Path, metavar="HTML", help="also write the figure, as a standalone page")
    add("--against", choices=list(VIEWS), default="horizon", help="what to vary (default: horizon)")
    add("--horizon", type=int, metavar="T", help="the horizon; with --against horizon or both, the longest")
    add("--paths", type=int, metavar="N", help="Monte Carlo paths for each point")
    add("--seed", type=int, metavar="N", help="in place of the scenario's seed")
    add(
        "--policies",
        nargs="+",
        metavar="NAME",
        help='in place of the scenario\'s, such as CE RAMS "Bid price"',
    )
    add("--sampled", action="store_true", help="use Monte Carlo even where there is an exact recursion")
    add("--sharp", action=argparse.BooleanOptionalAction, default=True, help="reduce variance (default: on)")
    add("--jobs", type=int, metavar="N", help="processes to use (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler, such as tcp://127.0.0.1:8786")


def run(options: argparse.Namespace) -> None:
    scenario, points = _plan(options)
    stem = "scenario" if "://" in options.scenario else Path(options.scenario).stem
    output = options.output or Path(f"{stem}-regret.csv")
    for path in filter(None, (output, options.figure)):
        if (
            path.is_dir()
            or not os.access(path.resolve().parent, os.W_OK)
            or path.resolve() == Path(options.scenario[:255]).resolve()
        ):
            raise InputError(f"{path} cannot be written. Name a new file in a folder that exists.")
    if options.figure and options.figure.suffix.lower() not in (".html", ".htm"):
        raise InputError("The figure is a web page. Give --figure a name that ends in .html.")

    journal = Journal(output.with_name(output.name + ".partial"))
    tasks = tasks_of(points)
    results = journal.read()
    missing = [task for task in tasks if task.key not in results]
    if len(missing) < len(tasks):
        print(f"Resuming: {len(tasks) - len(missing):,} of {len(tasks):,} tasks are done.", file=sys.stderr)
    jobs = usable_cores() if options.jobs is None else whole_number(options.jobs, "--jobs", 1)
    finished = (
        runners.on_cluster(missing, options.scheduler)
        if options.scheduler
        else runners.on_cores(missing, jobs)
    )
    with (
        closing(finished),
        tqdm(
            total=len(tasks),
            initial=len(tasks) - len(missing),
            unit="task",
            delay=0.2 if sys.stderr.isatty() else 1e-3,
        ) as bar,
    ):
        for key, result in finished:
            journal.add(key, result)
            results[key] = result
            bar.update()

    table = tidy_table(points, results)
    for row in table[table["note"] != ""].itertuples():
        print(f"{row.policy} at T = {row.horizon:,}: {row.note}", file=sys.stderr)
    table.to_csv(output, index=False, lineterminator="\n")
    if options.figure:
        options.figure.write_text(
            standalone_html(*_figures(VIEWS[options.against], scenario, table)), encoding="utf-8"
        )
    journal.path.unlink(missing_ok=True)
    print(f"Wrote {len(table):,} rows to {output}.")


def _plan(options: argparse.Namespace) -> tuple[Scenario, list[Point]]:
    over_horizons = "longest" in VIEWS[options.against].controls
    changes = {
        "longest" if over_horizons else "horizon": options.horizon,
        "paths": options.paths,
        "seed": options.seed,
    }
    changes["policies"] = options.policies and tuple(options.policies)
    scenario = load_scenario(options.scenario).but(
        **{name: new for name, new in changes.items() if new is not None}
    )
    if options.against not in views_for(scenario):
        raise InputError(
            f"--against {options.against} does not apply to this scenario. "
            f"Choose from {', '.join(views_for(scenario))}."
        )
    usable, reasons = sweeps.applicable(scenario, over_horizons)
    if usable is None or (reasons and options.policies):
        raise InputError(reasons[0])
    for reason in reasons:
        print(f"Left out: {reason}", file=sys.stderr)
    points = VIEWS[options.against].points(usable, options.sampled)
    return usable, [replace(point, plain=not options.sharp) for point in points]


def _figures(view: RegretView, scenario: Scenario, table: pd.DataFrame) -> list[go.Figure]:
    parts = (
        [rows for _, rows in table.groupby("policy", sort=False)]
        if "one policy" in view.controls
        else [table]
    )
    return [view.figure(rows, scenario, Display()) for rows in parts]
