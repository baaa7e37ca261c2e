import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.problems.multisecretary.order_statistics import expected_hindsight
from drama_core.theory.guarantees import guarantee
from tests.problems.multisecretary import full_grid

VALUES = dc.bimodal()


def simulator(history, periods, rng):
    return VALUES.quantile(rng.random(periods))


def test_exact_regret_against_a_plain_recursion():
    problem, tail = dc.Multisecretary(VALUES, 30, 14), 9
    rewards = np.zeros(31)
    for start in range(1, 31):
        q, frozen = max(1 - start / tail, 0), np.zeros(31)
        for _ in range(tail):
            frozen[1:] = VALUES.tail_integral(q) + (1 - q) * frozen[:-1] + q * frozen[1:]
        rewards[start] = frozen[start]
    for tau in range(tail + 1, 31):
        q = np.append(VALUES.mass_below(full_grid.expected_largest(problem, tau - 1)), np.zeros(31 - tau))
        rewards[1:] = VALUES.tail_integral(q) + (1 - q) * rewards[:-1] + q * rewards[1:]
    found = dc.regret(problem, dc.RAMS(math.inf, static_tail=tail))
    assert found.mean == pytest.approx(expected_hindsight(VALUES, 30, 14) - rewards[14], abs=1e-9)


@pytest.mark.parametrize("arguments", [(math.inf,), (3,), (2, simulator)])
@pytest.mark.parametrize("must_fill", [False, True])
def test_it_is_rams_until_the_tail_and_static_in_it(arguments, must_fill):
    class Asks(dc.Policy):
        def act(self, state):
            return policy.act(state)

    problem, policy = dc.Multisecretary(VALUES, 40, 20, must_fill), dc.RAMS(*arguments, static_tail=15)
    for seed in range(3):
        run = dc.simulate(problem, policy, seed)
        actions, end = run.steps["action"].tolist(), run.steps.iloc[25:]
        rest = dc.Multisecretary(VALUES, 15, end["budget"].iloc[0], must_fill)
        assert run.frozen_periods == 15
        assert actions[:25] == dc.simulate(problem, dc.RAMS(*arguments), seed).steps["action"].tolist()[:25]
        assert actions[25:] == dc.simulate(rest, dc.Static(), arrivals=end["value"]).steps["action"].tolist()
        assert actions == dc.simulate(problem, Asks(), seed).steps["action"].tolist()
        assert dc.outcomes(problem, policy, 1, seed).reward[0] == pytest.approx(run.reward)


def test_inside_the_papers_tail_it_is_static():
    problem = dc.Multisecretary(VALUES, 100, 50)
    assert dc.regret(problem, dc.RAMS(math.inf, static_tail=True)).mean == pytest.approx(0.6843, abs=5e-5)
    sampled = dc.regret(problem, dc.RAMS(5, static_tail=True))
    assert sampled.mean == pytest.approx(0.6843, abs=4 * sampled.stderr)


def test_the_guarantee_is_for_this_variant():
    problem = dc.Multisecretary(VALUES, 5000, 2500)
    variant = guarantee(problem, dc.RAMS(math.inf, static_tail=True))
    assert (variant.growth, variant.note) == (
        "at most log² T",
        "This is the variant that the guarantee is for.",
    )
    assert "which this lacks" in guarantee(problem, dc.RAMS(math.inf)).note
    assert guarantee(problem, dc.RAMS(math.inf, static_tail=20)).rate is None


@pytest.mark.parametrize(
    "problem", [dc.Matching([[1.0]], [1.0], [2], 5), dc.Multisecretary(VALUES, {5: 1, 9: 1}, 3)]
)
def test_the_tail_is_refused_where_it_has_no_meaning(problem):
    with pytest.raises(dc.InputError, match="Use static_tail=False"):
        dc.simulate(problem, dc.RAMS(3, static_tail=True))
