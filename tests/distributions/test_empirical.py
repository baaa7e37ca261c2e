import numpy as np
import pytest

import drama_core as dc


def sample(values, size, seed=0):
    return values.quantile(np.random.default_rng(seed).random(size))


def test_an_empty_gap_is_found_to_its_edges():
    (gap,) = dc.empirical(sample(dc.bimodal(), 5000)).gaps
    assert gap == pytest.approx((0.25, 0.75, 0.5), abs=0.02)


def test_a_thin_stretch_counts_as_one_gap():
    data = dc.empirical([*sample(dc.bimodal(), 3000), 0.3, 0.41, 0.5, 0.52, 0.66])
    (gap,) = data.gaps
    assert (gap.low, gap.high) == pytest.approx((0.25, 0.75), abs=0.01)
    assert data.delta < 0.01


@pytest.mark.parametrize("size", [30, 150, 5000])
@pytest.mark.parametrize("law", ["uniform", "normal", "lognormal", "exponential"])
def test_smooth_data_rarely_shows_a_gap(law, size):
    found = [
        bool(dc.empirical(getattr(np.random.default_rng(seed), law)(size=size)).gaps) for seed in range(20)
    ]
    assert sum(found) <= 2


def test_an_outlier_is_no_cluster():
    assert dc.empirical([*np.linspace(30, 70, 140), 326]).gaps == ()


def test_a_few_heavy_types_are_each_a_cluster():
    assert dc.empirical([1, 2, 2, 5]).epsilon0 == pytest.approx(0.25)


@pytest.mark.parametrize("beta", [0, 1, 2])
def test_beta_is_estimated(beta):
    data = dc.empirical(sample(dc.bimodal(beta), 50_000))
    assert data.beta_estimated
    assert data.beta == pytest.approx(beta, abs=0.35)


def test_the_user_overrules_the_gaps():
    values = sample(dc.bimodal(), 2000)
    assert dc.empirical(values, gaps=[]).delta == pytest.approx(0.5, abs=0.01)
    assert dc.empirical(values, gaps=[(0.1, 0.11), (0.3, 0.7)]).epsilon0 == pytest.approx(0.2, abs=0.03)
    with pytest.raises(dc.InputError, match="within the data"):
        dc.empirical(values, gaps=[(2, 3)])
    with pytest.raises(dc.InputError, match="overlaps"):
        dc.empirical(values, gaps=[(0.1, 0.3), (0.2, 0.8)])
