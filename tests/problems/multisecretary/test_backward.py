import math

import numpy as np
import pytest

import drama_core as dc
from drama_core._utils.powers import raise_all
from drama_core._utils.progress import watching
from drama_core.experiments import sweeps
from drama_core.experiments.exact import regret_at_every_budget
from drama_core.experiments.plan import Plan, shared_passes
from drama_core.experiments.scenarios import presets
from drama_core.experiments.tasks import cost_of, run_all, tasks_of, tidy_table
from drama_core.plots.regret.views.catalogue import VIEWS
from drama_core.problems.multisecretary import backward
from drama_core.problems.multisecretary.exact import expected_reward, regret_of
from drama_core.problems.multisecretary.order_statistics import order_statistics
from tests.generators import random_values
from tests.problems.multisecretary import full_grid

PRACTICAL = dc.CwG("auto", False)
POLICIES = [dc.Static(), dc.CE(), dc.CwG(), dc.CwG(0.7, 9), PRACTICAL, dc.RAMS(math.inf), dc.Optimal()]
MANY_TYPES = dc.discrete(np.linspace(-0.2, 1, 40) ** 3)


def forward(problem, policy):
    return regret_of(problem, expected_reward(problem.rule(policy))).mean


@pytest.mark.parametrize("seed", range(6))
def test_every_budget_against_the_full_grid(seed):
    problem = dc.Multisecretary(random_values(seed), 120, 50, must_fill=seed % 3 == 0)
    hindsight = np.append(0, order_statistics(problem.worth, 120, 1, 120)[1])
    for policy, cutoff in [(dc.CE(), lambda tau, b: 1 - b / tau), (dc.Optimal(), None)]:
        expected = hindsight - full_grid.rewards(problem, cutoff)[-1]
        assert regret_at_every_budget(problem, policy) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("values", [*map(random_values, range(6)), MANY_TYPES, dc.discrete([1, 2, 3])])
def test_every_horizon_and_budget_against_the_forward_recursion(values):
    def make(horizon):
        return dc.Multisecretary(values, horizon, round(0.37 * horizon) + 1)

    for policy in POLICIES:
        table = dc.scaling(make, [policy], [1, 2, 9, 10, 64, 700])
        expected = [forward(make(horizon), policy) for horizon in table["horizon"]]
        assert table["regret"].tolist() == pytest.approx(expected, abs=1e-8)
        budgets = [0, 1, 45, 89, 90]
        expected = [forward(dc.Multisecretary(values, 90, budget), policy) for budget in budgets]
        assert regret_at_every_budget(make(90), policy)[budgets] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_a_wider_band_changes_nothing(seed, monkeypatch):
    rng, values = np.random.default_rng(seed), random_values(seed)
    pace = 1 - rng.choice([*values.gap_quantiles, 0.004]) + rng.choice([0, 0.01, -0.03])
    problem = dc.Multisecretary(values, 3000, max(round(3000 * pace), 0), must_fill=seed % 3 == 0)
    found = [dc.regret(problem, policy).mean for policy in POLICIES]
    monkeypatch.setattr(backward, "SPARE_BUDGETS", 3000)
    assert found == pytest.approx([dc.regret(problem, policy).mean for policy in POLICIES], abs=1e-8)


