import itertools
import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import linprog

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.problems.multisecretary.changing.weighted import ExpectedWeightedFutures, WeightedFutures

WEIGHTED = dc.RAMS(math.inf, weighted=True)
LOW, HIGH = dc.discrete([-1, 1, 2.5], [1, 2, 1]), dc.discrete([2, 7], [2, 1])
PATTERNS = [LOW, dc.phases([LOW, HIGH]), dc.spells([LOW, HIGH], [2, 4])]


def thirds(horizon):
    return {horizon // 2: 1, horizon: 1, 3 * horizon // 2: 1}


def exact_thresholds(problem):
    program = ExpectedWeightedFutures(problem.process, problem.budget)
    return program.thresholds(np.arange(problem.horizon), np.arange(1, problem.budget + 1))


@pytest.mark.parametrize(
    ("values", "horizon", "budget", "bound", "behind"),
    [
        (dc.uniform(), thirds(30), 15, 9.5, (0.286, 0.041, 0.0026)),
        (dc.uniform(), thirds(120), 60, 38, (1.247, 0.229, 0.0058)),
        (dc.uniform(), thirds(480), 240, 152, (5.191, 1.147, 0.0089)),
        (dc.uniform(), thirds(1920), 960, 608, (21.121, 5.068, 0.0103)),
        (dc.bimodal(), thirds(1920), 960, None, (33.02, 0.336, 0.0048)),
        (dc.uniform(), dict.fromkeys(range(1, 401), 1), 100, 57.358, (3.052, 0.422, 0.0005)),
    ],
)
def test_reference_values(values, horizon, budget, bound, behind):
    problem = dc.Multisecretary(values, horizon, budget)
    best, *others = (dc.regret(problem, p).mean for p in (dc.Optimal(), dc.CE(), dc.RAMS(math.inf), WEIGHTED))
    assert np.subtract(others[:2], best) == pytest.approx(behind[:2], rel=2e-3, abs=1e-3)
    assert others[2] - best == pytest.approx(behind[2], abs=1e-4)
    assert dc.optimal_value(problem) <= dc.fluid_bound(problem)
    assert bound is None or dc.fluid_bound(problem) == pytest.approx(bound, abs=1e-3)


@pytest.mark.parametrize("values", PATTERNS)
def test_thresholds_equal_the_mean_over_every_future(values):
    problem = dc.Multisecretary(values, {1: 1, 3: 2, 5: 1}, 3)
    process, reached = problem.process, np.array([1, 0.75, 0.75, 0.25, 0.25])
    found, sampler = exact_thresholds(problem), WeightedFutures(process)
    for t, first in itertools.product(range(5), range(process.spell_count)):
        futures = [(1.0, first, [0.0] * 3)]
        for u in range(t + 1, 5):
            futures = [
                (chance * step * mass, spell, [*seen, value * reached[u] / reached[t]])
                for chance, before, seen in futures
                for spell, step in enumerate(process.transition[before])
                for value, mass in zip(*process.laws[process.law_at[u, spell]].atoms, strict=True)
            ]
        expected = sum(chance * np.sort(seen)[::-1][:3] for chance, _, seen in futures)
        assert found[t, first] == pytest.approx(expected, abs=1e-9)
        sampled = [sampler.draws(7, t, first, budget, 20_000).mean() for budget in (1, 2, 3)]
        assert sampled == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize(
    "values",
    [dc.bimodal(1), HIGH, dc.uniform(100, 101), stats.lognorm(1), dc.phases([dc.uniform(-1, 1), HIGH])],
)
@pytest.mark.parametrize(
    "horizon", [{30: 1, 80: 2}, dict.fromkeys(range(1, 81), 1), {n: 0.8**n for n in range(1, 81)}]
)
def test_thresholds_equal_those_of_a_plain_grid(values, horizon):
    problem = dc.Multisecretary(values, horizon, 12)
    process, found = problem.process, exact_thresholds(problem)
    reached, sampler = process.reached, WeightedFutures(process)
    for t in (0, 29, 70):
        edges = np.append(0, np.geomspace(1e-6, problem.values.high, 20_000))
        points, at_least = (edges[1:] + edges[:-1]) / 2, np.zeros((13, 20_000))
        at_least[0] = 1
        for u in range(t + 1, 80):
            above = 1 - process.laws[process.law_at[u, 0]].cdf(points * reached[t] / reached[u])
            at_least[1:] += above * (at_least[:-1] - at_least[1:])
        expected = at_least[1:] @ np.diff(edges)
        assert found[t, 0] == pytest.approx(expected, rel=3e-3, abs=1e-4)
        draws = sampler.draws(3, t, 0, 5, 2000)
        assert draws.mean() == pytest.approx(expected[4], rel=1e-3, abs=4 * stats.sem(draws) + 1e-4)


@pytest.mark.parametrize("values", PATTERNS)
@pytest.mark.parametrize("budget", [1, 4, 20])
def test_the_bound_equals_a_linear_program(values, budget):
    problem = dc.Multisecretary(values, {2: 1, 5: 3, 9: 1}, budget)
    process = problem.process
    columns = [
        (-process.reached[t] * value, (0, share * mass))
        for t in range(9)
        for law, share in zip(process.law_at[t], process.first_spell, strict=True)
        for value, mass in zip(*process.laws[law].atoms, strict=True)
    ]
    costs, bounds = zip(*columns, strict=True)
    assert dc.fluid_bound(problem) == pytest.approx(
        -linprog(costs, [[1] * len(costs)], [budget], bounds=bounds).fun
    )


@pytest.mark.parametrize("values", [dc.bimodal(), PATTERNS[1]])
@pytest.mark.parametrize("futures", [5, math.inf])
def test_with_a_known_horizon_it_is_rams(values, futures):
    problem = dc.Multisecretary(values, 40, 15)
    plain, weighted = (
        dc.simulate(problem, dc.RAMS(futures, weighted=each), seed=2) for each in (False, True)
    )
    assert plain.steps.equals(weighted.steps)


@pytest.mark.parametrize("truth", [thirds(30), {20: 1, 60: 1}, 25])
def test_sampled_and_exact_regret_agree_on_a_forecast(truth):
    problem, forecast = (dc.Multisecretary(dc.uniform(), each, 15) for each in (truth, thirds(30)))
    exact = dc.regret(problem, WEIGHTED, forecast=forecast)
    sampled = dc.regret(problem, dc.RAMS(100, weighted=True), paths=60, forecast=forecast)
    assert (exact.method, sampled.method) == ("exact", "monte-carlo")
    assert sampled.mean == pytest.approx(exact.mean, abs=2 * sampled.margin + 0.005)


@pytest.mark.parametrize("values", [dc.uniform(-2, -1), dc.discrete([3], [1])])
@pytest.mark.parametrize("budget", [0, 2, 50])
@pytest.mark.parametrize("horizon", [{1: 1, 6: 1}, {n: 1e-20**n for n in range(1, 15)}])
def test_with_nothing_to_decide_it_loses_nothing(values, budget, horizon):
    problem = dc.Multisecretary(values, horizon, budget)
    assert dc.regret(problem, WEIGHTED).mean == pytest.approx(0, abs=1e-9)
    assert dc.fluid_bound(problem) == pytest.approx(dc.optimal_value(problem))


def test_it_is_refused_where_it_does_not_apply():
    for family in ("matching", "network"):
        with pytest.raises(dc.InputError, match="only a Multisecretary"):
            dc.simulate(presets.default_for(family).but(horizon=10).problem(), dc.RAMS(weighted=True))
    for more in ({"kept": True}, {"simulator": print}):
        with pytest.raises(dc.InputError, match="its own futures"):
            dc.RAMS(weighted=True, **more)
    with pytest.raises(dc.InputError, match="True or False"):
        dc.RAMS(weighted=[0.5, 0.5])
