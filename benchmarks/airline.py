"""Revenue on Topaloglu's airline instances, as a Markdown table.

Run `python -m benchmarks.airline FOLDER`, where FOLDER holds the three files named below.
"""

import math
import sys
from pathlib import Path

import numpy as np

import drama_core as dc
from benchmarks.measure import report
from drama_core.support.text import plus_minus

# Topaloglu (2009): fluid bound, expected hindsight, then revenue of the Lagrangian policy, dual
# averaging and fluid bid prices, each from 100 paths with five solves. His 95% intervals for hindsight
# are given here as standard errors, like ours.
PUBLISHED = {
    "rm_200_4_1.0_4.0": (21_531, "20,904 ± 10", 20_018, 19_634, 19_367),
    "rm_200_6_1.2_8.0": (34_172, "33,792 ± 21", 31_808, 30_386, 28_662),
    "rm_600_4_1.6_4.0": (26_324, "26,253 ± 15", 24_540, 23_987, 22_177),
}
POLICIES = {
    "RAMS, K = 20": dc.RAMS(20),
    "Dual averaging, K = 20": dc.DualAveraging(20),
    "Bayes Selector": dc.BayesSelector(),
    "CE": dc.CE(),
    "IRT": dc.IRT(),
    "Bid price, each period": dc.BidPrice(),
    "Bid price, five solves": dc.BidPrice(resolves=5),
    "Static": dc.Static(),
}
PATHS, HINDSIGHT_PATHS = 200, 5000


def main(folder: Path) -> bool:
    rows: dict[str, list[str]] = {}
    met = []
    for name, (fluid, hindsight, *revenues) in PUBLISHED.items():
        network = dc.read_network(folder / f"{name}.txt")
        samples = [network.hindsight(network.arrivals(2, path)).best for path in range(HINDSIGHT_PATHS)]
        best = dc.Estimate.from_samples(np.array(samples))
        found = {"Fluid bound": f"{dc.fluid_bound(network):,.1f}", "Fluid bound, published": f"{fluid:,}"}
        found |= {
            "Expected hindsight": plus_minus(best.mean, best.stderr),
            "Expected hindsight, published": hindsight,
        }
        for label, policy in POLICIES.items():
            # Regret varies far less between paths than revenue does, so revenue is found through it.
            regret = dc.regret(network, policy, PATHS, seed=1, threads=None)
            revenue, error = best.mean - regret.mean, math.hypot(best.stderr, regret.stderr)
            found[label] = plus_minus(revenue, error)
            if isinstance(policy, dc.RAMS):
                # The published revenue is a mean of 100 paths; hindsight's spread stands in for its own.
                noise = math.hypot(error, best.samples.std() / 10)
                met.append(
                    report(
                        f"{name}: RAMS less the best published",
                        (revenue - revenues[0]) / noise,
                        -2,
                        " standard errors",
                        True,
                    )
                )
        for label, published in zip(("Lagrangian", "Dual averaging", "Bid price"), revenues, strict=True):
            found[f"{label}, published"] = f"{published:,}"
        for label, cell in found.items():
            rows.setdefault(label, []).append(cell)
    print("| | " + " | ".join(f"`{name}`" for name in PUBLISHED) + " |\n|---" + "|--:" * len(PUBLISHED) + "|")
    for label, cells in rows.items():
        print(f"| {label} | {' | '.join(cells)} |")
    return all(met)


if __name__ == "__main__":
    sys.exit(__doc__ if len(sys.argv) != 2 else not main(Path(sys.argv[1])))
