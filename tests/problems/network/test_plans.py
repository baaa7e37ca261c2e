"""Networks that describe the same problem in two ways must be treated alike."""

import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments.scenarios.presets import PAPER_NETWORK
from drama_core.problems.network.usable_capacity import fillable

LONG_TAIL = dc.empirical(np.random.default_rng(0).lognormal(0, 1.5, 20_000))


def actions(problem, policy, seed=0):
    return dc.simulate(problem, policy, seed).steps["action"].tolist()


@pytest.mark.parametrize("policy", [dc.Static(), dc.CE()])
@pytest.mark.parametrize("spare_use", [0, 1])
def test_a_marginal_type_is_rationed_when_its_consumption_does_not_vary(policy, spare_use):
    plain = dc.Network([1, 0.2], [[1], [1]], [0.3, 0.7], [130], 320)
    ranged = dc.Network(
        [1, 0.2], [[1, 0]] * 2, [0.3, 0.7], [130, 1000], 320, consumption_high=[[1, spare_use]] * 2
    )
    assert actions(ranged, policy) == actions(plain, policy)


def test_a_marginal_atom_of_a_reward_is_rationed():
    values = dc.discrete([0.2, 1], [3, 1])
    plain = dc.Network([values], [[1]], [1], [130], 320)
    ranged = dc.Network([values], [[1, 0]], [1], [130, 1000], 320, consumption_high=[[1, 1]])
    assert actions(ranged, dc.Static()) == actions(plain, dc.Static())


@pytest.mark.parametrize("policy", [dc.Static(), dc.CE(), dc.BayesSelector()])
def test_a_type_that_the_plan_never_expected_is_judged_by_its_price(policy):
    problem = dc.Network([1, 9], [[1], [1]], [1, 0], [2], 5)
    assert dc.simulate(problem, policy, arrivals=[1, 1, 0, 0, 0]).reward == 18


@pytest.mark.parametrize("seed", range(3))
def test_boundary_attracted_rounds_each_cluster_as_a_type(seed):
    whole = dc.Network([dc.bimodal()], [[1]], [1], [100], 200)
    steps = dc.simulate(whole, dc.BoundaryAttracted(0.5), seed).steps
    budget = 100
    for step in steps.itertuples():
        left = 201 - step.period
        margin = math.sqrt(math.log(left) / left)
        upper = step.value > 0.5
        share = np.clip((budget - (0 if upper else left / 2)) / (left / 2), 0, 1)
        rank = (step.value - 0.75 * upper) / 0.25
        wanted = share >= 1 - margin or (share > margin and rank >= 1 - share)
        assert step.action == (wanted and budget > 0)
        budget -= step.action


def test_boundary_attracted_at_a_gap_and_on_fixed_rewards():
    found = dc.regret(
        dc.Network([dc.bimodal()], [[1]], [1], [1000], 2000), dc.BoundaryAttracted(0.5), paths=4
    )
    assert found.mean < 2
    run = dc.simulate(PAPER_NETWORK.problem(50, 1), dc.BoundaryAttracted())
    assert run.reward > 0.8 * run.hindsight
    assert "outside that guarantee" in run.notes[0]


@pytest.mark.parametrize("capacity", [2, 40, 900])
def test_the_fluid_bound_and_prices_on_a_long_tail(capacity):
    network = dc.Network([LONG_TAIL], [[1]], [1], [capacity], 5000)
    assert dc.fluid_bound(network) == pytest.approx(
        dc.fluid_bound(dc.Multisecretary(LONG_TAIL, 5000, capacity))
    )
    assert capacity != 2 or dc.fluid_bound(network) == pytest.approx(410.0, abs=0.05)
    price = dc.simulate(network, dc.BidPrice(1)).steps["threshold"][0]
    assert price == pytest.approx(LONG_TAIL.quantile(1 - capacity / 5000), rel=0.04)
    ranged = dc.Network([LONG_TAIL], [[1, 0]], [1], [capacity, 9000], 5000, consumption_high=[[1, 1]])
    assert dc.fluid_bound(ranged) == pytest.approx(dc.fluid_bound(network), rel=2e-3)


def test_the_fluid_bound_of_two_types_is_that_of_their_mixture():
    network = dc.Network([LONG_TAIL, dc.uniform(0, 60)], [[1], [1]], [0.9, 0.1], [17], 5000)
    mixed = dc.Multisecretary(dc.mixture([LONG_TAIL, dc.uniform(0, 60)], [9, 1]), 5000, 17)
    assert dc.fluid_bound(network) == pytest.approx(dc.fluid_bound(mixed))


@pytest.mark.parametrize("policy", [dc.RAMS(20), dc.CE(), dc.DualAveraging(5), dc.BidPrice()])
@pytest.mark.parametrize("use", [1, 3, 0.1])
def test_capacity_that_nothing_can_fill_changes_no_decision(policy, use):
    exact, spare = (
        dc.Network([1, 0.7, 0.3], [[use]] * 3, [0.05, 0.25, 0.7], [units * use], 20) for units in (5, 5.9)
    )
    assert all(actions(spare, policy, seed) == actions(exact, policy, seed) for seed in range(10))


def test_a_menu_ignores_such_capacity_too():
    def simulator(history, periods, rng):
        return [dc.Request([rng.random()], [[1]]) for _ in range(periods)]

    assert actions(dc.Allocation(simulator, [3.9], 12), dc.RAMS(3)) == actions(
        dc.Allocation(simulator, [3], 12), dc.RAMS(3)
    )


def test_usable_capacity_is_a_multiple_of_the_common_divisor():
    usage = np.array([[4, 0.3, 1, 0], [6, 0.5, math.pi, 0]])
    assert fillable(np.full(4, 7.05), usage) == pytest.approx([6, 7, 7.05, 7.05])
