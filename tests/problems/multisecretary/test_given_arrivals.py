"""Arrivals that were not drawn from the distribution that the policy plans with."""

import numpy as np
import pytest

import drama_core as dc
from tests.generators import EXACT_POLICIES, random_multisecretary


def test_noisy_types_are_judged_by_value():
    rng = np.random.default_rng(0)
    arrivals = rng.choice([10, 20, 40], 300) * rng.uniform(0.95, 1.05, 300)
    run = dc.simulate(dc.Multisecretary(dc.discrete([10, 20, 40]), 300, 100), dc.Optimal(), arrivals=arrivals)
    assert run.regret == pytest.approx(9.76, abs=0.005)


@pytest.mark.parametrize("seed", range(15))
def test_a_decision_follows_the_threshold_shown(seed):
    problem, rng = random_multisecretary(seed), np.random.default_rng(seed)
    arrivals = rng.uniform(problem.values.low - 2, problem.values.high + 2, problem.horizon)
    for policy in [*EXACT_POLICIES, dc.RAMS(5)]:
        steps = dc.simulate(problem, policy, arrivals=arrivals).steps
        forced = problem.must_fill & (steps["budget"] > problem.horizon - steps["period"])
        assert steps["action"].tolist() == ((steps["value"] >= steps["threshold"]) | forced).tolist()
        assert problem.must_fill or steps["reward"].min() >= 0


def full_grid_thresholds(horizon, budget):
    """For uniform values, a row for each number of periods that follow."""
    value, rows = np.zeros(budget + 1), []
    for _ in range(horizon):
        rows.append(np.diff(value))
        value[1:] += (1 - rows[-1]) ** 2 / 2
    return rows


@pytest.mark.parametrize(
    ("early", "late", "budget", "regret"),
    [((0.5, 1), (0, 0.5), 2000, 134.8), ((0, 0.5), (0.5, 1), 2000, None), ((0, 0.2), (0, 1), 700, None)],
)
def test_optimal_off_its_pace_matches_the_full_grid(early, late, budget, regret):
    draws = np.random.default_rng(0).random(4000)
    arrivals = np.concatenate([np.interp(draws[:2000], [0, 1], early), np.interp(draws[2000:], [0, 1], late)])
    run = dc.simulate(dc.Multisecretary(dc.uniform(), 4000, budget), dc.Optimal(), arrivals=arrivals)
    rows, steps = full_grid_thresholds(4000, budget), run.steps.query("budget > 0")
    expected = [rows[4000 - step.period][step.budget - 1] for step in steps.itertuples()]
    assert steps["threshold"].tolist() == pytest.approx(expected, abs=1e-8)
    assert regret is None or run.regret == pytest.approx(regret, abs=0.05)
