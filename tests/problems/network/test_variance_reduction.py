import math

import pytest

import drama_core as dc
from drama_core.experiments.scenarios.presets import PAPER_NETWORK
from drama_core.problems.network.airline import hub_and_spoke
from tests.problems.network.test_network import GAPPED, TRIANGLE, small


@pytest.mark.parametrize(
    ("horizon", "optimal", "rams", "error"), [(20, 0.4524, 0.486, 0.007), (100, 0.889, 0.968, 0.013)]
)
def test_reference_values(horizon, optimal, rams, error):
    problem = PAPER_NETWORK.problem(horizon, 1)
    floor, found = (dc.regret(problem, policy) for policy in (dc.Optimal(), dc.RAMS(50)))
    assert floor.mean == pytest.approx(optimal, abs=3.5 * math.hypot(floor.stderr, 0.002))
    assert found.mean == pytest.approx(rams, abs=3.5 * math.hypot(found.stderr, error))
    assert found.sharp and found.margin < 0.02 * found.mean
    assert (found.scores >= floor.scores).all()


@pytest.mark.parametrize("problem", [TRIANGLE, GAPPED, *map(small, range(6))])
def test_scores_and_regrets_have_one_mean(problem):
    found = dc.regret(problem, dc.Static(), paths=150, sharp=True)
    difference = dc.Estimate.from_samples(found.scores - found.samples)
    assert abs(difference.mean) <= 4 * difference.stderr + 5e-3
    assert found.samples[:5].tolist() == dc.regret(problem, dc.Static(), paths=5).samples.tolist()


def test_where_optimal_is_out_of_reach_the_estimate_is_plain():
    assert not dc.regret(hub_and_spoke(4), dc.Static(), paths=2, sharp=True).sharp


def test_the_reward_is_as_steady_as_the_regret():
    problem = dc.Network([1, 1, 3], [[1, 0], [0, 1], [1, 1]], [0.4, 0.4, 0.2], [3, 3], 10)
    rewards = dc.compare(problem, [dc.Optimal(), dc.CE()], paths=20, seed=1).set_index("policy")["reward"]
    assert rewards["CE"] <= rewards["Optimal"] == pytest.approx(dc.optimal_value(problem))
