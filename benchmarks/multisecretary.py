"""RAMS and exact regret against plain NumPy, the backward pass, and memory at a million periods."""

import math
import sys
from functools import partial

import numpy as np

import drama_core as dc
from benchmarks.measure import in_fresh_process, report, timed
from drama_core._utils.arrays import Floats
from drama_core.experiments.exact import regret_at_every_budget
from drama_core.experiments.sweeps import horizons


def f0(quantiles: Floats) -> Floats:
    return quantiles / 2 + 0.5 * (quantiles > 0.5)


def literal_rams(values: Floats, budget: int, futures: int) -> float:
    """Algorithm 2: sample whole futures and find each one's b-th largest value."""
    rng, reward = np.random.default_rng(0), 0.0
    for t, value in enumerate(values):
        n = len(values) - t - 1
        if budget == 0:
            break
        if (
            budget > n
            or value >= np.partition(f0(rng.random((futures, n))), n - budget)[:, n - budget].mean()
        ):
            reward, budget = reward + value, budget - 1
    return reward


def sampled_ce_regret(horizon: int, batch: int = 1000) -> tuple[float, int]:
    """Batches of paths, each vectorised, until the standard error is 1% of the mean."""
    rng, regrets = np.random.default_rng(0), np.empty(0)
    while len(regrets) == 0 or regrets.std(ddof=1) / np.sqrt(len(regrets)) > 0.01 * regrets.mean():
        quantiles = rng.random((horizon, batch))
        values, budget, reward = f0(quantiles), np.full(batch, horizon // 2), np.zeros(batch)
        for t in range(horizon):
            accept = quantiles[t] >= 1 - budget / (horizon - t)
            reward += values[t] * accept
            budget -= accept
        best = np.partition(np.ascontiguousarray(values.T), horizon // 2)[:, horizon // 2 :].sum(axis=1)
        regrets = np.append(regrets, best - reward)
    return float(regrets.mean()), len(regrets)


def one_pass() -> list[bool]:
    policies = [dc.CE(), dc.CwG(), dc.CwG("auto", False), dc.RAMS(math.inf), dc.Optimal()]
    met = []
    for beta, longest, seconds in ((0, 50_000, 0.5), (1, 50_000, 1), (2.5, 50_000, 3), (0, 100_000, 1)):
        make = partial(half_stocked, dc.bimodal(beta))
        taken, _ = timed(partial(dc.scaling, make, policies, horizons(longest)), repeats=3)
        met.append(report(f"Five policies at every horizon to {longest:,}, β = {beta}", taken, seconds, " s"))
    for policy in policies:
        taken, _ = timed(partial(regret_at_every_budget, half_stocked(dc.bimodal(), 2000), policy), repeats=9)
        met.append(report(f"Every budget at T = 2,000, {policy!r}", 1000 * taken, 10, " ms"))
    return met


def half_stocked(values: dc.Distribution, horizon: int) -> dc.Multisecretary:
    return dc.Multisecretary(values, horizon, horizon // 2)


def main() -> bool:
    problem = dc.Multisecretary(dc.bimodal(), 10_000, 5_000)
    fast, run = timed(lambda: dc.simulate(problem, dc.RAMS(50), seed=1), repeats=5)
    slow, reward = timed(lambda: literal_rams(run.steps["value"].to_numpy(), 5_000, 50))
    print(
        f"RAMS path: {fast:.3f} s, regret {run.regret:.2f}; "
        f"literal {slow:.1f} s, regret {run.hindsight - reward:.2f}"
    )
    met = [report("RAMS speed-up", slow / fast, 300, "x", at_least=True)]

    problem = dc.Multisecretary(dc.bimodal(), 20_000, 10_000)
    fast, exact = timed(lambda: dc.regret(problem, dc.CE()), repeats=5)
    slow, (mean, paths) = timed(lambda: sampled_ce_regret(20_000))
    print(
        f"CE regret: exact {exact.mean:.3f} in {fast:.3f} s; {mean:.3f} from {paths:,} paths in {slow:.1f} s"
    )
    met.append(report("Exact speed-up", slow / fast, 25, "x", at_least=True))

    met += one_pass()

    for policy in ("dc.CE()", "dc.CwG()", "dc.RAMS(50)", "dc.RAMS(math.inf)", "dc.Optimal()"):
        setup = "problem = dc.Multisecretary(dc.bimodal(), 10**6, 10**6 // 2)\n"
        seconds, megabytes = in_fresh_process(f"{setup}dc.simulate(problem, {policy})")
        met.append(report(f"T = 1,000,000, a path of {policy} in {seconds:.1f} s", megabytes, 500, " MB"))
    seconds, megabytes = in_fresh_process(f"{setup}dc.regret(problem, dc.CE())")
    met.append(report(f"T = 1,000,000, exact CE regret in {seconds:.1f} s", megabytes, 500, " MB"))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
