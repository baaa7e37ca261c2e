from itertools import product

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.explain.sentences.shipping import path_summary
from drama_core.problems.matching.hindsight import fewest_changes


@pytest.mark.parametrize("seed", range(60))
def test_the_fewest_changes_match_brute_force(seed):
    """Small whole rewards make many optima."""
    rng = np.random.default_rng(seed)
    rewards = rng.integers(-1, 4, (4, 3))
    stock = rng.integers(0, 4, 3)
    must_serve = seed % 2 == 0
    problem = dc.Matching(rewards * 10.0 ** rng.choice([-9, 0, 6]), [0.25] * 4, stock, 6, must_serve)
    steps = dc.simulate(problem, [dc.Nearest(), dc.Static(), dc.CE()][seed % 3], seed=seed).steps
    types, actions = steps["type"].to_numpy(), steps["action"].to_numpy()

    count = problem.decided
    plans = np.array(list(product(range(must_serve, 4), repeat=count)), dtype=int)
    plans = plans[((plans[:, :, None] == np.arange(1, 4)).sum(axis=1) <= stock).all(axis=1)]
    totals = np.pad(rewards, ((0, 0), (1, 0)))[types[:count], plans].sum(axis=1)
    fewest = (plans[totals == totals.max()] != actions[:count]).sum(axis=1).min()
    assert fewest_changes(problem, types, actions) == fewest


def test_the_caption_counts_rerouted_orders():
    scenario = presets.default_for("matching")
    run = dc.simulate(scenario.problem(), dc.Nearest(), seed=scenario.seed)
    assert "sends 60 orders" in path_summary(scenario.problem(), "Nearest", run, scenario.words)
