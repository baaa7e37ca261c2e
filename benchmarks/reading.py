"""Time and memory of `read_demand` on generated order logs, and on a workbook with stray headings."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from benchmarks.measure import in_fresh_process, report
from drama_core.io.samples import sample_demand


def order_log(rows: int, sample: str = "california-utah") -> pd.DataFrame:
    rng = np.random.default_rng(0)
    places = sample_demand(sample).table
    return pd.DataFrame(
        {
            "Order ID": np.arange(rows),
            "Order Date": pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 3 * 10**7, rows), "s"),
            "ZIP": rng.choice(places["zip"], rows),
            "Quantity": rng.integers(1, 5, rows),
            "Price": rng.integers(100, 9999, rows) / 100,
        }
    )


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        found = {}
        for rows in (100, 100_000, 1_000_000):
            order_log(rows).to_csv(file := Path(folder, "orders.csv"), index=False)
            found[rows] = in_fresh_process(f"dc.read_demand({str(file)!r})")
            print(f"{rows:,} CSV rows: {found[rows][0]:.1f} s, {found[rows][1]:.0f} MB")
        growth = (np.array(found[1_000_000]) - found[100]) / (np.array(found[100_000]) - found[100])
        met = [
            report(f"{what} for ten times the rows", times, 12, "x")
            for what, times in zip(("Time", "Memory"), growth, strict=True)
        ]

        book, log = openpyxl.Workbook(write_only=True), order_log(10_000)
        sheet = book.create_sheet()
        sheet.append([*log.columns, *(f"Column{n}" for n in range(16_384 - log.shape[1]))])
        for row in log.itertuples(index=False):
            sheet.append([*row, *["filler"] * 16])
        book.save(file := Path(folder, "wide.xlsx"))
        for workbook in (file, *map(Path, sys.argv[1:])):
            seconds, megabytes = in_fresh_process(f"dc.read_demand({str(workbook)!r})")
            met += [report(workbook.name, seconds, 5, " s"), report(workbook.name, megabytes, 600, " MB")]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
