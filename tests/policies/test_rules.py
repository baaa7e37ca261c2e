"""Policies against their published rules, written out."""

import math

import numpy as np
import pytest

import drama_core as dc


@pytest.mark.parametrize("seed", range(4))
def test_mirror_descent(seed):
    problem = dc.Network([1, 0.6, 1.3], [[1, 0], [0, 1], [1, 1]], [0.4, 0.3, 0.3], [20, 25], 80)
    steps = dc.simulate(problem, dc.MirrorDescent(0.7), seed).steps
    prices, stock, touched = np.zeros(2), problem.capacity.copy(), np.zeros(2, dtype=bool)
    for t, step in enumerate(steps.itertuples()):
        use = problem.consumption[step.type]
        wanted = step.value - prices @ use > 0
        assert step.action == (wanted and (use <= stock).all())
        stock -= step.action * use
        touched |= use > 0
        eta = 0.7 * math.sqrt((steps["value"][: t + 1] ** 2).mean() / 80)
        prices = np.maximum(0, prices - touched * eta * (problem.capacity / 80 - wanted * use))


def test_mirror_descent_needs_no_forecast_and_no_unit():
    arrivals = np.random.default_rng(0).random(200)
    runs = [
        dc.simulate(dc.Multisecretary(values, 200, 60), dc.MirrorDescent(), arrivals=scale * arrivals)
        for values, scale in [(dc.uniform(), 1), (dc.discrete([7, 90]), 1), (dc.uniform(), 2**20)]
    ]
    assert len({tuple(run.steps["action"]) for run in runs}) == 1


def test_mirror_descents_regret_grows_like_a_square_root():
    short, long = (
        dc.regret(dc.Multisecretary(dc.uniform(), horizon, horizon // 2), dc.MirrorDescent(), paths=100).mean
        for horizon in (500, 8000)
    )
    assert 2.5 < long / short < 5


@pytest.mark.parametrize("seed", range(4))
def test_the_bayes_selector_on_one_resource_is_that_of_a_network(seed):
    points, chances = [0.2, 0.5, 0.9], [0.5, 0.2, 0.3]
    steps = dc.simulate(dc.Network(points, [[1]] * 3, chances, [37], 90), dc.BayesSelector(), seed).steps
    single = dc.Multisecretary(dc.discrete(points, chances), 90, 37)
    assert (
        dc.simulate(single, dc.BayesSelector(), arrivals=steps["value"])
        .steps["action"]
        .equals(steps["action"])
    )


def test_the_bayes_selector_is_exact_bounded_on_few_types_and_ce_on_continuous_values():
    types = dc.discrete([0.25, 0.5, 0.75])
    found = [dc.regret(dc.Multisecretary(types, T, T // 3), dc.BayesSelector()) for T in (900, 9000)]
    assert found[0].method == "exact"
    assert found[1].mean == pytest.approx(found[0].mean, rel=0.1)
    smooth = dc.Multisecretary(dc.bimodal(), 300, 150)
    assert dc.regret(smooth, dc.BayesSelector()).mean == pytest.approx(dc.regret(smooth, dc.CE()).mean)
