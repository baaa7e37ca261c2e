import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.theory.guarantees import guarantee

PRACTICAL = dc.CwG(radius="auto", static_tail=False)


@pytest.mark.parametrize(
    ("beta", "horizon", "expected"), [(0, 200, 0.424), (0, 2000, 0.824), (0, 10_000, 1.182), (1, 2000, 1.307)]
)
def test_reference_values(beta, horizon, expected):
    problem = dc.Multisecretary(dc.bimodal(beta), horizon, horizon // 2)
    assert dc.regret(problem, PRACTICAL).mean == pytest.approx(expected, abs=5e-4)


def test_each_gap_has_its_own_radius():
    class ByHand(dc.ThresholdRule):
        def cutoff(self, problem, periods_left, budget):
            pace = 1 - budget / periods_left
            gap = np.where(pace <= 0.3, 0.1, 0.5)
            near = abs(pace - gap) <= np.sqrt(gap * (1 - gap) * np.log(periods_left) / periods_left)
            return np.where(near, gap, pace)

    values = dc.clustered([dc.Cluster(0, 1, 1), dc.Cluster(2, 3, 4), dc.Cluster(4, 5, 5)])
    for budget in (150, 270):
        problem = dc.Multisecretary(values, 300, budget)
        assert dc.regret(problem, PRACTICAL).mean == pytest.approx(dc.regret(problem, ByHand()).mean)


def test_names_and_labels_say_which_cwg_it_is():
    problem = dc.Multisecretary(dc.bimodal(), 400, 200)
    assert dc.compare(problem, [dc.CwG(), PRACTICAL])["policy"].tolist() == ["CwG", "CwG (practical)"]
    scenario = presets.DEFAULT
    assert PRACTICAL in map(scenario.policy, scenario.policies)
    assert scenario.label("CwG") == "CwG (as published)"
    assert scenario.policy("CwG") == scenario.policy("CwG (as published)") == dc.CwG()
    assert scenario.but(radius=0.2, static_tail=False).label("CwG") == "CwG (radius 0.2, no tail)"
    assert guarantee(problem, PRACTICAL).rate is None


def test_a_radius_is_a_number_or_auto():
    with pytest.raises(dc.InputError, match='a number, or "auto"'):
        dc.CwG(radius="wide")
