"""Backtests of generated logs, and of Superstore: `python -m benchmarks.backtest [WORKBOOK]`."""

import sys
import tempfile
from pathlib import Path

import drama_core as dc
from benchmarks.measure import in_fresh_process, report, timed
from benchmarks.reading import order_log
from drama_core.experiments.scenarios.presets import SHIPPING

PRESET = "United States, five warehouses"


def superstore(workbook: str) -> list[bool]:
    demand = dc.read_demand(workbook)
    sites = SHIPPING[PRESET].warehouses
    dc.backtest(demand, sites, 200, futures=1)  # compiles
    seconds, result = timed(lambda: dc.backtest(demand, sites))
    print(result)
    closed = result.summary.set_index("policy").loc["RAMS", "gap_closed"]
    return [
        report("Superstore", seconds, 10, " s"),
        report("Gap closed", 100 * closed, 25, "%", at_least=True),
    ]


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
    met = [each for workbook in sys.argv[1:] for each in superstore(workbook)] + generated()
    sys.exit(int(not all(met)))
