"""Seeded random inputs for property tests."""

import math

import numpy as np

import drama_core as dc

EXACT_POLICIES = [
    dc.Static(),
    dc.CE(),
    dc.CwG(),
    dc.CwG(0.5, False),
    dc.CwG(1.0, 3),
    dc.BayesSelector(),
    dc.RAMS(math.inf),
    dc.Optimal(),
]


def random_values(seed):
    """One to four clusters or atoms, some touching, some negative."""
    rng = np.random.default_rng(seed)
    clusters, edge = [], rng.choice([0.0, -1.0, 5.0])
    for _ in range(rng.integers(1, 5)):
        width = rng.choice([0.0, rng.uniform(0.1, 1)], p=[0.3, 0.7])
        clusters.append(
            dc.Cluster(edge, edge + width, rng.uniform(0.2, 1), *rng.choice([0, 0, 0.5, 1, 3], 2))
        )
        edge += width + (0.0 if width and rng.random() < 0.3 else rng.uniform(0.1, 1))
    return dc.clustered(clusters)


def random_multisecretary(seed, longest=150):
    rng = np.random.default_rng([seed, 1])
    horizon = int(rng.integers(1, longest))
    return dc.Multisecretary(
        random_values(seed), horizon, int(rng.integers(0, horizon + 3)), must_fill=seed % 3 == 0
    )
