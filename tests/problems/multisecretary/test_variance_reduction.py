import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.problems.multisecretary import variance_reduction
from tests.generators import EXACT_POLICIES, random_multisecretary

RARELY_LARGE = dc.Multisecretary(dc.discrete([1, 2, 1000], [0.5, 0.5, 0.002]), 200, 100)


@pytest.mark.parametrize(
    ("horizon", "futures", "expected", "error"), [(2000, 50, 0.7756, 0.0009), (1000, 10, 0.848, 0.002)]
)
def test_reference_values(horizon, futures, expected, error):
    found = dc.regret(dc.Multisecretary(dc.bimodal(), horizon, horizon // 2), dc.RAMS(futures))
    assert (found.method, found.sharp, found.notes) == ("monte-carlo", True, ())
    assert found.mean == pytest.approx(expected, abs=3.5 * math.hypot(found.stderr, error))
    assert found.margin < 0.02 * found.mean


def test_samples_are_regrets_with_variance_reduction_and_without():
    problem = dc.Multisecretary(dc.bimodal(), 2000, 1000)
    plain = dc.regret(problem, dc.RAMS(), paths=100, seed=1, sharp=False)
    sharper = dc.regret(problem, dc.RAMS(), paths=100, seed=1)
    assert not plain.sharp
    assert plain.mean == pytest.approx(0.65937163)
    assert sharper.samples.tolist() == plain.samples.tolist()
    assert not dc.regret(problem, dc.RAMS(), sharp=False).sharp


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_exact_regret_and_no_path_falls_below_optimal(seed, monkeypatch):
    monkeypatch.setattr(variance_reduction, "DRAWS_IN_FULL", 32)  # so that short paths skip periods too
    problem = random_multisecretary(seed, 400)
    floor = dc.regret(problem, dc.Optimal()).mean
    for policy in EXACT_POLICIES:
        found = dc.regret(problem, policy, paths=300, seed=seed, sharp=True)
        assert found.mean == pytest.approx(dc.regret(problem, policy).mean, abs=4.5 * found.stderr + 2e-3)
        assert found.scores.min() >= floor


class Miser(dc.ThresholdRule):
    def cutoff(self, problem, periods_left, budget):
        return 1 - 0.2 * budget / periods_left


def test_a_policy_far_off_pace_is_audited_on_wider_bands_whatever_the_threads():
    problem = dc.Multisecretary(dc.uniform(), 3000, 1000)
    one, three = (dc.regret(problem, Miser(), paths=30, sharp=True, threads=n) for n in (1, 3))
    assert one.mean == pytest.approx(dc.regret(problem, Miser()).mean, abs=4 * one.stderr)
    assert one.scores.tolist() == three.scores.tolist()


def test_a_simulator_that_reacts_to_the_current_value():
    problem = dc.Multisecretary(dc.uniform(), 12, 5)
    policy = dc.RAMS(1, simulator=lambda history, periods, rng: np.full(periods, 1 - history[-1]))
    found = dc.regret(problem, policy, paths=1500, sharp=True)
    difference = dc.Estimate.from_samples(found.scores - found.samples)
    assert abs(difference.mean) < 4 * difference.stderr


def test_a_plain_interval_on_skewed_values_carries_a_note_and_the_sharp_one_holds():
    truth = dc.regret(RARELY_LARGE, dc.CE()).mean
    assert truth == pytest.approx(3.35, abs=0.005)
    assert "too narrow" in repr(dc.regret(RARELY_LARGE, dc.CE(), paths=200, sharp=False))
    sharper = [dc.regret(RARELY_LARGE, dc.CE(), paths=200, seed=seed, sharp=True) for seed in range(40)]
    assert sum(abs(each.mean - truth) <= each.margin for each in sharper) >= 34
    assert dc.regret(dc.Multisecretary(dc.bimodal(), 200, 100), dc.CE(), paths=200, sharp=False).notes == ()


class Jittery(dc.ThresholdRule):
    def __init__(self):
        self.rng = np.random.default_rng(0)

    def cutoff(self, problem, periods_left, budget):
        return self.rng.integers(2)  # accept or reject, whatever the value


def test_a_rule_that_tosses_coins_is_sampled():
    found = dc.regret(dc.Multisecretary(dc.uniform(), 20, 10), Jittery())
    assert found.method == "monte-carlo"
    expected, plain = sum(range(11, 21)) / 21 - 5, dc.Estimate.from_samples(found.samples)
    assert found.mean == pytest.approx(expected, abs=4 * found.stderr + 1e-9)
    assert plain.mean == pytest.approx(expected, abs=4 * plain.stderr)
