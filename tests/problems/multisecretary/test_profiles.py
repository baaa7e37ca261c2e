import pickle

import numpy as np
import pytest

import drama_core as dc
from drama_core.problems.multisecretary.profiles import sampled_profile
from tests.generators import EXACT_POLICIES, random_multisecretary


@pytest.mark.parametrize("seed", range(12))
def test_regret_accumulates_to_the_exact_total(seed):
    problem = random_multisecretary(seed, longest=60)
    for policy in EXACT_POLICIES:
        before = dc.profile(problem, policy, range(1, problem.horizon + 1)).regret_before
        assert before[0] == pytest.approx(0, abs=1e-7)
        assert np.diff(before).min(initial=0) > -1e-7
        last = np.mean(
            [dc.simulate(problem, policy, path=p).steps["compensation"].iloc[-1] for p in range(12)]
        )
        total = dc.regret(problem, policy).mean
        assert before[-1] <= total + 1e-7
        if policy in (dc.CE(), dc.Optimal()):  # an adaptive policy's last decision is forced
            assert (before[-1], last) == pytest.approx((total, 0), abs=1e-7)


@pytest.mark.parametrize(
    ("policy", "must_fill"),
    [(dc.CE(), False), (dc.Static(), False), (dc.CwG(1.0, 12), False), (dc.CwG(1.0, 12), True)],
)
def test_the_exact_profile_matches_many_paths(policy, must_fill):
    problem, periods = dc.Multisecretary(dc.uniform(), 30, 13, must_fill), np.array([1, 10, 22, 27, 30])
    exact, sampled = (
        dc.profile(problem, policy, periods),
        sampled_profile(problem, policy, periods, 1200, seed=1),
    )
    assert exact.paths == 0
    assert exact.regret_before == pytest.approx(sampled.regret_before, rel=0.1, abs=0.01)
    assert exact.fan[:3, 1:4] == pytest.approx(sampled.fan[:3, 1:4], abs=0.12)
    assert exact.density.cumsum(axis=1)[:3] == pytest.approx(sampled.density.cumsum(axis=1)[:3], abs=0.05)


def test_ce_leaves_the_gap_empty_and_cwg_rests_in_it():
    problem = dc.Multisecretary(dc.bimodal(), 1000, 500)
    ce = dc.profile(problem, dc.CE(), [500, 501])
    in_gap = (ce.edges[:-1] >= 0.25) & (ce.edges[1:] <= 0.75)
    assert ce.density.sum(axis=1) == pytest.approx(1)
    assert ce.density[:, in_gap].sum(axis=1) == pytest.approx(ce.in_gap)
    # The budget can be exactly half of the periods left only when those are even.
    assert ce.in_gap[0] == 0 and 0 < ce.in_gap[1] < 0.1
    assert not 0.25 < ce.fan[0, 2] < 0.75
    assert dc.profile(problem, dc.CwG(), [500]).in_gap[0] > 0.99


def test_a_profile_survives_the_cache():
    found = pickle.loads(pickle.dumps(dc.profile(dc.Multisecretary(dc.uniform(), 20, 10), dc.CE(), [5])))
    periods, fan, regret_before, paths = found.periods, found.fan, found.regret_before, found.paths
    assert (periods.tolist(), fan.shape, regret_before.shape, paths) == ([5], (1, 5), (1,), 0)
    assert found.density.shape == (1, len(found.edges) - 1)


@pytest.mark.parametrize("policy", [dc.CE(), dc.CwG(1, 20), dc.Optimal()])
def test_values_far_from_zero_have_the_same_profile(policy):
    near, far = (
        dc.profile(dc.Multisecretary(dc.uniform(low, low + 1), 90, 40, True), policy, [1, 50, 80, 90])
        for low in (0, 1e7)
    )
    assert far.regret_before == pytest.approx(near.regret_before, abs=1e-6)


def test_a_sampled_profile_ends_above_the_best_possible_with_a_narrow_band():
    problem = dc.Multisecretary(dc.bimodal(), 300, 150)
    found = dc.profile(problem, dc.RAMS(), [1, 150, 300], paths=60, seed=14)
    regret, margin = found.regret_before[-1], found.margin[-1]
    assert regret - margin > dc.regret(problem, dc.Optimal()).mean
    assert regret == pytest.approx(0.454, abs=0.01) and 0 < margin < 0.01
    assert (found.regret_before[0], found.margin[0]) == (0, 0)


@pytest.mark.parametrize("seed", range(8))
def test_a_sampled_profiles_band_holds_the_exact_one(seed):
    problem = random_multisecretary(seed, longest=40)
    periods = np.unique([1, (problem.horizon + 1) // 2, problem.horizon])
    for policy in (dc.CE(), dc.Static()):
        exact, found = (
            dc.profile(problem, policy, periods),
            sampled_profile(problem, policy, periods, 100, seed),
        )
        slack = 2 * found.margin + 0.02 * exact.regret_before + 1e-7
        assert (np.abs(found.regret_before - exact.regret_before) <= slack).all()


@pytest.mark.parametrize("policy", [dc.LearningCE(), dc.MirrorDescent(), dc.RAMS(3, static_tail=8)])
def test_a_sampled_profile_matches_the_plain_sum_of_compensations(policy):
    problem = dc.Multisecretary(dc.uniform(-0.2, 1), 24, 9)
    found = dc.profile(problem, policy, [13], paths=200)
    plain = dc.Estimate.from_samples(
        np.array(
            [dc.simulate(problem, policy, 1, path).steps["compensation"][:12].sum() for path in range(300)]
        )
    )
    assert found.regret_before[0] == pytest.approx(
        plain.mean, abs=1.5 * np.hypot(plain.margin, found.margin[0])
    )
