"""What must hold of a forecast on every family, for every policy that applies."""

import numpy as np
import pytest

import drama_core as dc
from tests.policies.test_interface import BUILT_IN, Asks, menus

U = dc.uniform


class ByRank(dc.Policy):
    """Reads all that could give the true law away."""

    def act(self, state):
        wanted = not state.quantile < 0.4 + 0.3 * state.spell and state.periods_left % 7
        return state.allowed.nonzero()[0][-1 if wanted else 0]


FEW_FUTURES = [type(each)(3) if getattr(each, "futures", None) == 50 else each for each in BUILT_IN]
POLICIES = [*FEW_FUTURES, ByRank(), Asks(dc.CE())]


def mix(seed, order, change=0.0):
    chances = np.random.default_rng(seed).dirichlet([4, 4, 4]) + np.array([change, 0, -change])
    return chances[order]


def laws(seed, order, change):
    lows = np.array([0.0, 0.4, 0.9]) + np.random.default_rng(seed).uniform(0, 0.2, 3) + change
    return [U(low, low + 1) for low in lows[order]]


def one_law(seed, order, change):
    return dc.Multisecretary(dc.mixture(laws(seed, order, change), mix(seed, order)), 30, 13)


def atoms(seed, order, change):
    values = dc.discrete(np.array([1.0, 2, 4])[order] + change, mix(seed, order, change))
    return dc.Multisecretary(values, 30, 13)


def in_phases(seed, order, change):
    return dc.Multisecretary(dc.phases(laws(seed, [0, 1, 2], change)), 30, 13)


def in_spells(seed, order, change):
    return dc.Multisecretary(dc.spells(laws(seed, order, change), 20 * mix(seed, order, change)), 30, 13)


def uncertain(seed, order, change):
    lengths = dict(zip(np.array([20, 30, 36])[order].tolist(), mix(seed, order, change), strict=True))
    return dc.Multisecretary(U(change, 1), lengths, 13)


def matching(seed, order, change, must_serve=False):
    rewards = np.array([[1, 0.8], [0.63, 0.1], [0.3, 0.37]])[order] * (1 + change)
    return dc.Matching(rewards, mix(seed, order, change), [9, 7], 30, must_serve)


def shipping(seed, order, change):
    return matching(seed, order, change, must_serve=True)


def network(seed, order, change, rewards=None):
    rewards = rewards or (np.array([0.45, 1, 1.3])[order] * (1 + change)).tolist()
    usage = np.array([[1, 0], [1, 0], [1, 1]])[order]
    return dc.Network(rewards, usage, 0.9 * mix(seed, order, change), [11, 4], 24)


def continuous_network(seed, order, change):
    return network(seed, order, change, laws(seed, order, change))


def allocation(seed, order, change):
    def simulator(history, periods, rng):
        drawn = menus(history, periods, rng)
        return [dc.Request(each.rewards * (1 + seed + change), each.consumption) for each in drawn]

    return dc.Allocation(simulator, [3, 3], 5)


ONE_RESOURCE = [one_law, atoms, in_phases, in_spells, uncertain]
FAMILIES = [*ONE_RESOURCE, matching, shipping, network, continuous_network, allocation]
every_family = pytest.mark.parametrize("make", FAMILIES)
IN_ORDER, SHUFFLED = [0, 1, 2], [2, 0, 1]


def actions(problem, forecast, arrivals=None):
    found = {}
    for policy in POLICIES:
        try:
            run = dc.simulate(problem, policy, seed=3, arrivals=arrivals, forecast=forecast)
        except dc.InputError as error:
            assert any(words in str(error) for words in ("does not apply", "finite number", "kept=False"))
        else:
            found[repr(policy)] = run.steps["action"].tolist()
    assert len(found) >= 3
    return found


@every_family
def test_a_right_forecast_changes_nothing_in_any_order(make):
    truth = make(0, IN_ORDER, 0)
    expected = actions(truth, None)
    assert actions(truth, make(0, IN_ORDER, 0)) == expected
    assert actions(truth, make(0, SHUFFLED, 0)) == expected


