"""Backtests of generated logs, and of Superstore: `python -m benchmarks.backtest [WORKBOOK]`."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import drama_core as dc
from benchmarks.measure import in_fresh_process, report, timed
from benchmarks.order_logs import many_products
from benchmarks.reading import order_log
from drama_core.experiments.scenarios.presets import SHIPPING

PRESET = "United States, five warehouses"


def superstore(workbook: str) -> list[bool]:
    demand = dc.read_demand(workbook, category="Sub-Category")
    sites = SHIPPING[PRESET].warehouses
    dc.backtest(demand, sites, 200, futures=1)  # compiles
    met = []
    for name, by, most_seconds in (("Pooled", None, 10), ("By sub-category", "category", 30)):
        seconds, result = timed(partial(dc.backtest, demand, sites, by=by))
        print(result)
        share = result.summary.set_index("policy").loc["RAMS", "gap_closed"]
        met.append(report(name, seconds, most_seconds, " s"))
        met.append(report(f"{name}, of the possible saving", 100 * share, 25, "%", at_least=True))
    return met


def thousand_products() -> list[bool]:
    with tempfile.TemporaryDirectory() as folder:
        log = many_products(0, 364, 1_000_000, 1000)
        assert log.orders is not None
        file = Path(folder, "orders.csv")
        zips = log.table["zip"].to_numpy()[log.orders["location"]]
        log.orders.drop(columns="location").assign(zip=zips).to_csv(file, index=False)
        arguments = ["backtest", str(file), "--by", "product", "-o", str(Path(folder, "cycles.csv"))]
        seconds, megabytes = in_fresh_process(
            f"from drama_core.cli.main import main\nassert not main({arguments!r})"
        )
    name = "A million rows of 1,000 products, with the levers and the report"
    return [report(name, seconds, 300, " s"), report(name, megabytes, 1000, " MB")]


def generated() -> list[bool]:
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        for rows in (10_000, 100_000, 1_000_000):
            file = Path(folder, "orders.csv")
            order_log(rows, "united-states").to_csv(file, index=False)
            found[rows] = in_fresh_process(
                "from drama_core.experiments.scenarios.presets import SHIPPING\n"
                f"dc.backtest(dc.read_demand({str(file)!r}), SHIPPING[{PRESET!r}].warehouses)"
            )
            print(f"{rows:,} rows, read and backtested: {found[rows][0]:.1f} s, {found[rows][1]:.0f} MB")
    seconds, megabytes = found[1_000_000]
    return [
        report("A million rows", seconds, 300, " s"),
        report("A million rows", megabytes, 1000, " MB"),
        report("Time for ten times the rows", seconds / found[100_000][0], 12, "x"),
    ]


if __name__ == "__main__":
    met = (
        [each for workbook in sys.argv[1:] for each in superstore(workbook)]
        + generated()
        + thousand_products()
    )
    sys.exit(int(not all(met)))
