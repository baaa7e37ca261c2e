import numpy as np
import pytest
from scipy import stats
from scipy.special import gammaln

from drama_core._utils.randomness import Purpose, stream, substream, uniforms
from drama_core._utils.variates import beta_draw, gamma_constants, gamma_draw, multinomial_rows


def test_the_generator_is_splitmix64():
    assert substream(0, 0) == 0xE220A8397B1DCDAF >> 1


def test_streams_are_uniform_and_unrelated():
    first, second = (uniforms(stream(1, path, Purpose.ARRIVALS), 50_000) for path in (0, 1))
    assert stats.kstest(first, "uniform").pvalue > 0.001
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.02
    assert abs(np.corrcoef(first[1:], first[:-1])[0, 1]) < 0.02


@pytest.mark.parametrize(("a", "b"), [(1.0, 1.0), (1.0, 40.0), (3.0, 2.0), (5000.0, 4000.0)])
def test_beta_draws_have_the_beta_distribution(a, b):
    draws = [beta_draw(7, index, gamma_constants(a), gamma_constants(b)) for index in range(20_000)]
    assert stats.kstest(draws, stats.beta(a, b).cdf).pvalue > 0.001


@pytest.mark.parametrize("trials", [0, 1, 12, 1500])
@pytest.mark.parametrize("chances", [[0.2, 0.0, 0.5, 0.3], [0.01, 0.6], [1.0, 0.0]])
def test_multinomial_counts_have_binomial_margins(trials, chances):
    counts = np.empty((20_000, len(chances)), dtype=np.int64)
    multinomial_rows(5, trials, np.array(chances), gammaln(np.arange(1, 2002)), counts)
    for column, chance in [*zip(counts.T, chances, strict=True), (counts.sum(axis=1), min(sum(chances), 1))]:
        observed = np.bincount(column, minlength=trials + 1).cumsum() / len(column)
        assert observed == pytest.approx(stats.binom(trials, chance).cdf(np.arange(trials + 1)), abs=0.014)


@pytest.mark.parametrize("shape", [1.0, 2.0, 9.0, 1e6])
def test_gamma_draws_are_right_out_to_the_tails(shape):
    constants = gamma_constants(shape)
    ranks = stats.gamma(shape).cdf([gamma_draw(3, index, constants) for index in range(400_000)])
    edges = np.array([0, 1e-4, 1e-3, *np.linspace(0.01, 0.99, 50), 1 - 1e-3, 1 - 1e-4, 1])
    assert stats.chisquare(np.histogram(ranks, edges)[0], len(ranks) * np.diff(edges)).pvalue > 0.001
