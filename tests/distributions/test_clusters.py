import math

import numpy as np
import pytest
from scipy.integrate import quad

import drama_core as dc
from drama_core.distributions.presets import TWO_TRIANGLES
from tests.generators import random_values


@pytest.mark.parametrize("beta", [0, 0.5, 1, 3])
def test_bimodal_is_equation_one(beta):
    values, x = dc.bimodal(beta), np.linspace(0, 0.25, 11)
    assert values.cdf(x) == pytest.approx(0.5 - 2 * 4**beta * (0.25 - x) ** (beta + 1))
    assert values.cdf(x + 0.75) == pytest.approx(0.5 + 2 * 4**beta * x ** (beta + 1))
    assert values.gaps == ((0.25, 0.75, 0.5),)
    assert (values.beta, values.epsilon0, values.delta) == (beta, 0.5, 0)
    assert (values.quantile(0.5), values.threshold(0.5)) == (0.25, 0.5)


def test_the_gapless_variant_is_one_cluster():
    values = dc.bimodal(2, gap=0)
    assert (values.gaps, values.epsilon0, values.beta) == ((), 1, 2)
    assert values.cdf(0.3) == pytest.approx(0.5 - 4 * 0.2**3)


def test_two_triangles_match_appendix_g():
    values = dc.clustered(TWO_TRIANGLES)
    assert values.cdf([0.2, 0.5, 0.9]) == pytest.approx([25 / 8 * 0.04, 0.5, 1 - 25 / 8 * 0.01])
    assert (values.beta, values.outer_beta) == (0, 1)


def test_both_clusterings_of_appendix_h():
    two = dc.bimodal(1, spacing=1 / 24)
    twelve = dc.discrete(*two.atoms)
    assert (two.epsilon0, two.delta, len(two.gaps)) == pytest.approx((0.5, 1 / 24, 1))
    assert (twelve.epsilon0, twelve.delta, len(twelve.gaps)) == pytest.approx((1 / 42, 0, 11))


def test_many_small_types_of_example_four():
    points, mass = dc.bimodal(spacing=0.05).atoms
    assert points == pytest.approx([*np.linspace(0, 0.25, 6), *np.linspace(0.75, 1, 6)])
    assert mass == pytest.approx(np.full(12, 1 / 12))


@pytest.mark.parametrize("seed", range(15))
def test_closed_forms_agree_with_numerical_integration(seed):
    values = random_values(seed)
    for q in (0, 0.13, 0.5, 0.92, 1):
        breaks = [edge for edge in values.table[:, 0] if edge > q] or None
        area = quad(values.quantile, q, 1, points=breaks, limit=200)[0]
        assert values.tail_integral(q) == pytest.approx(area, abs=1e-7)
        x = values.quantile(q)
        assert values.mass_below(x) - 1e-9 <= q <= values.cdf(x) + 1e-9
    grid = np.linspace(0.001, 0.999, 200)
    assert values.floored(0).quantile(grid) == pytest.approx(np.maximum(values.quantile(grid), 0))


@pytest.mark.parametrize("seed", range(10))
def test_a_mixture_has_the_mixed_cdf(seed):
    first, second = random_values(seed), random_values(seed + 100)
    mixed, x = dc.mixture([first, second], [3, 1]), np.linspace(-1.2, 12, 500)
    assert mixed.cdf(x) == pytest.approx(0.75 * first.cdf(x) + 0.25 * second.cdf(x), abs=2e-5)


def test_an_atom_inside_a_cluster_is_exact():
    mixed = dc.mixture([dc.bimodal(1), dc.discrete([0.1])])
    assert mixed.mean == pytest.approx(0.3, abs=1e-12)
    assert mixed.gaps == ((0.25, 0.75, pytest.approx(0.75)),)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: dc.clustered([dc.Cluster(0, 0.6), dc.Cluster(0.5, 1)]), "overlap"),
        (lambda: dc.clustered([]), "no clusters"),
        (lambda: dc.Cluster(0, 1, mass=0), "positive"),
        (lambda: dc.Cluster(1, 0), "Swap"),
        (lambda: dc.Cluster(0, math.nan), "finite"),
        (lambda: dc.bimodal(beta=-1), "0 or more"),
        (lambda: dc.bimodal(gap=1), "less than 1"),
        (lambda: dc.bimodal(spacing=1e-9), "wider"),
        (lambda: dc.discrete([]), "empty"),
        (lambda: dc.discrete([1, math.nan]), "NaN"),
        (lambda: dc.discrete([1, 2], [0, 0]), "all zero"),
        (lambda: dc.discrete([1, 2], [1]), "one each"),
        (lambda: dc.discrete([1, 2], [1, -1]), "zero or more"),
        (lambda: dc.discrete(["a"]), "numbers"),
    ],
)
def test_bad_input_is_refused(build, message):
    with pytest.raises(dc.InputError, match=message):
        build()
