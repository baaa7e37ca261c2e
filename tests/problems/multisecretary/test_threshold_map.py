import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.problems.multisecretary.threshold_map import Grid, fall_halfway, lead, threshold_map

PROBLEM = dc.Multisecretary(dc.bimodal(1), 300, 150)


@pytest.mark.parametrize("policy", [dc.CE(), dc.CwG(0.3, 40), dc.Static(), dc.RAMS(math.inf), dc.Optimal()])
def test_the_path_walks_on_its_own_thresholds(policy):
    run = dc.simulate(PROBLEM, policy, seed=3)
    walk = lead(PROBLEM, run)
    for step in run.steps.iloc[:280:9].itertuples():
        here = Grid(np.array([step.period]), walk[[step.Index]])
        assert threshold_map(PROBLEM, run, here)[0, 0] == pytest.approx(step.threshold)


def test_a_cliff_a_plateau_and_a_slope():
    problem = dc.Multisecretary(dc.bimodal(), 2000, 1000)
    falls = [fall_halfway(problem, dc.simulate(problem, each)) for each in (dc.CE(), dc.CwG(), dc.RAMS())]
    assert falls[:2] == pytest.approx([0.503, 0], abs=1e-3)
    assert 0 < falls[2] < 0.1
    assert fall_halfway(problem, dc.simulate(problem, dc.MirrorDescent())) is None
