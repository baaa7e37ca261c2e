import itertools
import math
from functools import cache

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

import drama_core as dc
from drama_core.problems.multisecretary.order_statistics import order_statistics
from tests.generators import EXACT_POLICIES, random_multisecretary, random_values

F0, F1, THREE = dc.bimodal(), dc.bimodal(1), dc.discrete([0.25, 0.5, 0.75])
# Regret at B = T/2 for T = 100, 1,000, ..., from an independent full-grid recursion.
REFERENCE = [
    (F0, dc.Static(), [0.6843, 2.3024]),
    (F0, dc.CE(), [0.6532, 2.0206, 6.0553, 18.508]),
    (F0, dc.CwG(), [0.6843, 2.1541, 3.8632, 6.947]),
    (F0, dc.CwG(static_tail=False), [0.4355, 1.4412, 3.4960]),
    (F0, dc.CwG(0.1, False), [0.3439, 0.7195, 1.2833]),
    (F0, dc.RAMS(math.inf), [0.3047, 0.6170, 1.0314]),
    (F0, dc.Optimal(), [0.2960, 0.5981, 0.9946]),
    (F1, dc.CE(), [0.7507, 2.3852, 7.0072]),
    (F1, dc.Optimal(), [0.3221, 0.8377, 1.8531]),
    (dc.uniform(), dc.CE(), [0.4049, 0.6866, 0.9736]),
    (dc.bimodal(1, 0), dc.CE(), [0.6001, 1.4158, 2.8774]),
    (dc.bimodal(2, 0), dc.CE(), [0.6898, 1.8664, 4.4156]),
    (dc.bimodal(3, 0), dc.CE(), [0.7395, 2.1540, 5.5246]),
    (THREE, dc.CwG(), [1.3263, 3.3413, 3.3409]),
    (THREE, dc.Optimal(), [0.1665, 0.1667, 0.1667]),
]


@pytest.mark.parametrize(("values", "policy", "expected"), REFERENCE)
def test_reference_values(values, policy, expected):
    for power, target in enumerate(expected, start=2):
        problem = dc.Multisecretary(values, 10**power, 10**power // 2)
        exact = dc.regret(problem, policy)
        assert (exact.method, exact.stderr) == ("exact", 0)
        assert exact.mean == pytest.approx(target, rel=1e-3)
        if power <= 3:
            sampled = dc.regret(problem, policy, paths=1500, seed=1, sharp=False)
            assert sampled.method == "monte-carlo"
            assert sampled.mean == pytest.approx(target, abs=4 * sampled.stderr)


@pytest.mark.parametrize("seed", range(18))
def test_monte_carlo_agrees_and_optimal_is_the_floor(seed):
    problem = random_multisecretary(seed)
    floor = dc.regret(problem, dc.Optimal()).mean
    for policy in EXACT_POLICIES:
        exact, sampled = (
            dc.regret(problem, policy).mean,
            dc.regret(problem, policy, paths=600, seed=seed, sharp=False),
        )
        assert sampled.mean == pytest.approx(exact, abs=4.5 * sampled.stderr + 3e-3)
        assert exact >= floor - 1e-8


@pytest.mark.parametrize("must_fill", [False, True])
@pytest.mark.parametrize("budget", range(7))
def test_optimal_against_enumeration(budget, must_fill):
    points, chances, horizon = [-1.0, 0.5, 2.0], [0.3, 0.5, 0.2], 5

    @cache
    def value(left, b):
        if left == 0 or b == 0:
            return 0.0
        keep = -math.inf if must_fill and b >= left else value(left - 1, b)
        return sum(p * max(x + value(left - 1, b - 1), keep) for x, p in zip(points, chances, strict=True))

    best = 0.0
    for path in itertools.product(range(3), repeat=horizon):
        top = sorted((points[i] for i in path), reverse=True)[:budget]
        best += math.prod(chances[i] for i in path) * sum(x for x in top if must_fill or x > 0)
    problem = dc.Multisecretary(dc.discrete(points, chances), horizon, budget, must_fill)
    assert dc.regret(problem, dc.Optimal()).mean == pytest.approx(best - value(horizon, budget), abs=1e-12)


@pytest.mark.parametrize("budget", [40, 700, 1050, 1100, 2900])
def test_the_band_loses_nothing_against_the_full_grid(budget):
    points, horizon = np.array([0.25, 0.5, 0.75]), 3000
    value = np.zeros(budget + 1)
    for _ in range(horizon):
        value[1:] += np.maximum(points[:, None] - np.diff(value), 0).mean(axis=0)
    assert dc.optimal_value(dc.Multisecretary(THREE, horizon, budget)) == pytest.approx(value[-1], abs=1e-8)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("n", "b"), [(1, 1), (7, 3), (400, 1), (400, 170), (400, 400)])
