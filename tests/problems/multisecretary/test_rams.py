import numpy as np
import pytest
from scipy import stats

import drama_core as dc
from drama_core.problems.multisecretary.futures import sampled_thresholds
from drama_core.problems.policy import Keys

F0 = dc.bimodal()


@pytest.mark.parametrize(("futures", "expected"), [(1, 5.4), (10, 0.85), (50, 0.65)])
def test_finite_futures_pay_for_noise(futures, expected):
    estimate = dc.regret(dc.Multisecretary(F0, 1000, 500), dc.RAMS(futures), paths=1500, seed=1, sharp=False)
    assert estimate.mean == pytest.approx(expected, abs=4 * estimate.stderr + 0.02 * expected)


def test_beta_futures_have_the_law_of_whole_simulated_futures():
    problem = dc.Multisecretary(F0, 41, 19)
    fast = sampled_thresholds(problem, 5000, key=3, period=1, budget=19)
    literal = np.sort(F0.quantile(np.random.default_rng(0).random((5000, 40))))[:, -19]
    assert stats.ks_2samp(fast, literal).pvalue > 0.001


def test_regret_matches_algorithm_two_on_whole_futures():
    problem = dc.Multisecretary(F0, 16, 8)
    literal = dc.RAMS(3, simulator=lambda history, periods, rng: F0.quantile(rng.random(periods)))
    difference = dc.Estimate.from_samples(
        dc.regret(problem, literal, paths=1000).samples - dc.regret(problem, dc.RAMS(3), paths=1000).samples
    )
    assert abs(difference.mean) < 4 * difference.stderr


def test_the_sampled_thresholds_are_those_that_were_used():
    problem, policy = dc.Multisecretary(F0, 200, 100), dc.RAMS(lambda left: 1 + left // 10)
    steps = dc.simulate(problem, policy, seed=4).steps
    for step in steps.iloc[:180:13].itertuples():
        draws = problem.rule(policy).draws(Keys.of(4, 0), step.period, step.budget)
        assert len(draws) == 1 + (201 - step.period) // 10
        assert draws.mean() == pytest.approx(step.threshold)


def test_a_simulator_sees_the_history_and_a_perfect_one_has_no_regret():
    problem = dc.Multisecretary(F0, 50, 20)
    values = problem.arrivals(6)[1]

    def oracle(history, periods, rng):
        assert history.tolist() == values[: 50 - periods].tolist()
        return values[len(history) :]

    assert dc.simulate(problem, dc.RAMS(1, simulator=oracle), seed=6).regret == pytest.approx(0)
    with pytest.raises(dc.InputError, match="asked for 49"):
        dc.simulate(problem, dc.RAMS(1, simulator=lambda history, periods, rng: [1.0]))


@pytest.mark.parametrize("values", [F0, dc.uniform(-1, 3), dc.bimodal(1), dc.discrete([1, 2, 4])])
def test_monte_carlos_shortcuts_change_no_decision(values):
    problem = dc.Multisecretary(values, 3000, 1100)
    in_full = [dc.simulate(problem, dc.RAMS(30), seed=2, path=path).regret for path in range(25)]
    assert dc.regret(problem, dc.RAMS(30), paths=25, seed=2).samples == pytest.approx(in_full, abs=1e-8)
