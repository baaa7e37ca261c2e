import json

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments import code
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import from_json, from_link, to_json, to_link
from drama_core.policies import threshold_curve
from drama_core.problems.multisecretary.order_statistics import expected_hindsight
from tests.generators import random_values
from tests.problems.multisecretary import full_grid

SLOPE = dc.ThresholdCurve({-3: 0.8, -1: 0.65, 0: 0.5, 1: 0.35, 3: 0.2})


@pytest.mark.parametrize(
    ("curve", "expected"), [(SLOPE, [0.5422, 0.8990]), (dc.ThresholdCurve({0: 0.5}), [0.6422, 1.5141])]
)
def test_reference_values(curve, expected):
    table = dc.scaling(lambda T: dc.Multisecretary(dc.bimodal(), T, T // 2), [curve], [200, 1000])
    assert table["regret"].tolist() == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("seed", range(9))
def test_any_curve_against_the_full_grid(seed, monkeypatch):
    rng, values = np.random.default_rng(seed), random_values(seed)
    leads = np.sort(rng.uniform(-4, 4, 5))
    heights = rng.uniform(values.low - 0.3, values.high + 0.3, 5)
    curve = dc.ThresholdCurve(zip(leads, heights, strict=True))

    def make(horizon):
        return dc.Multisecretary(values, horizon, horizon // 3, must_fill=seed % 3 == 0)

    def plain(horizon):
        problem, pace = make(horizon), horizon // 3 / horizon

        def cutoff(tau, b):
            return values.mass_below(
                np.interp((b - pace * tau) / (pace * (1 - pace) * tau) ** 0.5, leads, heights)
            )

        best = expected_hindsight(problem.worth, horizon, problem.budget)
        return best - full_grid.rewards(problem, cutoff)[horizon, problem.budget]

    horizons = [30, 31, 150]
    expected = pytest.approx([plain(horizon) for horizon in horizons], abs=1e-9)
    assert dc.scaling(make, [curve], horizons)["regret"].tolist() == expected
    monkeypatch.setattr(threshold_curve, "LONGEST_BACKWARD_PASS", 0)
    assert dc.scaling(make, [curve], horizons)["regret"].tolist() == expected


@pytest.mark.parametrize("budget", [0, 20, 25])
def test_with_no_choice_to_make_it_has_no_regret(budget):
    problem = dc.Multisecretary(dc.uniform(-1, 1), 20, budget)
    assert dc.regret(problem, SLOPE).mean == 0
    assert dc.simulate(problem, SLOPE).regret == pytest.approx(0)


def test_a_threshold_on_an_atom_accepts_it():
    problem = dc.Multisecretary(dc.discrete([1, 2, 3]), 40, 20)
    on, below = (dc.regret(problem, dc.ThresholdCurve({0: height})).mean for height in (2, 1.5))
    assert on == below


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ({}, "Give leads and thresholds"),
        (0.5, "Give leads and thresholds"),
        ([0.8, 0.2], "Give leads and thresholds"),
        ({0: np.nan}, "A threshold is nan"),
        ({"a": 1}, "A lead is"),
        ([(1, 0.2), (1.0, 0.3)], "two points at the lead 1"),
    ],
)
def test_bad_points_are_refused(points, message):
    with pytest.raises(dc.InputError, match=message):
        dc.ThresholdCurve(points)


def test_a_scenario_carries_a_curve_into_files_links_and_code():
    assert "Your curve" not in presets.PLAIN.offered
    scenario = presets.PLAIN.but(horizon=30, policies=("CE",)).with_curve(SLOPE)
    assert from_json(to_json(scenario)) == from_link(to_link(scenario)) == scenario
    assert scenario.policy("Your curve") == SLOPE
    names = {}
    exec(code.runs_code(scenario), names)
    assert names["policies"]["Your curve"] == SLOPE
    saved = json.loads(to_json(scenario))
    for curve, message in [([], "does not apply"), ([[z, 0.5] for z in range(101)], "100 or fewer")]:
        saved["scenario"]["curve"] = curve
        with pytest.raises(dc.InputError, match=message):
            dc.load_scenario(saved)