def test_order_statistics_against_integration(seed, n, b):
    values = random_values(seed)
    density = stats.beta(n - b + 1, b)
    breaks = [*values.table[1:, 0], density.mean()]
    expected = quad(lambda q: values.quantile(q) * density.pdf(q), 0, 1, points=breaks, limit=300)[0]
    assert order_statistics(values, n, b, b)[0][0] == pytest.approx(expected, abs=1e-6)


def test_unlimited_rams_follows_the_expected_order_statistic():
    problem = dc.Multisecretary(F1, 2000, 1000)
    for step in dc.simulate(problem, dc.RAMS(math.inf), seed=2).steps.iloc[:1990:97].itertuples():
        direct = order_statistics(F1, 2000 - step.period, step.budget, step.budget)[0][0]
        assert step.threshold == pytest.approx(direct, abs=1e-9)


def test_must_fill_regret_ignores_a_shift_of_the_values():
    for policy in EXACT_POLICIES:
        problems = [dc.Multisecretary(dc.uniform(low, low + 1), 60, 25, must_fill=True) for low in (0, -0.7)]
        first, second = (dc.regret(problem, policy).mean for problem in problems)
        assert first == pytest.approx(second, abs=1e-9)


def test_fluid_bound():
    assert dc.fluid_bound(dc.Multisecretary(F0, 100, 50)) == pytest.approx(50 * 0.875)
    assert dc.fluid_bound(dc.Multisecretary(dc.uniform(-1, 1), 100, 200)) == pytest.approx(25)


@pytest.mark.parametrize("policy", [dc.Optimal(), dc.RAMS(math.inf)])
@pytest.mark.parametrize("rare_zero", [0, 1e-9])
def test_values_far_from_zero_lose_no_digits(policy, rare_zero):
    values = dc.discrete([0, 1e9, 1e9 + 1, 1e9 + 2], [rare_zero**2, 1, 1, 1])
    found = dc.regret(dc.Multisecretary(values, 20_000, 10_000), policy)
    assert (found.mean, found.notes) == (pytest.approx(2 / 3, abs=1e-4), ())


@pytest.mark.parametrize("seed", range(6))
def test_a_far_shift_changes_no_regret_when_the_budget_must_be_filled(seed):
    rng = np.random.default_rng(seed)
    beta, budget = rng.integers(3), int(rng.integers(1, 200))

    def regrets(shift):
        values = dc.clustered(
            [dc.Cluster(shift, shift + 1, beta_high=beta), dc.Cluster(shift + 2, shift + 2)]
        )
        problem = dc.Multisecretary(values, 200, budget, must_fill=True)
        return [dc.regret(problem, policy).mean for policy in EXACT_POLICIES]

    assert regrets(1e8) == pytest.approx(regrets(0), abs=1e-5)


@pytest.mark.parametrize("values", [dc.discrete([7.0]), dc.uniform(1e6, 1e6 + 1)])
def test_a_unit_left_over_costs_its_whole_value(values):
    problem = dc.Multisecretary(values, 30, 12)
    sampled = dc.regret(problem, dc.Static(), paths=3000, sharp=False)
    assert dc.regret(problem, dc.Static()).mean == pytest.approx(sampled.mean, abs=4 * sampled.stderr)


def test_a_result_that_rounding_swamps_says_so():
    found = dc.regret(dc.Multisecretary(dc.discrete([1, 2, 1e9]), 20_000, 10_000), dc.Optimal())
    assert "Rounding" in found.notes[0]
