import itertools
import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.problems.multisecretary.halfway import two_endings


def best(values, count, must_fill):
    top = sorted(values, reverse=True)[:count]
    return sum(each for each in top if must_fill or each > 0)


@pytest.mark.parametrize(
    ("beta", "horizon", "expected", "error"),
    [
        (0, 100, 0.052, 0.001),
        (0, 1600, 0.061, 0.001),
        (1, 100, 0.079, 0.001),
        (1, 1600, 0.174, 0.002),
        (3, 100, 0.076, 0.001),
        (3, 1600, 0.226, 0.003),
    ],
)
def test_reference_values(beta, horizon, expected, error):
    found = dc.halfway_bound(dc.Multisecretary(dc.bimodal(beta), horizon, horizon // 2))
    assert found.mean == pytest.approx(expected, abs=3 * math.hypot(error, found.stderr))


@pytest.mark.parametrize("must_fill", [False, True])
@pytest.mark.parametrize("budget", [0, 1, 3, 4, 9])
def test_the_bound_against_enumeration(budget, must_fill):
    points = [-1.0, 0.5, 2.0]
    endings = list(itertools.product(points, repeat=3))
    usable = min(budget, 5)
    losses = []
    for start in itertools.product(points, repeat=2):
        hindsight = np.mean([best(start + end, usable, must_fill) for end in endings])
        totals = [
            best(start, k, must_fill) + np.mean([best(end, usable - k, must_fill) for end in endings])
            for k in range(max(usable - 3, 0), min(usable, 2) + 1)
        ]
        losses.append(hindsight - max(totals))
    problem = dc.Multisecretary(dc.discrete(points), 5, budget, must_fill)
    found = dc.halfway_bound(problem, paths=40_000)
    assert found.mean == pytest.approx(np.mean(losses), abs=4 * found.stderr + 1e-12)
    assert np.mean(losses) <= dc.regret(problem, dc.Optimal()).mean + 1e-12


@pytest.mark.parametrize("seed", [None, 3])
@pytest.mark.parametrize(("horizon", "budget"), [(1, 1), (21, 0), (21, 8), (40, 31), (10, 15)])
def test_two_endings_against_sorting(horizon, budget, seed):
    found = two_endings(dc.Multisecretary(dc.uniform(-0.3, 1), horizon, budget), seed)
    for ending, regrets in [(found.rich, found.regret_if_rich), (found.poor, found.regret_if_poor)]:
        hindsight = best([*found.first_half, *ending], budget, False)
        totals = [best(found.first_half, k, False) + best(ending, budget - k, False) for k in found.taken]
        assert regrets == pytest.approx(hindsight - np.array(totals), abs=1e-12)


def test_no_choice_suits_both_endings():
    found = two_endings(dc.Multisecretary(dc.bimodal(1), 200, 100))
    assert found.regret_if_rich.argmin() < found.regret_if_poor.argmin()
    assert np.maximum(found.regret_if_rich, found.regret_if_poor).min() > 0.05


def test_other_problems_are_refused():
    with pytest.raises(dc.InputError, match="needs one resource"):
        dc.halfway_bound(dc.Matching([[1.0]], [1.0], [2], 5))
