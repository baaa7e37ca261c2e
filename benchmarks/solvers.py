"""The slowest paths of CE and RAMS, beside solving each of their programs afresh with OR-Tools or HiGHS.

Run `python -m benchmarks.solvers [AIRLINE_FILE ...]`. A whole path of fresh solves would take minutes, so
its time is that of a solve halfway through the path, times the number of solves.
"""

import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
from ortools.graph.python import min_cost_flow
from scipy.optimize import linprog

import drama_core as dc
from drama_core.experiments.scenarios.places import Places
from drama_core.experiments.scenarios.presets import NETWORKS
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.io.fulfillment.problem import apportion

FUTURES = 20
SLOW_NETWORKS = ["Two resources, rewards with a gap", "Two resources, varied consumption"]
CITIES = {
    "New York": (40.7, -74.0),
    "Los Angeles": (34.1, -118.2),
    "Chicago": (41.9, -87.6),
    "Houston": (29.8, -95.4),
    "Phoenix": (33.4, -112.1),
    "Philadelphia": (40.0, -75.2),
    "Dallas": (32.8, -96.8),
    "San Francisco": (37.8, -122.4),
    "Jacksonville": (30.3, -81.7),
    "Columbus": (40.0, -83.0),
    "Charlotte": (35.2, -80.8),
    "Seattle": (47.6, -122.3),
    "Denver": (39.7, -105.0),
    "Boston": (42.4, -71.1),
    "Nashville": (36.2, -86.8),
    "Kansas City": (39.1, -94.6),
    "Atlanta": (33.7, -84.4),
    "Miami": (25.8, -80.2),
    "Minneapolis": (45.0, -93.3),
    "Salt Lake City": (40.8, -111.9),
}


def processor_seconds(work: Callable[[], object], repeats: int) -> float:
    return timeit.timeit(work, timer=time.process_time, number=repeats) / repeats


def fresh_fluid_plans(problem: dc.Matching) -> float:
    """Seconds for one min-cost flow a period, in whole metres and billionths of the demand."""
    types, sites = problem.rewards.shape
    demand = apportion(10**9, problem.probabilities)
    supplies = np.concatenate([demand, -apportion(10**9, problem.stock)])
    tails = np.repeat(np.arange(types), sites)
    heads = np.tile(types + np.arange(sites), types)
    costs = np.rint(1000 * (problem.rewards.max() - problem.rewards)).astype(np.int64).ravel()

    def solve() -> None:
        flow = min_cost_flow.SimpleMinCostFlow()
        flow.add_arcs_with_capacity_and_unit_cost(tails, heads, demand[tails], costs)
        flow.set_nodes_supplies(np.arange(types + sites), supplies)
        if flow.solve() != flow.OPTIMAL:
            raise ArithmeticError("OR-Tools found no optimum.")

    return problem.horizon * processor_seconds(solve, 3)


def fresh_futures(problem: dc.Network) -> float:
    """Seconds for one linear program for each period, future and action."""
    requests = problem.arrivals(0)
    rest = slice(problem.horizon // 2, None)
    program = -requests.rewards[rest], requests.usage[rest].T, problem.capacity / 2
    return problem.horizon * FUTURES * 2 * processor_seconds(lambda: linprog(*program, bounds=(0, 1)), 20)


def print_row(name: str, problem: dc.Matching | dc.Network, policy: dc.Policy, afresh: float) -> None:
    dc.simulate(problem, policy, 0)  # compiles
    seeds = iter((1, 2, 3))
    seconds = processor_seconds(lambda: dc.simulate(problem, policy, next(seeds)), 3)
    print(f"| {policy.name}, {name} | {seconds:.2g} s | {afresh:,.0f} s |", flush=True)


def main(airlines: list[Path]) -> None:
    print("| Job | A path | Solved afresh |\n|---|--:|--:|")
    sites = tuple(dc.Warehouse(name, *place) for name, place in CITIES.items())
    shipping = Shipping(Places("united-states"), sites).problem(1000, 1.0)
    print_row("20 warehouses", shipping, dc.CE(), fresh_fluid_plans(shipping))
    networks = {name: NETWORKS[name].problem(200, 1.0) for name in SLOW_NETWORKS}
    networks |= {file.stem: dc.read_network(file.read_bytes()) for file in airlines}
    for name, network in networks.items():
        print_row(name, network, dc.RAMS(FUTURES), fresh_futures(network))


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
