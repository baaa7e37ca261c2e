import numpy as np

import drama_core as dc
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.explain.typical import CANDIDATES, OTHER_PATHS, most_typical_seed


def test_the_opening_path_is_the_one_on_which_every_policy_is_nearest_its_average():
    problem, distances = DEFAULT.problem(), []
    for policy in map(DEFAULT.policy, DEFAULT.policies):
        others = problem.outcomes(policy, 0, range(OTHER_PATHS)).regret
        regrets = [dc.simulate(problem, policy, seed).regret for seed in range(1, CANDIDATES + 1)]
        distances.append(np.abs(regrets - others.mean()) / others.std())
    assert DEFAULT.seed == most_typical_seed(DEFAULT) == 1 + np.max(distances, axis=0).argmin()
