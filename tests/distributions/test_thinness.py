import math

import numpy as np
import pytest

import drama_core as dc

SLOPING = dc.mixture([dc.bimodal(0), dc.bimodal(1)])  # a sharp edge, a third as dense as the far end


def samples(law, size, count):
    return [dc.empirical(law.quantile(np.random.default_rng(seed).random(size))) for seed in range(count)]


@pytest.mark.parametrize("size", [100, 500, 5000])
@pytest.mark.parametrize("law", [dc.bimodal(), SLOPING], ids=["flat", "sloping"])
def test_sharp_edges_are_rarely_called_thin(law, size):
    assert np.mean([data.beta > 0 for data in samples(law, size, 100)]) <= 0.07


@pytest.mark.parametrize("beta", [1, 2])
def test_the_range_holds_a_thin_edge_and_excludes_zero(beta):
    low, high = np.array([data.beta_range for data in samples(dc.bimodal(beta), 5000, 40)]).T
    assert np.mean((low > 0) & (low <= beta) & (beta <= high)) >= 0.9


def test_little_data_cannot_tell():
    assert dc.empirical(range(1, 15)).beta_range == (0, math.inf)
    assert dc.empirical([*range(10), *range(100, 110)]).beta_range == (0, math.inf)
    assert dc.empirical([1, 2, 5]).beta_range == (0, 0)


def test_the_unit_does_not_matter():
    values = dc.bimodal(1).quantile(np.random.default_rng(0).random(3000))
    assert dc.empirical(values * 1e-9).beta_range == dc.empirical(values).beta_range


@pytest.mark.parametrize(
    ("parts", "beta", "outer"),
    [
        ([dc.bimodal(2), dc.uniform()], 0, 0),
        ([dc.bimodal(2), dc.bimodal(1)], 1, 0),
        ([dc.mixture([dc.bimodal(2), dc.bimodal(1)]), dc.bimodal(3)], 1, 0),
        ([dc.bimodal(2), dc.uniform(0, 0.5)], 2, 0),
        ([dc.bimodal(2), dc.discrete([0.25, 0.75])], 2, 0),
        ([dc.bimodal(2, spacing=0.01), dc.uniform()], 0, 0),
        ([dc.bimodal(2, spacing=0.01), dc.uniform(2, 3)], 2, 0),
        ([dc.clustered([dc.Cluster(0, 1, 1, 3, 0)]), dc.uniform(2, 3)], 0, 3),
        ([dc.clustered([dc.Cluster(0, 1, 1, 0, 3)]), dc.uniform(2, 3)], 3, 0),
        ([dc.discrete([1]), dc.discrete([1])], 0, 0),
    ],
)
def test_a_mixed_edge_is_as_thin_as_its_densest_part(parts, beta, outer):
    mixed = dc.mixture(parts)
    assert (mixed.beta, mixed.outer_beta) == (beta, outer)