@every_family
def test_neither_the_order_of_a_wrong_forecast_nor_a_tiny_change_in_it_matters(make):
    truth = make(0, IN_ORDER, 0)
    expected = actions(truth, make(1, IN_ORDER, 0))
    for order, change in [(SHUFFLED, 0), (IN_ORDER, 1e-7), (SHUFFLED, -1e-7)]:
        assert actions(truth, make(1, order, change)) == expected


@pytest.mark.parametrize("make", [each for each in FAMILIES if each is not atoms])
def test_a_forecast_that_is_all_but_right_changes_no_decision(make):
    truth = make(0, IN_ORDER, 0)
    assert actions(truth, make(0, SHUFFLED, 1e-7)) == actions(truth, None)


@pytest.mark.parametrize("change", [1e-7, -1e-7])
def test_atoms_that_are_all_but_right_change_no_regret(change):
    """Ties go by other coins than with no forecast, so it is expectations that agree."""
    truth = atoms(0, IN_ORDER, 0)
    for policy in [dc.Static(), dc.CE(), dc.CwG(), dc.BayesSelector(), dc.RAMS(np.inf), dc.Optimal()]:
        found = dc.regret(truth, policy, forecast=atoms(0, SHUFFLED, change))
        assert found.mean == pytest.approx(dc.regret(truth, policy).mean, abs=1e-4), policy


@pytest.mark.parametrize("make", [each for each in FAMILIES if each is not continuous_network])
def test_the_same_arrivals_get_the_same_decisions_whatever_the_true_law(make):
    forecast, first, second = (make(seed, IN_ORDER, 0) for seed in (1, 2, 3))
    steps = dc.simulate(first, dc.MirrorDescent()).steps
    arrivals = steps[next(name for name in ("type", "request", "value") if name in steps)].tolist()
    assert actions(first, forecast, arrivals) == actions(second, forecast, arrivals)


def test_the_spells_of_given_values_are_inferred_by_the_forecast():
    forecast, first, second = (
        dc.Multisecretary(dc.spells([U(0, border), U(border, 1)], 6), 30, 13) for border in (0.5, 0.1, 0.9)
    )
    arrivals = np.random.default_rng(0).random(30)
    assert actions(first, forecast, arrivals) == actions(second, forecast, arrivals)


@pytest.mark.parametrize("planned", [1.0, dc.discrete([0.5, 1.5]), dc.bimodal(), U(0, 3)])
def test_a_network_shows_a_rewards_rank_in_the_forecast(planned):
    seen = []

    class Watcher(dc.Policy):
        def act(self, state):
            seen.append((state.rewards[1], state.quantile))
            return 0

    truth, forecast = (dc.Network([each], [[1]], [1], [5], 60) for each in (U(0, 2), planned))
    dc.simulate(truth, Watcher(), forecast=forecast)
    (rewards, ranks), (law,) = np.transpose(seen), forecast.laws
    assert (law.mass_below(rewards) <= ranks).all() and (ranks <= law.cdf(rewards)).all()


@pytest.mark.parametrize("policy", [dc.Static(), dc.CE(), dc.BayesSelector()])
def test_a_fixed_reward_forecast_on_a_network_is_as_on_one_resource(policy):
    truth, forecast = (dc.Network([each], [[1]], [1], [20], 200) for each in (U(0, 2), 1.0))
    single = [dc.Multisecretary(each, 200, 20) for each in (U(0, 2), dc.discrete([1]))]
    expected = dc.regret(single[0], dc.CE(), forecast=single[1]).mean
    assert expected == pytest.approx(7.9, abs=0.05)
    assert dc.regret(truth, policy, 40, forecast=forecast).mean == pytest.approx(expected, abs=0.8)


