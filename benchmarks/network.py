"""RAMS on the paper's network against one warm HiGHS solve for each action and future."""

import sys

import highspy
import numpy as np

import drama_core as dc
from benchmarks.measure import in_fresh_process, report, timed
from drama_core.experiments.scenarios.presets import PAPER_NETWORK

FUTURES, SEED = 50, 1


def with_warm_highs(problem: dc.Network) -> float:
    types, resources = problem.consumption.shape
    columns, rows = np.arange(types, dtype=np.int32), np.arange(resources, dtype=np.int32)
    floor, no_floor = np.zeros(types), np.full(resources, -np.inf)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.addVars(types, floor, np.ones(types))
    highs.changeColsCost(types, columns, -problem.rewards)
    for usage in problem.consumption.T:
        highs.addRow(-np.inf, 1.0, types, columns, usage.copy())

    rng, capacity, reward = np.random.default_rng(0), problem.capacity.copy(), 0.0
    for t, kind in enumerate(problem.arrivals(SEED).types):
        after, price = capacity - problem.consumption[kind], 0.0
        if after.min() < 0:
            continue
        for counts in rng.multinomial(problem.horizon - t - 1, problem.probabilities, FUTURES):
            highs.changeColsBounds(types, columns, floor, counts.astype(float))
            for sign, left in ((-1, capacity), (1, after)):
                highs.changeRowsBounds(resources, rows, no_floor, left)
                highs.run()
                price += sign * highs.getObjectiveValue() / FUTURES
        if problem.rewards[kind] >= price - 1e-9:
            capacity, reward = after, reward + problem.rewards[kind]
    return reward


def main() -> bool:
    problem = PAPER_NETWORK.problem(500, 1.0)
    # In alternation, so that a passing slowdown of the machine falls on both.
    rounds = [
        (
            timed(lambda: dc.simulate(problem, dc.RAMS(FUTURES), SEED), 3),
            timed(lambda: with_warm_highs(problem)),
        )
        for _ in range(9)
    ]
    (fast, run), (slow, reward) = sorted(rounds, key=lambda pair: pair[1][0] / pair[0][0])[4]
    print(
        f"RAMS: {fast:.3f} s, regret {run.regret:.1f}; warm HiGHS: "
        f"{slow:.2f} s, regret {run.hindsight - reward:.1f}"
    )
    _, megabytes = in_fresh_process(
        "from drama_core.experiments.scenarios.presets import PAPER_NETWORK\n"
        "for policy in dc.RAMS(50), dc.Optimal():\n"
        "    dc.regret(PAPER_NETWORK.problem(500, 1.0), policy, paths=100)"
    )
    return all(
        [
            report("Speed-up", slow / fast, 30, "x", at_least=True),
            report("Memory for RAMS and Optimal", megabytes, 500, " MB"),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
