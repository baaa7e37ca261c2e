import math

import numpy as np
import pytest

import drama_core as dc
from tests.generators import random_values
from tests.problems.multisecretary import full_grid

F0 = dc.Multisecretary(dc.bimodal(), 1000, 500)
RAMS = dc.RAMS(math.inf)
CURVE = dc.ThresholdCurve({-2: 0.9, 2: 0.1})


@pytest.mark.parametrize(
    ("policy", "expected", "regret"),
    [
        (dc.CE(), [0.004549, 0.004830, 0.001405], 2.021),
        (dc.CwG(static_tail=False), [0.001238, 0.022896, 0.003481], 1.441),
        (RAMS, [0.001238, 0.002030, 0.000293], 0.617),
    ],
)
def test_reference_values(policy, expected, regret):
    found = dc.regret_map(F0, policy)
    worst = [found.compensation(tau, np.arange(tau + 1)).max() for tau in (100, 1000)]
    assert [found.compensation(100, 45), *worst] == pytest.approx(expected, abs=5e-7)
    assert found.regret(1000, 500) == pytest.approx(regret, abs=5e-4)


def test_the_reference_sum_of_the_worst_costs():
    found = dc.regret_map(F0, dc.CE())
    total = sum(found.compensation(tau, np.arange(tau)).max() for tau in range(1, 1001))
    assert total == pytest.approx(2.874, abs=5e-4)


class Timid(dc.ThresholdRule):
    def cutoff(self, problem, periods_left, budget):
        return 1.1 - budget / periods_left


@pytest.mark.parametrize("must_fill", [False, True])
def test_every_state_against_the_full_grid(must_fill):
    values = dc.clustered([dc.Cluster(-1, 0.5), dc.Cluster(1, 1), dc.Cluster(2, 3, beta_low=1)])
    problem, budgets = dc.Multisecretary(values, 12, 5, must_fill), np.arange(13)
    best = np.zeros((13, 13))
    for tau in range(1, 13):
        best[tau, 1:] = np.cumsum(full_grid.expected_largest(problem, tau))[np.minimum(budgets[1:], tau) - 1]
    optimal = full_grid.rewards(problem)
    cutoffs = {
        dc.CE(): lambda tau, b: 1 - b / tau,
        Timid(): lambda tau, b: 1.1 - b / tau,
        RAMS: lambda tau, b: values.mass_below(best[tau - 1, b] - best[tau - 1, b - 1] - 1e-12),
        dc.Optimal(): lambda tau, b: values.mass_below(optimal[tau - 1, b] - optimal[tau - 1, b - 1]),
    }
    for policy, cutoff in cutoffs.items():
        found, rewards = dc.regret_map(problem, policy), full_grid.rewards(problem, cutoff)
        for tau in range(2, 13):
            b = budgets[1:tau]
            q = np.clip(cutoff(tau, b), problem.lowest_cutoff, 1)
            kept = values.tail_integral(q) + (1 - q) * best[tau - 1, b - 1] + q * best[tau - 1, b]
            assert found.compensation(tau, b) == pytest.approx(best[tau, b] - kept, abs=1e-7)
            assert found.regret(tau, b) == pytest.approx((best - rewards)[tau, b], abs=1e-7)
            assert found.compensation(tau, [0, tau, 10**9]).tolist() == [0, 0, 0]
            assert found.regret(tau, [0, tau, 10**9]).tolist() == [0, 0, 0]


@pytest.mark.parametrize("seed", range(4))
def test_the_costs_add_up_to_the_regret_and_rams_has_the_least(seed):
    problem = dc.Multisecretary(random_values(seed), 30, 11, must_fill=seed == 3)
    least = dc.regret_map(problem, RAMS).grid(reach=30).cost
    for policy in (dc.CE(), dc.CwG(1.0, 7), dc.Optimal(), CURVE):
        grid = dc.regret_map(problem, policy).grid(reach=30)
        by_period = np.nansum(grid.cost * grid.chance, axis=1)
        assert grid.chance.sum(axis=1) == pytest.approx(1)
        assert grid.cost_so_far == pytest.approx(by_period.cumsum(), abs=1e-7)
        assert by_period.sum() + grid.tail_cost == pytest.approx(dc.regret(problem, policy).mean, abs=1e-7)
        assert np.nanmin(grid.cost - least[: len(grid.cost)]) > -1e-9


def test_a_coarse_grid_still_ends_at_the_regret():
    grid = dc.regret_map(F0, dc.Optimal()).grid(periods=5, reach=3)
    assert grid.periods_left.tolist() == [1000, 750, 500, 251, 1]
    assert grid.budgets[0].tolist() == list(range(497, 504))
    assert grid.cost_so_far[-1] == pytest.approx(0.5981, abs=5e-5)


def test_a_static_tail_is_left_out_and_says_so():
    found = dc.regret_map(F0, dc.CwG())
    assert "The last 177 requests are left out" in found.notes[0]
    assert found.regret(1000, 500) == pytest.approx(2.1541, abs=5e-5)
    static = dc.regret(dc.Multisecretary(dc.bimodal(), 177, 80), dc.Static()).mean
    assert found.regret(177, 80) == pytest.approx(static)
    with pytest.raises(dc.InputError, match="Ask for 178 periods left or more"):
        found.compensation(177, 80)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dc.regret_map(F0, dc.RAMS(50)), "no exact regret map"),
        (lambda: dc.regret_map(F0, dc.Static()), "freezes its threshold for all"),
        (lambda: dc.regret_map(F0, "CE"), "not a policy"),
        (lambda: dc.regret_map(dc.Multisecretary(dc.uniform(), {5: 1, 9: 1}, 3), dc.CE()), "known horizon"),
        (lambda: dc.regret_map(F0, dc.CE()).regret(1001, 5), "1,000 or less"),
        (lambda: dc.regret_map(F0, dc.CE()).compensation(10, 2.5), "whole numbers"),
    ],
)
def test_what_has_no_exact_answer_is_refused(call, message):
    with pytest.raises(dc.InputError, match=message):
        call()
