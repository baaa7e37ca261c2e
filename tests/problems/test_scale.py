"""The unit of the values changes the numbers in a caption, and nothing else."""

import base64
import re

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments import sweeps
from drama_core.experiments.scenarios.presets import PLAIN
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain.sentences import growth, paths
from drama_core.plots.playback import playback
from drama_core.plots.timeline import Timeline


def said(scale):
    source = Designed((dc.Cluster(0, 0.25 * scale), dc.Cluster(0.75 * scale, scale)))
    scenario = PLAIN.but(source=source, policies=("CE", "CwG"), horizon=300, longest=500)
    problem = scenario.problem()
    points = sweeps.over_horizons(scenario)
    table = growth.scaling_table(scenario, tidy_table(points, run_all(points)))
    runs = {name: dc.simulate(problem, scenario.policy(name)) for name in scenario.policies}
    profiles = {"CE": dc.profile(problem, dc.CE(), range(1, 301, 20))}
    sentences = [
        paths.path_verdict(paths.scores(runs), {}, ""),
    ]
    played_back = playback(Timeline(300), runs)["policies"][0]["regret"]
    return (
        table.drop(columns="Regret at the end").to_dict(),
        [re.sub(r"\d[\d.,]*\d( × 10⁻[⁰-⁹¹²³]+)?", "#", sentence) for sentence in sentences],
        paths.timing_summary(profiles, 300),
        paths.threshold_summary(profiles, True),
        round(float(np.frombuffer(base64.b64decode(played_back["bdata"]), "f4")[-1]) / scale, 3),
    )


@pytest.mark.parametrize("scale", [1e-12, 1e-9, 1e9])
def test_scale_changes_nothing(scale):
    assert said(scale) == said(1.0)
