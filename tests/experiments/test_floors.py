import itertools

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import drama_core as dc
from drama_core.experiments import floors, sweeps
from drama_core.experiments.floors import Floor, floor_table
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.products import Products
from drama_core.experiments.tasks import cost_of
from drama_core.explain.sentences.network import floor_sentence
from drama_core.plots.regret.growth import scaling_figure
from drama_core.problems.network.airline import hub_and_spoke
from drama_core.problems.network.expected_hindsight import expected_hindsight
from pages.ui.server.limits import allowed

HUB = presets.network_scenario("A hub and three spokes")


def test_expected_hindsight_matches_enumeration_where_the_lp_is_fractional():
    chances = np.random.default_rng(0).dirichlet(np.ones(3), 4)
    problem = dc.Network([1, 1.1, 1.2], [[1, 1, 0], [0, 1, 1], [1, 0, 1]], chances, [1, 1, 1])
    exact = sum(
        chances[range(4), types].prod() * problem.rewards[list(types)].max()
        for types in itertools.product(range(3), repeat=4)
    )
    found = expected_hindsight(problem, 100, seed=0)
    assert found.mean == pytest.approx(exact, abs=3.5 * found.stderr)


def test_expected_hindsight_is_far_sharper_than_a_plain_mean():
    problem = hub_and_spoke(2, 100)
    plain = dc.Estimate.from_samples(dc.outcomes(problem, dc.Static(), 200).hindsight)
    found = expected_hindsight(problem, 200, seed=0)
    assert found.mean == pytest.approx(plain.mean, abs=3.5 * plain.stderr)
    assert found.stderr < plain.stderr / 3


def test_the_floor_is_under_optimal_and_never_negative():
    scenario = HUB.but(source=Products.of(hub_and_spoke(2)), horizon=30)
    best = dc.regret(scenario.problem(), dc.Optimal(), paths=300)
    found = floors._job(scenario).run()
    assert best.mean / 3 < found.regret < best.mean + best.margin
    assert floors._job(scenario.but(share=50.0)).run().regret == 0


def test_optimal_is_the_floor_where_it_is_cheap():
    points, jobs = floors.plan(
        sweeps.over_horizons(presets.network_scenario("The paper's two resources")), allowed()
    )
    assert "Optimal" in {point.policy for point in points} and not jobs
    points, jobs = floors.plan(sweeps.over_horizons(HUB), allowed())
    assert {point.policy for point in points} == set(HUB.policies)
    assert {job.scenario.horizon for job in jobs} == {point.scenario.horizon for point in points}


def test_there_is_no_floor_where_the_bound_does_not_apply():
    assert not floors.plan(
        sweeps.over_horizons(presets.network_scenario("Two resources, varied consumption")), allowed()
    )[1]
    assert not floors.plan(sweeps.over_horizons(presets.PLAIN), allowed())[1]


def test_the_floor_keeps_within_the_limits(monkeypatch):
    points, jobs = floors.plan(sweeps.over_horizons(HUB.but(longest=5000, paths=2)), allowed())
    assert 0 < sum(job.cost.seconds for job in jobs) <= floors.TOTAL_SECONDS
    monkeypatch.setenv("DRAMA_MAX_SECONDS", str(cost_of(points).seconds))
    assert floors.plan(sweeps.over_horizons(HUB.but(longest=5000, paths=2)), allowed()) == (points, [])


def test_a_floor_of_zero_is_said_to_be_and_is_left_off_a_log_axis():
    table = floor_table([Floor(200, 1.0, 0.0, 2.0), Floor(100, 1.0, 30.0, 2.0)])
    assert "cannot be told from 0 at T = 200" in floor_sentence(table, "horizon", "")
    assert "less than 30.0 ± 2.0" in floor_sentence(table, "budget", "")
    curve = {"policy": "CE", "horizon": [100, 200], "regret": 90.0, "margin": 0.0, "method": "exact"}
    for log, horizons in [(False, [100, 200]), (True, [100])]:
        figure = scaling_figure(pd.DataFrame(curve), log=log, floor=table)
        assert figure.layout["yaxis"]["range"][0] < (np.log10(30) if log else 0)
        assert list(figure.data[0].x) == horizons
        go.Figure(figure.to_dict())  # validates
