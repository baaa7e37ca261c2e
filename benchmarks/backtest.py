"""Backtests of generated logs, and of Superstore: `python -m benchmarks.backtest [WORKBOOK]`."""

import sys
import tempfile
from functools import partial
from itertools import product
from pathlib import Path

import drama_core as dc
from benchmarks.measure import in_fresh_process, report, timed
from benchmarks.order_logs import many_products, write
from benchmarks.reading import order_log
from drama_core.experiments.scenarios.presets import SHIPPING

PRESET = "United States, five warehouses"
PRICES = dc.Rates(0.423, 0.000541, per_parcel=8.759)  # in dollars and miles


def against_nearest(name: str, result: dc.Backtest) -> bool:
    """Whether RAMS costs no more than Nearest, beyond noise."""
    nearest, rams = (result.summary.set_index("policy").loc[each] for each in ("Nearest", "RAMS"))
    print(
        f"{name}: RAMS saves {rams.saving:,.0f} ({rams.saving_low:,.0f} to {rams.saving_high:,.0f}), "
        f"{rams.gap_closed:.0%} of the bound, in {rams.parcels:,} parcels against {nearest.parcels:,}"
    )
    return report(f"{name}, the most that it may save", rams.saving_high, 0, "", at_least=True)


def superstore(workbook: str) -> list[bool]:
    demand = dc.read_demand(workbook, category="Sub-Category")
    sites = SHIPPING[PRESET].warehouses
    dc.backtest(demand, sites, 200, futures=1)  # compiles
    met = []
    for (name, by), rates in product((("Pooled", None), ("By sub-category", "category")), (None, PRICES)):
        seconds, result = timed(partial(dc.backtest, demand, sites, by=by, rates=rates, unit="miles"))
        met += [
            against_nearest(f"{name}, {result.unit or 'dollars'}", result),
            report(name, seconds, 30, " s"),
        ]
    return met


def parcels() -> list[bool]:
    met, sites = [], SHIPPING[PRESET].warehouses
    for products in (1, 4, 17, 60):
        log, by = many_products(1, 60 * 28, 12_000, products, 0.2), "product" if products > 1 else None
        result = dc.backtest(log, sites, by=by, rates=PRICES, unit="miles", policies=dc.RAMS(40))
        met.append(against_nearest(f"{products} stocks", result))
    return met


def thousand_products() -> list[bool]:
    with tempfile.TemporaryDirectory() as folder:
        log = many_products(0, 364, 1_000_000, 1000)
        file = write(log, log.orders, Path(folder, "orders.csv"))
        arguments = ["backtest", file, "--by", "product", "-o", str(Path(folder, "cycles.csv"))]
        arguments += ["--unit=miles", "--per-unit=0.423", "--per-distance=0.000541", "--per-parcel=8.759"]
        seconds, megabytes = in_fresh_process(
            f"from drama_core.cli.main import main\nassert not main({arguments!r})"
        )
    name = "A million rows of 1,000 products, with the levers and the report"
    return [report(name, seconds, 180, " s"), report(name, megabytes, 1000, " MB")]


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
        + parcels()
        + generated()
        + thousand_products()
    )
    sys.exit(int(not all(met)))
