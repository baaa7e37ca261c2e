"""How often a backtest's 95% interval misses: `python -m benchmarks.backtest_coverage [LOGS [FUTURES]]`.

Each simulated log has 50 weekly cycles to test on. Since nothing looks ahead, its first cycles are the
backtest of a shorter log. The truth is the mean saving a cycle over all the logs.
"""

import sys
from typing import NamedTuple

import numpy as np

import drama_core as dc
from benchmarks.measure import report
from benchmarks.order_logs import THREE_WAREHOUSES, one_product
from drama_core._utils.arrays import Floats
from drama_core.experiments.backtest.log import CYCLES_TO_LEARN
from drama_core.experiments.backtest.savings import differences, interval
from drama_core.problems.results import Estimate

SEASONS = {"Steady": (0.0, 364), "±50% over a year": (0.5, 364), "±40% over 13 cycles": (0.4, 91)}
COVERS = (1.0, 1.25, 1.5)
LENGTHS = (3, 6, 12, 24, 50)


class Coverage(NamedTuple):
    """Shares of all the backtests."""

    given: float
    missed: float
    student_missed: float


def savings(logs: int, cycles: int, season: tuple[float, int], cover: float, futures: int) -> Floats:
    """RAMS's savings, with a row a log and a column a cycle."""
    rows = []
    for seed in range(logs):
        log = one_product(seed, 7 * (CYCLES_TO_LEARN + cycles), *season)
        test = dc.backtest(log, THREE_WAREHOUSES, 7, cover, policies=dc.RAMS(futures), seed=seed)
        rows.append(differences(test.costs("Nearest"), test.costs("RAMS")))
    return np.array(rows)


def coverage(backtests: Floats, mean_saving: float) -> Coverage:
    truth = mean_saving * backtests.shape[1]
    lows, highs = np.array([interval(each) for each in backtests]).T
    student_missed = [
        abs(each.sum() - truth) > Estimate.from_samples(each).margin * len(each) for each in backtests
    ]
    missed = (truth < lows) | (highs < truth)
    return Coverage(np.isfinite(lows).mean(), missed.mean(), float(np.mean(student_missed)))


def main(logs: int = 100, futures: int = 40) -> bool:
    print("Each cell: % with an interval, % whose interval misses, % that Student's interval would miss")
    print(f"| Demand | Cover | {' | '.join(f'{length} cycles' for length in LENGTHS)} |")
    cells = []
    for name, season in SEASONS.items():
        for cover in COVERS:
            found = savings(logs, max(LENGTHS), season, cover, futures)
            row = [coverage(found[:, :length], found.mean()) for length in LENGTHS]
            shown = (", ".join(f"{100 * share:.0f}" for share in cell) for cell in row)
            print(f"| {name} | {cover:g} | {' | '.join(shown)} |", flush=True)
            cells += row
    given, missed, _ = np.array(cells).T
    return all(
        [
            report("Misses among the intervals given", 100 * missed.sum() / given.sum(), 10, "%"),
            report("Misses in the worst cell", 100 * missed.max(), 10, "%"),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