def test_reference_values_at_long_horizons():
    table = dc.scaling(lambda T: dc.Multisecretary(dc.bimodal(), T, T // 2), [dc.Optimal()], [100, 100_000])
    assert table["regret"].tolist() == pytest.approx([0.2960, 1.4878], abs=5e-5)
    problem = dc.Multisecretary(dc.bimodal(), 2000, 1000)
    found = [regret_at_every_budget(problem, policy)[880] for policy in (dc.CE(), dc.CwG(), dc.Optimal())]
    assert found == pytest.approx([1.265, 6.083, 0.637], abs=5e-4)


def test_only_problems_with_the_same_values_and_a_near_pace_share_a_pass():
    sizes = [(100, 50), (10**6, 500_000), (10**6, 100_000), (333, 166)]
    problems = [dc.Multisecretary(dc.bimodal(), *size) for size in sizes]
    problems += [dc.Multisecretary(dc.uniform(), 100, 50), dc.Multisecretary(dc.bimodal(), 100, 50, True)]
    groups = shared_passes([Plan(each, dc.CE(), sampled=False, plain=False) for each in problems])
    assert sorted(group[0] for group in groups) == [1, 2, 4, 5]
    assert sorted(place for group in groups for place in group) == list(range(6))


def test_a_users_rule_may_read_the_horizon_and_so_shares_no_pass():
    class ByHorizon(dc.ThresholdRule):
        def cutoff(self, problem, periods_left, budget):
            return 10 / problem.horizon

    def make(horizon):
        return dc.Multisecretary(dc.uniform(), horizon, horizon // 2)

    found = dc.scaling(make, [ByHorizon()], [20, 50])["regret"].tolist()
    assert found == [dc.regret(make(horizon), ByHorizon()).mean for horizon in (20, 50)]
    with pytest.raises(dc.InputError, match="no single pass"):
        regret_at_every_budget(make(20), ByHorizon())


def test_a_sweep_is_one_task_for_each_policy():
    scenario = presets.PLAIN.but(policies=("CE", "CwG", "CwG (practical)", "RAMS ∞"), longest=500, horizon=90)
    for points in (sweeps.over_horizons(scenario), VIEWS["budget"].points(scenario)):
        assert len(tasks_of(points)) == 5
        expected = [dc.regret(each.scenario.problem(), scenario.policy(each.policy)).mean for each in points]
        assert tidy_table(points, run_all(points))["regret"].tolist() == pytest.approx(expected, abs=1e-9)
    cost = cost_of(sweeps.over_horizons(scenario.but(longest=1_000_000)))
    assert cost.seconds < 120 and cost.megabytes < 150


@pytest.mark.parametrize("policy", [dc.CE(), dc.RAMS(math.inf), dc.Optimal()])
def test_a_long_pass_can_be_stopped(policy):
    ticks = iter(range(3))
    with pytest.raises(ZeroDivisionError), watching(lambda idle: 1 / (2 - next(ticks))):
        dc.regret(dc.Multisecretary(dc.bimodal(), 5_000_000, 2_500_000), policy)


@pytest.mark.parametrize("power", [0.01, 1 / 3, 0.5, 2.0, 3.5, 101.0])
def test_powers_against_numpy(power):
    numbers = np.append([0, 1e-200, 1], np.random.default_rng(0).random(500) ** 6)
    expected = numbers**power
    raise_all(numbers, power)
    assert numbers == pytest.approx(expected, rel=1e-12, abs=1e-300)


def test_rams_with_a_static_tail_is_followed_out_of_the_band():
    def make(horizon):
        return dc.Multisecretary(dc.discrete([0.25, 0.5, 0.75]), horizon, 3 * horizon // 10)

    policy = dc.RAMS(math.inf, static_tail=True)
    expected = forward(make(8000), policy)
    assert expected == pytest.approx(0.0932, abs=5e-5)
    found = [
        dc.regret(make(8000), policy).mean,
        dc.scaling(make, [policy], [1000, 8000])["regret"].iloc[-1],
        dc.regret_map(make(8000), policy).regret(8000, 2400),
    ]
    assert found == pytest.approx([expected] * 3, abs=1e-8)


@pytest.mark.parametrize("forward_cost", [1e-9, 1e9], ids=["followed", "widened"])
@pytest.mark.parametrize("values", [*map(random_values, range(3)), dc.discrete([1, 2, 3]), dc.uniform(-1, 1)])
def test_a_band_that_is_too_narrow_is_noticed_for_any_rule(values, forward_cost, monkeypatch):
    def make(horizon):
        return dc.Multisecretary(values, horizon, round(0.58 * horizon))

    policies = [*POLICIES, dc.RAMS(math.inf, static_tail=30)]
    expected = [forward(make(horizon), policy) for policy in policies for horizon in (150, 400)]
    best = dc.optimal_value(make(400))
    monkeypatch.setattr(backward, "DEVIATIONS", 0.5)
    monkeypatch.setattr(backward, "SPARE_BUDGETS", 3)
    monkeypatch.setattr(backward, "FORWARD_COST", forward_cost)
    table = dc.scaling(make, {str(at): policy for at, policy in enumerate(policies)}, [150, 400])
    assert table["regret"].tolist() == pytest.approx(expected, abs=1e-6)
    assert dc.optimal_value(make(400)) == pytest.approx(best, abs=1e-6)