@pytest.mark.parametrize("change", [1e-7, -1e-7])
def test_a_tiny_error_does_not_break_a_tie_between_a_reward_and_its_prices(change):
    truth, forecast = (
        dc.Network(np.array([1, 0.5, 1.5]) + each, [[1, 0], [0, 1], [1, 1]], [0.3, 0.4, 0.3], [9, 9], 30)
        for each in (0, change)
    )
    assert actions(truth, forecast) == actions(truth, None)


def test_named_products_are_matched_by_name():
    def make(rewards, names):
        return dc.Network(rewards, [[1], [1]], [0.5, 0.5], [5], 20, products=names)

    planned = make([1, 2], "ab").planned_with(make([1.5, 3], "ba")).as_forecast()
    assert planned.rewards.tolist() == [3, 1.5]


def test_matching_types_in_another_order_twice_over_or_with_a_rare_extra_one():
    rewards, chances = [[1, 0.8], [0.6, 0.1], [0.3, 0.3]], [0.3, 0.4, 0.3]
    truth = dc.Matching(rewards, chances, [60, 40], 200)
    expected = dc.regret(truth, dc.CE(), 60).mean
    assert expected == pytest.approx(0.27, abs=0.005)
    for each in [
        (rewards[::-1], chances[::-1]),
        ([*rewards, rewards[1]], [0.3, 0.1, 0.3, 0.3]),
        ([[0.9, 0.2], *rewards], [1e-7, *chances]),
    ]:
        found = dc.regret(truth, dc.CE(), 60, forecast=dc.Matching(*each, [60, 40], 200))
        assert found.mean == pytest.approx(expected, abs=0.01)


def test_a_rare_far_place_in_a_forecast_changes_no_shipment():
    sites = [dc.Warehouse("Reno", 39.5, -119.8, 25), dc.Warehouse("Newark", 40.7, -74.2, 35)]
    orders = b"zip,quantity\n94103,3000000\n60601,4000000\n10001,3000000\n"
    truth, forecast = (
        dc.fulfillment(dc.read_demand(each, weight="quantity"), sites)
        for each in (orders, orders + b"96813,1\n")
    )
    assert forecast.lost_cost > truth.lost_cost
    found, expected = (dc.outcomes(truth, dc.CE(), 20, forecast=each) for each in (forecast, None))
    assert found.reward == pytest.approx(expected.reward)


def test_spells_in_another_order():
    parts = [U(0, 0.5), U(0.5, 1)]
    truth, forecast = (dc.Multisecretary(dc.spells(each, 40), 400, 200) for each in (parts, parts[::-1]))
    assert dc.regret(truth, dc.Optimal(), forecast=forecast).mean == pytest.approx(4.504, abs=5e-4)


@pytest.mark.parametrize("make", [one_law, in_phases, in_spells, uncertain])
@pytest.mark.parametrize("planned", [0, 1])
def test_with_a_very_large_weight_a_learning_policy_is_the_plain_one(make, planned):
    truth, forecast = make(0, IN_ORDER, 0), make(planned, IN_ORDER, 0)
    for pair in [(dc.LearningCE(1e9), dc.CE()), (dc.LearningRAMS(5, 1e9), dc.RAMS(5))]:
        learning, plain = (dc.outcomes(truth, each, 20, forecast=forecast).reward for each in pair)
        assert learning == pytest.approx(plain), pair


def test_learning_ce_in_phases_is_ce_on_the_phases_to_come_and_the_past():
    parts = [dc.discrete([0.2, 0.7]), dc.bimodal(1), U(0.5, 1.5)]
    steps = dc.simulate(dc.Multisecretary(dc.phases(parts), 30, 12), dc.LearningCE(7)).steps
    for step in steps.query("0 < budget <= 30 - period").itertuples():
        to_come = np.clip(np.array([11, 21, 31]) - step.period, 0, 10)
        seen = dc.discrete(steps["value"][: step.period])
        learnt = dc.mixture([*parts, seen], [*(7 * to_come / to_come.sum()), step.period])
        low, high = learnt.quantile(1 - step.budget / to_come.sum() + np.array([-1e-9, 1e-9]))
        assert low - 1e-4 <= step.threshold <= high + 1e-4
