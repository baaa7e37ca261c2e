import numpy as np
import plotly.graph_objects as go
import pytest

import drama_core as dc
from drama_core.experiments.scenarios.presets import CALIFORNIA_UTAH, DESIGNS
from drama_core.plots.maps.projection import map_around
from drama_core.plots.paths.lanes import lanes_figure
from drama_core.plots.paths.many_paths import threshold_figure
from drama_core.plots.paths.overlay import overlay_figure
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.paths.policy_map import policy_map_figure
from drama_core.plots.timeline import Timeline
from drama_core.plots.values import density_figure, density_outline


@pytest.mark.parametrize("magnified", [False, True])
def test_thinning_keeps_jumps(magnified):
    series = np.zeros(100_000)
    series[[777, 50_001]], series[[778, 99_990]] = 1.0, -1.0
    keep = Timeline(len(series), magnified).thin(series)
    assert {0, 777, 778, 50_001, 99_990, 99_999} <= set(keep)
    assert len(keep) < 1000


@pytest.mark.parametrize("source", [*DESIGNS.values(), CALIFORNIA_UTAH])
@pytest.mark.parametrize(("horizon", "share"), [(1, 1.0), (40, 0.0), (1500, 0.5)])
def test_every_preset_draws_valid_figures(source, horizon, share):
    problem = source.problem(horizon, share)
    runs = {name: dc.simulate(problem, policy) for name, policy in [("CE", dc.CE()), ("CwG", dc.CwG())]}
    view = PathView(quantiles=horizon == 40, magnified=horizon != 40, to_go="CE")
    figures = [
        lanes_figure(problem, runs, view),
        lanes_figure(problem, runs, PathView(narrow=True, explained=True)),
        overlay_figure(problem, runs, view),
        policy_map_figure(problem, runs, view),
        density_figure(problem.values, cutoff=1 - share),
        threshold_figure(
            problem.values.gaps, {"CE": dc.profile(problem, dc.CE(), [1, horizon])}, Timeline(horizon), ""
        ),
    ]
    for figure in figures:
        assert go.Figure(figure.to_dict()).data


def test_the_drawn_density_has_area_one():
    x, y = density_outline(dc.bimodal(2))
    assert np.trapezoid(y, x) == pytest.approx(1, abs=0.01)


def test_the_us_map_has_alaska_hawaii_and_puerto_rico():
    lat, lon = np.array([[47.6, -122.3], [25.8, -80.2], [61.2, -149.9], [21.3, -157.9], [18.4, -66.1]]).T
    x, y = map_around(lat, lon).project(lat, lon)
    assert np.ptp(x) < 1 and np.ptp(y) < 0.6
