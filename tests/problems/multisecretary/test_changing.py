import dataclasses
import doctest
import inspect
import itertools
import math
from functools import cache

import numpy as np
import pytest
from scipy import stats

import drama_core as dc
from drama_core.distributions.patterns import halves
from drama_core.problems.multisecretary.changing.futures import Futures
from tests.generators import EXACT_POLICIES, random_values
from tests.policies.test_interface import Asks, Greedy

U = dc.uniform
RISING = dc.phases([U(0, 1), U(0.5, 1.5)], shares=[1, 1])
EXACT = [dc.CE(), dc.RAMS(math.inf), dc.Optimal()]


def lengths(horizon):
    return {horizon // 2: 1, horizon: 1, 3 * horizon // 2: 1}


@pytest.mark.parametrize(
    ("values", "horizon", "budget", "planned", "expected"),
    [
        (U(0.2, 1.2), 100, 50, U(), [1.9964, 1.9964, 2.1507]),
        (U(0.2, 1.2), 400, 200, U(), [7.4972, 7.4972, 7.7828]),
        (RISING, 100, 50, None, [0.3043, 0.3010, 0.2819]),
        (RISING, 400, 200, None, [0.4301, 0.4290, 0.4057]),
        (RISING, 100, 50, U(), [7.1667, 7.1667, 7.3218]),
        (U(), lengths(100), 50, None, [4.2587, 3.4111, 3.2278]),
        (U(), lengths(400), 200, None, [16.790, 13.416, 12.480]),
    ],
)
def test_reference_values(values, horizon, budget, planned, expected):
    forecast = planned and dc.Multisecretary(planned, horizon, budget)
    table = dc.compare(dc.Multisecretary(values, horizon, budget), EXACT, forecast=forecast)
    assert (table["method"] == "exact").all()
    assert table["regret"].tolist() == pytest.approx(expected, rel=3e-4)


def test_one_class_with_a_real_signature_serves_every_kind_of_demand():
    assert list(inspect.signature(dc.Multisecretary).parameters) == [
        "values",
        "horizon",
        "budget",
        "must_fill",
    ]
    textbook = dc.Multisecretary(U(), 10, 5)
    others = [
        dc.Multisecretary(RISING, 10, 5),
        dc.Multisecretary(U(), lengths(10), 5),
        textbook.planned_with(dc.Multisecretary(U(0, 2), 10, 5)),
    ]
    assert {type(each) for each in [textbook, *others]} == {dc.Multisecretary}
    assert textbook.is_textbook and not any(each.is_textbook for each in others)
    assert dataclasses.replace(textbook, horizon=20).process.longest == 20
    assert doctest.testmod(inspect.getmodule(dc.Multisecretary)) == (0, 3)


def random_demand(seed):
    """Values and a horizon of any kind."""
    rng = np.random.default_rng([seed, 7])
    laws = [random_values(int(each)) for each in rng.integers(0, 1000, rng.integers(2, 4))]
    values = [laws[0], dc.phases(laws, rng.uniform(0.2, 1, len(laws))), dc.spells(laws, rng.uniform(1, 20))]
    horizon = int(rng.integers(2, 150))
    uncertain = {int(each): rng.uniform(0.2, 1) for each in rng.integers(1, 150, 3)}
    return values[seed % 3], uncertain if seed % 4 == 1 else horizon


def random_case(seed):
    values, horizon = random_demand(seed)
    must_fill = seed % 5 == 0 and not isinstance(horizon, dict)
    problem = dc.Multisecretary(values, horizon, int(np.random.default_rng(seed).integers(0, 90)), must_fill)
    if seed % 2 and seed % 3:
        return problem, None
    expected, expected_horizon = random_demand(seed + 100 + seed // 6)
    return problem, dc.Multisecretary(expected, horizon if must_fill else expected_horizon, 1)


def applying(problem, forecast, policies):
    for policy in policies:
        try:
            yield policy, dc.simulate(problem, policy, seed=1, forecast=forecast)
        except dc.InputError as error:
            assert "does not apply" in str(error)


@pytest.mark.parametrize("seed", range(24))
def test_monte_carlo_agrees_and_the_true_optimum_is_the_floor(seed):
    problem, forecast = random_case(seed)
    floor = dc.regret(problem, dc.Optimal()).mean
    for policy, run in applying(problem, forecast, EXACT_POLICIES[seed // 6 % 2 :: 2]):
        sampled = dc.regret(problem, policy, paths=250, seed=1, sharp=True, forecast=forecast)
        assert sampled.samples[0] == pytest.approx(run.regret, abs=1e-9)
        plain = dc.Estimate.from_samples(sampled.samples)
        if problem.planned_with(forecast).has_recursion(policy):
            exact = dc.regret(problem, policy, forecast=forecast).mean
            assert exact >= floor - 1e-7
            for found in (plain, sampled):
                assert found.mean == pytest.approx(exact, abs=4.5 * found.stderr + 0.02), policy


@pytest.mark.parametrize("seed", range(12))
def test_decisions_follow_thresholds_and_the_rule_asked_period_by_period(seed):
    problem, forecast = random_case(seed)
    policies = [dc.CE(), dc.RAMS(math.inf), dc.Optimal(), dc.RAMS(3), dc.LearningCE(), dc.LearningRAMS(3, 0)]
    for policy, run in applying(
        problem, forecast, [*policies, dc.Static(), dc.CwG(0.5, 9), dc.MirrorDescent()]
    ):
        steps = run.steps[(run.steps["value"] - run.steps["threshold"]).abs() > 1e-9]
        assert problem.must_fill or steps["action"].tolist() == (steps["value"] > steps["threshold"]).tolist()
        if policy in policies:
            planned = (forecast or problem).horizon
            asked = dc.simulate(problem, Asks(policy), seed=1, forecast=forecast)
            assert asked.steps["action"][:planned].equals(run.steps["action"][:planned]), policy


@pytest.mark.parametrize("budget", [1, 2, 3, 6])
@pytest.mark.parametrize("in_spells", [False, True])
def test_optimal_rams_and_hindsight_against_enumeration(in_spells, budget):
    points, chances = np.array([-1.0, 0.5, 2.0]), np.array([[0.3, 0.6, 0.1], [0.1, 0.2, 0.7]])
    parts = [dc.discrete(points, each) for each in chances]
    ends = {2: 0.2, 3: 0.3, 4: 0.5}
    move = np.array([[2 / 3, 1 / 3], [1 / 2, 1 / 2]])

    def next_law(t, law):
        return (move[law] if t else np.array([0.6, 0.4])) if in_spells else np.eye(2)[int(t >= 1)]

    @cache
    def futures(t, law):
        """(chance, values) for all that can follow t periods."""
        ending = ends.get(t, 0) / sum(chance for length, chance in ends.items() if length >= t)
        found = [(ending, ())]
        for following, index in itertools.product(range(2), range(3)):
            if step := (1 - ending) * next_law(t, law)[following] * chances[following, index]:
                found += [(step * each, (points[index], *rest)) for each, rest in futures(t + 1, following)]
        return found

    def hindsight(t, law, units):
        return sum(
            chance * sum(sorted(np.maximum(each, 0))[::-1][:units]) for chance, each in futures(t, law)
        )

    @cache
    def online(t, law, units, optimal):
        total = 0.0
        going_on = 1 - futures(t, law)[0][0]
        for following, index in itertools.product(range(2), range(3)):
            if units and (step := going_on * next_law(t, law)[following] * chances[following, index]):
                passing = online(t + 1, following, units, optimal)
                taking = points[index] + online(t + 1, following, units - 1, optimal)
                price = hindsight(t + 1, following, units) - hindsight(t + 1, following, units - 1)
                total += step * (
                    max(passing, taking) if optimal else taking if points[index] >= price else passing
                )
        return total

    problem = dc.Multisecretary(
        dc.spells(parts, [3, 2]) if in_spells else dc.phases(parts, [1, 3]), ends, budget
    )
    for policy, optimal in ((dc.Optimal(), True), (dc.RAMS(math.inf), False)):
        expected = hindsight(0, 0, budget) - online(0, 0, budget, optimal)
        assert dc.regret(problem, policy).mean == pytest.approx(expected, abs=1e-9)
    assert dc.optimal_value(problem) == pytest.approx(online(0, 0, budget, True))
    bounded = hindsight(0, 0, budget) if problem.process.is_certain else dc.optimal_value(problem)
    assert dc.fluid_bound(problem) >= bounded - 1e-12


@pytest.mark.parametrize(
    "values",
    [dc.phases([U(), dc.bimodal(1), U(0.3, 2)], [1, 2, 1]), dc.spells([U(), U(0.5, 1.5), U(-1, 3)], 6)],
)
def test_sampled_futures_have_the_law_of_whole_ones(values):
    process = dc.Multisecretary(values, {12: 1, 40: 2, 60: 1}, 15).process
    paths = [process.draw(0, path) for path in range(3000)]
    literal = [np.sort(np.append(later[4:], np.zeros(15)))[-15] for later, spells in paths if spells[3] == 0]
    assert stats.ks_2samp(Futures(process).draws(1, 3, 0, 15, 3000), literal).pvalue > 0.001


@pytest.mark.parametrize("policy", [*EXACT_POLICIES, dc.RAMS(5)])
def test_a_right_forecast_one_phase_and_a_certain_horizon_are_the_textbook_case(policy):
    values = dc.bimodal(1)
    textbook = dc.Multisecretary(values, 200, 90)
    expected = dc.regret(textbook, policy).mean
    assert dc.regret(textbook, policy, forecast=dc.Multisecretary(dc.bimodal(1), 200, 90)).mean == expected
    assert dc.regret(dc.Multisecretary(dc.phases([values], [3]), 200, 90), policy).mean == expected
    assert dc.regret(dc.Multisecretary(values, {200: 2, 300: 0}, 90), policy).mean == expected


@pytest.mark.parametrize("values", [dc.bimodal(1), dc.discrete([1, 2, 4])])
def test_spells_that_do_not_persist_are_the_textbook_case(values):
    fleeting = dc.Multisecretary(dc.spells(halves(values), 2), 300, 130)
    for policy in [dc.Static(), dc.CE(), dc.RAMS(math.inf), dc.Optimal()]:
        expected = dc.regret(dc.Multisecretary(values, 300, 130), policy).mean
        assert dc.regret(fleeting, policy).mean == pytest.approx(expected, rel=2e-3)


def test_in_long_spells_rams_reads_the_history_and_ce_does_not():
    problem = dc.Multisecretary(dc.spells([U(0, 0.5), U(0.5, 1)], 40), 200, 100)
    ce, rams, optimal = (dc.regret(problem, policy).mean for policy in EXACT)
    assert optimal < rams < ce


@pytest.mark.parametrize("values", [U(), RISING, dc.spells([U(0, 0.6), U(0.4, 1)], 8)])
@pytest.mark.parametrize("planned", [None, 50])
def test_no_decision_depends_on_later_arrivals_or_on_the_length(values, planned):
    problem = dc.Multisecretary(values, {40: 1, 80: 1}, 30)
    forecast = planned and dc.Multisecretary(dc.bimodal(), planned, 30)
    first, other = np.random.default_rng(0).random((2, 80))
    policies = [
        *EXACT_POLICIES,
        dc.RAMS(3),
        dc.LearningCE(0),
        dc.LearningRAMS(3),
        dc.MirrorDescent(),
        Greedy(),
    ]
    for policy, _ in applying(problem, forecast, policies):
        runs = [
            dc.simulate(problem, policy, arrivals=arrivals, forecast=forecast).steps[["action", "threshold"]]
            for arrivals in (first, first[:40], [*first[:25], *other[25:]])
        ]
        assert runs[0][:40].equals(runs[1]) and runs[0][:25].equals(runs[2][:25]), policy


@pytest.mark.parametrize(
    "call",
    [
        lambda: dc.phases([]),
        lambda: dc.phases([U(), U(1, 2)], [1]),
        lambda: dc.phases([U(), U(1, 2)], [1, -1]),
        lambda: dc.phases([U(), U(1, 2)], [0, 0]),
        lambda: dc.phases([U(), 3]),
        lambda: dc.phases([U(), RISING]),
        lambda: dc.spells([U(), U(1, 2)], 0.5),
        lambda: dc.spells([U(), U(1, 2)], [5, 5, 5]),
        lambda: dc.Multisecretary(U(), {}, 5),
        lambda: dc.Multisecretary(U(), {0: 1, 5: 1}, 5),
        lambda: dc.Multisecretary(U(), {2.5: 1}, 5),
        lambda: dc.Multisecretary(U(), {5: -1, 9: 1}, 5),
        lambda: dc.Multisecretary(U(), {5: math.nan}, 5),
        lambda: dc.Multisecretary(U(), {5: 1, 9: 1}, 5, must_fill=True),
        lambda: dc.regret(dc.Multisecretary(RISING, 10, 5), dc.CwG()),
        lambda: dc.regret(dc.Multisecretary(U(), 10, 5), dc.CE(), forecast=U()),
        lambda: dc.regret(
            dc.Multisecretary(U(), 10, 5), dc.CE(), forecast=dc.Network([1], [[1]], [1], [5], 10)
        ),
        lambda: dc.simulate(dc.Multisecretary(U(), {5: 1, 9: 1}, 5), dc.CE(), arrivals=[1] * 10),
        lambda: dc.LearningCE(-1),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(dc.InputError):
        call()
