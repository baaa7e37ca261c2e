import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.theory.guarantees import guarantee


def network(rewards, consumption, horizon=200, **more):
    width = len(consumption[0])
    return dc.Network(
        rewards, consumption, [1 / len(rewards)] * len(rewards), [horizon // 2] * width, horizon, **more
    )


def preset(name):
    return presets.network_scenario(name).problem()


PAPER = preset("The paper's two resources")
GAPPED = preset("Two resources, rewards with a gap")
VARIED = preset("Two resources, varied consumption")


@pytest.mark.parametrize(
    ("problem", "policy", "expected"),
    [
        (PAPER, dc.BayesSelector(), "bounded"),
        (PAPER, dc.IRT(), "bounded"),
        (PAPER, dc.Optimal(), "bounded"),
        (PAPER, dc.CE(), "no rate"),
        (PAPER, dc.BidPrice(), "no rate"),
        (network([1, 2], [[3], [3]]), dc.BayesSelector(), "bounded"),
        (network([1, 2], [[1], [3]]), dc.BayesSelector(), "no rate"),
        (dc.Network([1, 2], [[1], [1]], [[1, 0], [0, 1]], [1]), dc.BayesSelector(), "no rate"),
        (GAPPED, dc.Optimal(), "at most log² T"),
        (GAPPED, dc.BidPrice(), "no rate"),
        (GAPPED, dc.BoundaryAttracted(), "no rate"),
        (VARIED, dc.BidPrice(), "at most log T"),
        (VARIED, dc.BidPrice(3), "no rate"),
        (network([dc.uniform()], [[1]]), dc.BidPrice(), "at most log T"),
        (network([dc.uniform(0, 1), dc.uniform(2, 3)], [[1], [1]]), dc.BidPrice(), "no rate"),
        (network([dc.bimodal(1)], [[1]]), dc.Optimal(), "no rate"),
    ],
)
def test_stated_rates(problem, policy, expected):
    claim = guarantee(problem, policy)
    assert claim.growth == expected
    assert claim.rate or claim.note


@pytest.mark.parametrize(
    ("problem", "then"), [(PAPER, "stays bounded"), (GAPPED, "like log² T"), (VARIED, "like log T")]
)
def test_rams_needs_growing_futures(problem, then):
    claim = guarantee(problem, dc.RAMS())
    assert claim.rate is None
    assert "Theorem 3" in claim.note and then in claim.note


def test_matching_is_bounded_unless_replayed():
    data = ([[1, 2], [2, 1]], [0.5, 0.5], [2, 2], 4)
    assert guarantee(dc.Matching(*data), dc.BayesSelector()).growth == "bounded"
    assert guarantee(dc.Matching(*data), dc.Nearest()).rate is None
    assert "replayed" in guarantee(dc.Matching(*data, arrivals=[0, 1, 0, 1]), dc.BayesSelector()).note


def test_many_locations_hide_the_bound():
    claim = guarantee(presets.default_for("matching").problem(), dc.BayesSelector())
    assert "rarest type" in claim.note
    assert len(claim.visible(np.array([1e3, 1e5]))) == 0


def test_bundles_that_leave_a_gap_get_no_logarithm():
    """Each bundle's rewards have no gap. The second resource never binds, so together they are F0."""
    rewards = [dc.uniform(0, 0.25), dc.uniform(0.75, 1)]
    problem = dc.Network(rewards, [[1, 0], [1, 1]], [0.5, 0.5], [100, 200], 200)
    assert "unique prices" in guarantee(problem, dc.BidPrice()).note
    assert guarantee(problem, dc.Optimal()).growth == "at most log² T"
