"""Revenue on Topaloglu's 48 airline instances, as a share of the best known bound.

Run `python -m benchmarks.airline FOLDER`, where FOLDER holds the instances in all-48.tar.xz, and
published.csv with a row an instance: its name under `instance`, then `best_known_bound`,
`fluid_bound` and the columns in PUBLISHED.
"""

import math
import sys
import tarfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import drama_core as dc
from benchmarks.measure import report
from drama_core.problems.network.expected_hindsight import expected_hindsight
from drama_core.problems.network.relaxation import Relaxation
from drama_core.problems.network.setting import NO_REQUEST
from drama_core.problems.policy import Keys

# Each policy with its paths an instance: fewer for the slow ones.
POLICIES: dict[str, tuple[dc.Policy, int]] = {
    "Lagrangian": (dc.Lagrangian(), 150),
    "RAMS, K = 20": (dc.RAMS(20), 3),
    "Dual averaging, K = 20": (dc.DualAveraging(20), 3),
    "Bayes Selector": (dc.BayesSelector(), 5),
    "Boundary Attracted": (dc.BoundaryAttracted(), 5),
    "CE": (dc.CE(), 5),
    "Bid price, each period": (dc.BidPrice(), 5),
    "Bid price, five solves": (dc.BidPrice(resolves=5), 20),
    "IRT": (dc.IRT(), 20),
    "Static": (dc.Static(), 20),
    "Mirror descent": (dc.MirrorDescent(), 20),
}
HINDSIGHT_DRAWS = 500
PUBLISHED = [
    "hindsight",
    "lagrangian_bound",
    "lagrangian_revenue",
    "dual_averaging_revenue",
    "bid_price_revenue",
]
TARGET = 98.1


def instances(folder: Path) -> Iterator[tuple[str, dc.Network]]:
    with tarfile.open(folder / "all-48.tar.xz") as archive:
        for member in sorted(archive, key=lambda member: member.name):
            if file := archive.extractfile(member):
                yield Path(member.name).stem, dc.read_network(file.read())


def revenue(
    network: dc.Network, relaxation: Relaxation, policy: dc.Policy, paths: int, seed: int
) -> dc.Estimate:
    """Each path's revenue, less a control variate.

    A period's control is the request's surplus over the Lagrangian prices, less the surplus to be expected
    with the seats then left. Its mean is 0 under any policy. A request takes one seat on each of its legs.
    """
    requests = [network.arrivals(seed, path) for path in range(paths)]
    actions = network.rule(policy).decide(requests, [Keys.of(seed, path) for path in range(paths)]).actions
    types = np.array([each.types for each in requests])
    seats = np.tile(network.capacity.astype(np.int64), (paths, 1))
    legs = network.consumption.astype(np.int64)
    scores = np.zeros(paths)
    for t in range(network.horizon):
        prices = np.where(seats > 0, 0.0, network.rewards.max())
        for leg, table in zip(relaxation.scarce, relaxation.tables, strict=True):
            left = seats[:, leg.resource]
            prices[:, leg.resource] += table[t + 1, left] - table[t + 1, np.maximum(left - 1, 0)]
        surplus = np.maximum(network.rewards - prices @ network.consumption.T, 0.0)
        offered = surplus[np.arange(paths), types[:, t]] * (types[:, t] != NO_REQUEST)
        control = offered - surplus @ network.chances(t)
        scores += network.rewards[types[:, t]] * actions[:, t] - control
        seats -= legs[types[:, t]] * actions[:, t, None]
    return dc.Estimate.from_samples(scores)


def measure(network: dc.Network, seed: int) -> Iterator[tuple[str, dc.Estimate, float]]:
    """Each row's label, its revenue, and the processor time that it took."""
    start = time.process_time()
    relaxation = Relaxation(network)
    yield "Lagrangian bound", dc.Estimate(relaxation.bound), time.process_time() - start
    start = time.process_time()
    yield "Fluid bound", dc.Estimate(dc.fluid_bound(network)), time.process_time() - start
    start = time.process_time()
    yield (
        "Expected hindsight",
        expected_hindsight(network, HINDSIGHT_DRAWS, seed),
        time.process_time() - start,
    )
    for label, (policy, paths) in POLICIES.items():
        start = time.process_time()
        yield label, revenue(network, relaxation, policy, paths, seed), time.process_time() - start


def main(folder: Path) -> bool:
    published = pd.read_csv(folder / "published.csv", index_col="instance")
    best_known = published["best_known_bound"]
    rows = []
    # A seed for each instance, so that their errors are independent.
    for seed, (name, network) in enumerate(instances(folder)):
        print(name, file=sys.stderr, flush=True)
        for label, found, seconds in measure(network, seed):
            share, error = 100 * np.array([found.mean, found.stderr]) / best_known[name]
            rows.append((label, name, share, error, found.paths, seconds))
    table = pd.DataFrame(rows, columns=["label", "instance", "share", "error", "paths", "seconds"])

    print(
        "| | Mean share | Least and most | Paths an instance | Seconds an instance |\n|---|--:|--:|--:|--:|"
    )
    for label, each in table.groupby("label", sort=False):
        mean = f"{each['share'].mean():.3f} ± {math.hypot(*each['error']) / len(each):.3f}%"
        span = f"{each['share'].min():.2f} to {each['share'].max():.2f}%"
        print(f"| {label} | {mean} | {span} | {each['paths'].iloc[0]} | {each['seconds'].mean():.2f} |")
    for column in PUBLISHED:
        print(f"Published {column}: {100 * (published[column] / best_known).mean():.3f}%")

    shares = table.pivot(index="instance", columns="label", values="share")
    fluid_error = (shares["Fluid bound"] * best_known / 100 - published["fluid_bound"]).abs().max()
    print(f"Our fluid bounds differ from the published ones by at most {fluid_error:.2f}.")
    print(f"Our Lagrangian bound is under the best known on {(shares['Lagrangian bound'] < 100).sum()}.")
    return report("Lagrangian's mean share", shares["Lagrangian"].mean(), TARGET, "%", at_least=True)


if __name__ == "__main__":
    sys.exit(__doc__ if len(sys.argv) != 2 else not main(Path(sys.argv[1])))
