"""How often 95% intervals hold the truth: `python -m benchmarks.coverage`.

CE's regret is known exactly, so each seed's interval can be checked against it.
"""

import numpy as np

import drama_core as dc

SEEDS = 400
PATHS = 200
LAWS = {
    "Two clusters with a gap": dc.bimodal(),
    "1 or 2, and rarely 1,000": dc.discrete([1, 2, 1000], [0.5, 0.5, 0.002]),
    "5,000 Pareto values, index 1.5": dc.empirical(1 + np.random.default_rng(0).pareto(1.5, 5000)),
}


def main() -> None:
    print("| Values | Estimate | Hold the truth | Carry a note | Miss with no note |")
    for name, values in LAWS.items():
        problem = dc.Multisecretary(values, 200, 100)
        truth = dc.regret(problem, dc.CE()).mean
        for sharp in (False, True):
            found = [dc.regret(problem, dc.CE(), PATHS, seed, sharp=sharp) for seed in range(SEEDS)]
            holds = np.array([abs(each.mean - truth) <= each.margin for each in found])
            noted = np.array([bool(each.notes) for each in found])
            shares = (f"{share.mean():.0%}" for share in (holds, noted, ~holds & ~noted))
            print(f"| {name} | {'variance reduced' if sharp else 'plain'} | {' | '.join(shares)} |")


if __name__ == "__main__":
    main()
