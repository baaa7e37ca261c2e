import itertools
import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.experiments.tasks import Point, run_all, tidy_table

FIRST = dc.FirstCome()


@pytest.mark.parametrize(
    ("horizon", "hindsight", "regrets"),
    [
        (20, 3439.99, [1039.99, 81.70, 48.52, 46.68, 45.66]),
        (300, 53_427.74, [17_427.74, 362.79, 155.14, 141.27, 137.07]),
    ],
)
def test_seats_in_dollars(horizon, hindsight, regrets):
    fares = dc.clustered([dc.Cluster(80, 160), dc.Cluster(320, 400)])
    policies = [FIRST, dc.CE(), dc.CwG("auto", False), dc.RAMS(math.inf), dc.Optimal()]
    table = dc.scaling(lambda size: dc.Multisecretary(fares, size, size // 2), policies, [10, horizon])
    table = table[table["horizon"] == horizon]
    assert table["regret"].tolist() == pytest.approx(regrets, abs=0.005)
    assert table["hindsight"].tolist() == pytest.approx([hindsight] * 5, abs=0.005)
    assert table["reward"].tolist() == pytest.approx(hindsight - np.array(regrets), abs=0.01)


@pytest.mark.parametrize("budget", [0, 1, 3, 4, 6])
@pytest.mark.parametrize(
    ("early", "late", "lengths", "must_fill"),
    [
        ([-1, 0, 2], None, {4: 1}, False),
        ([-1, 0.5, 2], None, {4: 1}, True),
        ([-3, -2, -1], None, {4: 1}, False),
        ([1e6, 1e6 + 1, 1e6 + 3], None, {4: 1}, False),
        ([-1, 1, 2], [0, 3, 5], {4: 1}, False),
        ([-1, 1, 2], None, {2: 0.25, 4: 0.75}, False),
    ],
)
def test_reward_and_regret_against_every_path(early, late, lengths, must_fill, budget):
    earned = best = 0.0
    for length, chance in lengths.items():
        for path in itertools.product(*[early, early, late or early, late or early][:length]):
            worth_taking = [value for value in path if must_fill or value >= 0]
            earned += chance / 3**length * sum(worth_taking[:budget])
            best += chance / 3**length * sum(sorted(worth_taking, reverse=True)[:budget])
    values = dc.phases([dc.discrete(early), dc.discrete(late)]) if late else dc.discrete(early)
    (row,) = dc.compare(dc.Multisecretary(values, lengths, budget, must_fill), [FIRST]).itertuples()
    assert row.method == "exact"
    assert (row.reward, row.hindsight, row.regret) == pytest.approx((earned, best, best - earned), abs=1e-6)


def test_a_wrong_forecast_changes_nothing():
    problem = dc.Multisecretary(dc.uniform(-1, 1), 30, 10)
    forecast = dc.Multisecretary(dc.discrete([-0.1, 5]), 20, 10)
    assert dc.regret(problem, FIRST, forecast=forecast).mean == pytest.approx(dc.regret(problem, FIRST).mean)


def test_on_a_network_it_takes_whatever_still_fits():
    network = dc.Network([1, 5, 2], [[2, 0], [1, 1], [0, 1]], [0.4, 0.3, 0.3], [3, 2], 6)
    run = dc.simulate(network, FIRST, arrivals=[0, 0, 1, 1, 2, 2])
    assert run.steps["action"].tolist() == [1, 0, 1, 0, 1, 0]
    table = dc.compare(network, [FIRST, dc.CE()], paths=20, sharp=False)
    means = [dc.outcomes(network, policy, 20).reward.mean() for policy in (FIRST, dc.CE())]
    assert table["reward"].tolist() == pytest.approx(means)


def test_on_an_allocation_it_takes_the_best_way_that_fits():
    request = dc.Request([1, 3, -1], [[1, 0], [0, 1], [0, 0]])
    problem = dc.Allocation(lambda history, periods, rng: [request] * periods, [1, 1], 3)
    assert dc.simulate(problem, FIRST).steps["reward"].tolist() == [3, 1, 0]


@pytest.mark.parametrize("scenario", [presets.PLAIN, presets.default_for("network")])
def test_the_apps_table_has_the_librarys_rewards(scenario):
    scenario = scenario.but(horizon=20, paths=8, policies=("First come", "RAMS"), futures=3)
    points = [Point(scenario, name) for name in scenario.policies]
    policies = [scenario.policy(name) for name in scenario.policies]
    expected = dc.compare(scenario.problem(), policies, 8, scenario.seed, exact=True)
    assert tidy_table(points, run_all(points))["reward"].tolist() == pytest.approx(
        expected["reward"].tolist()
    )
