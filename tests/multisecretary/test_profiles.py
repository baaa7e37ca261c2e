import numpy as np
import pytest

import drama_core as dc
from drama_core.multisecretary.profiles import sampled_profile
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


@pytest.mark.parametrize("must_fill", [False, True])
@pytest.mark.parametrize("policy", [dc.CE(), dc.Static(), dc.CwG(1.0, 12)])
def test_the_exact_profile_matches_many_paths(policy, must_fill):
    problem, periods = dc.Multisecretary(dc.uniform(), 30, 13, must_fill), np.array([1, 10, 22, 27, 30])
    exact, sampled = (
        dc.profile(problem, policy, periods),
        sampled_profile(problem, policy, periods, 1200, seed=1),
    )
    assert exact.paths == 0
    assert exact.regret_before == pytest.approx(sampled.regret_before, rel=0.1, abs=0.01)
    assert exact.fan[:3, 1:4] == pytest.approx(sampled.fan[:3, 1:4], abs=0.12)
