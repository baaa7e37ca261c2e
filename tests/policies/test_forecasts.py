"""Wrong forecasts on several resources, and policies that learn."""

import numpy as np
import pytest

import drama_core as dc
from drama_core.policies import optimal
from tests.policies.test_interface import Greedy, menus

REWARDS = [[1.0, 0.2], [0.5, 0.45], [0.1, 0.9]]
USAGE = [[1, 0], [1, 0], [1, 1]]
SHARED = [dc.Static(), dc.CE(), dc.BayesSelector(), dc.RAMS(3), dc.RAMS(3, kept=True), dc.MirrorDescent()]
LEARNERS = [dc.LearningCE(5), dc.LearningRAMS(3, 5)]


def matching(chances, horizon, rewards=REWARDS, must_serve=False):
    return dc.Matching(rewards, chances, [12, 9], horizon, must_serve)


def network(chances, horizon, rewards=(1.0, 0.4, 1.2)):
    return dc.Network(list(rewards), USAGE, chances, [14, 6], horizon)


@pytest.mark.parametrize("make", [matching, network])
@pytest.mark.parametrize("planned", [25, 40, 60])
@pytest.mark.parametrize("policy", [*SHARED, *LEARNERS, Greedy()])
def test_a_policy_acts_as_it_would_in_its_forecast_and_is_scored_in_the_truth(make, planned, policy):
    truth, forecast = make([0.2, 0.6, 0.2], 40), make([0.6, 0.1, 0.3], planned)
    run = dc.simulate(truth, policy, seed=4, forecast=forecast)
    informed = dc.simulate(truth, policy, seed=4)
    types = informed.steps["type"].to_numpy()
    assert run.steps["type"].tolist() == types.tolist()
    assert run.hindsight == informed.hindsight
    as_planned = dc.simulate(forecast, policy, seed=4, arrivals=np.resize(types, planned))
    shared = min(planned, 40)
    assert run.steps["action"][:shared].equals(as_planned.steps["action"][:shared])
    assert dc.regret(truth, policy, 1, seed=4, forecast=forecast, sharp=False).mean == pytest.approx(
        run.regret, abs=1e-9
    )
    assert dc.simulate(truth, policy, seed=4, forecast=make([0.2, 0.6, 0.2], 40)).regret == informed.regret


@pytest.mark.parametrize("must_serve", [False, True])
@pytest.mark.parametrize("policy", SHARED)
def test_a_forecast_of_other_types(policy, must_serve):
    truth = matching([0.2, 0.6, 0.2], 30, must_serve=must_serve)
    run = dc.simulate(truth, policy, forecast=matching([0.5, 0.5], 12, [[0.7, 0.1], [0.3, 0.6]]))
    earned = np.pad(REWARDS, ((0, 0), (1, 0)))[run.steps["type"], run.steps["action"]]
    assert 0 < run.reward == pytest.approx(earned.sum())
    assert not must_serve or np.count_nonzero(run.steps["action"]) == 21


@pytest.mark.parametrize("policy", [dc.Static(), dc.CE(), dc.Optimal()])
def test_wrong_rewards_on_a_network_of_one_resource(policy):
    truth, forecast = (dc.Network([dc.uniform(low, low + 1)], [[1]], [1], [15], 30) for low in (0.2, 0))
    single = [dc.Multisecretary(dc.uniform(low, low + 1), 30, 15) for low in (0.2, 0)]
    found = dc.regret(truth, policy, paths=150, sharp=True, forecast=forecast)
    assert found.mean == pytest.approx(
        dc.regret(single[0], policy, forecast=single[1]).mean, abs=4 * found.stderr
    )


def test_an_allocation_plans_with_the_forecasts_simulator():
    def nothing_more(history, periods, rng):
        return [dc.Request([0], [[0, 0]])] * periods

    truth = dc.Allocation(menus, [4, 4], 8)
    run = dc.simulate(truth, dc.RAMS(2), forecast=dc.Allocation(nothing_more, [4, 4], 5))
    assert run.steps["action"].equals(dc.simulate(truth, Greedy()).steps["action"])


def test_forecasts_of_another_shape_are_refused():
    for truth, forecast in [
        (network([0.3] * 3, 9), matching([0.2, 0.6, 0.2], 9)),
        (network([0.3] * 3, 9), dc.Network([1], [[1, 0]], [1], [3, 3], 9)),
        (matching([0.2, 0.6, 0.2], 9), dc.Matching([[1]], [1], [3], 9)),
    ]:
        with pytest.raises(dc.InputError, match="The forecast"):
            dc.regret(truth, dc.CE(), forecast=forecast)


@pytest.mark.parametrize("weight", [0, 0.5, 7])
@pytest.mark.parametrize("planned", [dc.bimodal(1), dc.discrete([0.2, 0.7])])
def test_learning_ce_is_ce_on_the_mixture_of_its_forecast_and_the_past(planned, weight):
    values = np.random.default_rng(1).uniform(0.1, 1.4, 40).round(1)
    steps = dc.simulate(dc.Multisecretary(planned, 40, 17), dc.LearningCE(weight), arrivals=values).steps
    for step in steps.query("0 < budget <= 40 - period").itertuples():
        learnt = dc.mixture([planned, dc.discrete(values[: step.period])], [weight, step.period])
        cutoff = 1 - step.budget / (41 - step.period)
        assert (
            learnt.quantile(cutoff - 1e-9) - 1e-6 <= step.threshold <= learnt.quantile(cutoff + 1e-9) + 1e-6
        )


def test_learning_mends_a_wrong_forecast_and_a_heavy_weight_does_not():
    truth, forecast = (dc.Multisecretary(dc.uniform(low, low + 1), 400, 200) for low in (0.2, 0))
    policies = [dc.LearningCE(0), dc.LearningRAMS(10), dc.LearningCE(1e9)]
    fresh, sampling, stubborn = (
        dc.regret(truth, each, 60, sharp=True, forecast=forecast) for each in policies
    )
    assert max(fresh.mean, sampling.mean) < 2
    assert stubborn.mean == pytest.approx(7.4972, abs=4 * stubborn.stderr)


@pytest.mark.parametrize("make", [matching, network])
def test_learning_the_mix_of_types(make):
    truth, forecast = make([0.02, 0.9, 0.08], 60), make([0.5, 0.02, 0.48], 60)
    table = dc.compare(truth, [dc.CE(), dc.LearningCE(2)], paths=30, forecast=forecast)
    assert table["verdict"].tolist() == ["behind", "best"]


def test_optimal_solves_its_forecast_once(monkeypatch):
    solved = []
    solve = optimal.OptimalThresholds
    monkeypatch.setattr(optimal, "OptimalThresholds", lambda each: solved.append(each) or solve(each))
    truth, forecast = (dc.Multisecretary(dc.uniform(low, low + 1), 90, 40) for low in (0.2, 0))
    dc.regret(truth, dc.Optimal(), forecast=forecast)
    assert len(solved) == 1
