"""RAMS on the whole United States against solving each future afresh with OR-Tools."""

import sys

import numpy as np
from ortools.graph.python import min_cost_flow

import drama_core as dc
from benchmarks.measure import report, timed
from drama_core._utils.arrays import Floats, Ints
from drama_core.experiments.scenarios.presets import SHIPPING
from drama_core.io.fulfillment.problem import Fulfillment

FUTURES, SEED = 20, 1


def prices(costs: Ints, stock: Ints) -> Floats:
    """What the last unit at each warehouse saves: one min-cost flow, then shortest paths in its residual."""
    orders, sites = costs.shape
    flow = min_cost_flow.SimpleMinCostFlow()
    tails, heads = np.repeat(np.arange(orders), sites), np.tile(orders + np.arange(sites), orders)
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        tails, heads, np.ones(costs.size, dtype=np.int64), costs.ravel()
    )
    flow.set_nodes_supplies(
        np.arange(orders + sites), np.concatenate([np.ones(orders, dtype=np.int64), -stock])
    )
    if flow.solve_max_flow_with_min_cost() != flow.OPTIMAL:
        raise ArithmeticError("OR-Tools found no optimum.")
    chosen = flow.flows(arcs).reshape(orders, sites).argmax(axis=1)
    moves = np.array(
        [
            (costs[chosen == k] - costs[chosen == k, k, None]).astype(float).min(axis=0, initial=np.inf)
            for k in range(sites)
        ]
    )
    price = np.where(np.bincount(chosen, minlength=sites) < stock, 0.0, np.inf)
    for _ in range(sites):
        price = np.minimum(price, (moves + price).min(axis=1))
    return price


def with_or_tools(problem: Fulfillment) -> float:
    rng, metres = (
        np.random.default_rng(0),
        np.rint((problem.lost_cost - problem.rewards) * 1000).astype(np.int64),
    )
    stock, reward = problem.stock.copy(), 0.0
    for t, kind in enumerate(problem.arrivals(SEED)):
        futures = np.searchsorted(problem.cumulative, rng.random((FUTURES, problem.horizon - t - 1)))
        price = (
            np.mean([prices(metres[future], stock) for future in futures], axis=0) if futures.size else 0.0
        )
        site = np.where(stock > 0, metres[kind] + price, np.inf).argmin()
        stock[site] -= 1
        reward += problem.rewards[kind, site]
    return reward


def main() -> bool:
    problem = SHIPPING["United States, five warehouses"].problem(2000, 1.0)
    print(
        f"{len(problem.rewards):,} ZIP codes, {len(problem.stock)} warehouses, T = {problem.horizon:,}, "
        f"K = {FUTURES}"
    )
    kept, run = timed(lambda: dc.simulate(problem, dc.RAMS(FUTURES, kept=True), SEED), repeats=5)
    print(f"Kept futures: {kept:.3f} s, regret {run.regret:,.0f} km")
    fresh, run = timed(lambda: dc.simulate(problem, dc.RAMS(FUTURES), SEED))
    print(f"Fresh futures: {fresh:.2f} s, regret {run.regret:,.0f} km")
    slow, reward = timed(lambda: with_or_tools(problem))
    print(f"OR-Tools, fresh futures: {slow:.1f} s, regret {run.hindsight - reward:,.0f} km")
    print(f"Speed-up with fresh futures: {slow / fresh:.0f}x")
    both = [dc.regret(problem, dc.RAMS(FUTURES, kept=keep), paths=20, threads=None) for keep in (True, False)]
    print(
        "Regret over 20 paths, kept and fresh:",
        ", ".join(f"{e.mean:,.0f} ± {e.stderr:,.0f} km" for e in both),
    )
    return report("Speed-up with kept futures", slow / kept, 100, "x", at_least=True)


if __name__ == "__main__":
    sys.exit(not main())
