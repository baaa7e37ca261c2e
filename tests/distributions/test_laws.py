import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import special, stats
from scipy.integrate import quad

import drama_core as dc
from drama_core.distributions.laws import as_distribution
from drama_core.theory.guarantees import guarantee

# Each law with its G(q), in closed form.
LAWS = {
    "expon": (stats.expon(), lambda q: (1 - q) - special.xlogy(1 - q, 1 - q)),
    "norm": (stats.norm(), lambda q: stats.norm.pdf(special.ndtri(q))),
    "Normal": (stats.Normal(mu=1, sigma=2), lambda q: 1 - q + 2 * stats.norm.pdf(special.ndtri(q))),
    "lognorm": (stats.lognorm(1), lambda q: math.exp(0.5) * special.ndtr(1 - special.ndtri(q))),
    "pareto 1.5": (stats.pareto(1.5), lambda q: 3 * (1 - q) ** (1 / 3)),
    "pareto 1.1": (stats.pareto(1.1), lambda q: 11 * (1 - q) ** (1 / 11)),
    "arcsine": (stats.arcsine(), lambda q: (1 - q) / 2 + np.sin(np.pi * q) / (2 * np.pi)),
    "vanishing": (stats.powerlaw(3), lambda q: 0.75 * (1 - q ** (4 / 3))),
}


class Valley(stats.rv_continuous):
    """A density in proportion to |x|, so β = 1 at zero."""

    def _cdf(self, x):
        return (1 + x * np.abs(x)) / 5

    def _ppf(self, q):
        return np.sign(5 * q - 1) * np.sqrt(np.abs(5 * q - 1))


def true_regret_of_ce(name, horizon, budget):
    """Hindsight by quadrature over the (B+1)-th largest quantile, and CE by a full-grid recursion."""
    gain = LAWS[name][1]
    rank = stats.beta(horizon - budget, budget + 1)
    ends = rank.ppf([1e-15, 1 - 1e-13])
    best = budget * quad(lambda q: gain(q) / (1 - q) * rank.pdf(q), *ends, epsabs=0, epsrel=1e-11)[0]
    value = np.zeros(budget + 1)
    for left in range(1, horizon + 1):
        cutoff = np.maximum(1 - np.arange(1, budget + 1) / left, 0.0)
        value[1:] = gain(cutoff) + cutoff * value[1:] + (1 - cutoff) * value[:-1]
    return best - value[-1]


@pytest.mark.parametrize("name", LAWS)
def test_the_stated_error_holds(name):
    law, gain = LAWS[name]
    values = as_distribution(law)
    stated = values.approximation
    tail = np.geomspace(max(stated.tail_mass, 1e-12), 0.5, 3000)
    q = np.concatenate([tail, 1 - tail, np.linspace(0.001, 0.999, 5000)])
    assert np.abs(values.tail_integral(q) - gain(q)).max() <= stated.error < 1e-3
    assert values.mean == pytest.approx(law.mean(), rel=1e-6 if name == "pareto 1.1" else 1e-8, abs=1e-9)
    assert len(values.table) < 1500
    assert not values.gaps


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize(("horizon", "budget"), [(20, 10), (1000, 1), (1000, 100), (3000, 1500)])
def test_regret_is_that_of_the_true_law(name, horizon, budget):
    problem = dc.Multisecretary(LAWS[name][0], horizon, budget, must_fill=True)
    assert dc.regret(problem, dc.CE()).mean == pytest.approx(
        true_regret_of_ce(name, horizon, budget), rel=1e-3
    )


@pytest.mark.parametrize("index", [1.02, 1.1, 1.5, 3])
@pytest.mark.parametrize("horizon", [100, 100_000])
def test_one_unit_on_a_heavy_tail_against_the_closed_form(index, horizon):
    """CE sells in each period with chance 1 / T, for the mean of the top 1 / tau."""
    best = horizon * special.beta(horizon, 1 - 1 / index)
    earned = (np.arange(1, horizon + 1) ** (1 / index)).mean() / (1 - 1 / index)
    found = dc.regret(dc.Multisecretary(stats.pareto(index), horizon, 1), dc.CE())
    assert found.mean == pytest.approx(best - earned, rel=2e-5)


@pytest.mark.parametrize(("policy", "budget"), [(dc.Optimal(), 20), (dc.RAMS(math.inf), 1)])
def test_phases_that_are_all_but_alike_give_the_regret_of_their_heavy_tail(policy, budget):
    law = stats.pareto(1.1)
    alike = dc.phases([law, stats.pareto(1.1, scale=1 + 1e-9)])
    steady, changing = (dc.regret(dc.Multisecretary(each, 2000, budget), policy) for each in (law, alike))
    assert changing.mean == pytest.approx(steady.mean, rel=3e-4)


def test_a_tail_that_is_too_coarse_for_the_horizon_is_refused():
    zipf = as_distribution(stats.zipf(2.1))
    for values in (zipf, dc.phases([zipf, dc.uniform()])):
        with pytest.raises(dc.InputError, match="too rare to tabulate"):
            dc.Multisecretary(values, 100_000, 1)
    assert dc.regret(dc.Multisecretary(zipf, 10_000, 10), dc.CE()).mean > 0


def test_the_exponential_has_its_order_statistics_and_its_optimal_value():
    problem = dc.Multisecretary(stats.expon(), 500, 50)
    hindsight = np.cumsum(1 / np.arange(500, 0, -1))[-50:].sum()
    value = np.zeros(51)
    for _ in range(500):
        value[1:] += np.exp(-np.diff(value))
    assert dc.optimal_value(problem) == pytest.approx(value[-1], rel=1e-6)
    assert dc.regret(problem, dc.Optimal()).mean == pytest.approx(hindsight - value[-1], rel=1e-4)


def test_flat_and_finite_laws_are_exact():
    steps = stats.rv_histogram(([1, 0, 3], [0.0, 1, 2, 4]), density=False)
    listed = stats.rv_discrete(values=([0.5, 2, 7], [0.2, 0.3, 0.5]))
    for law, same in [
        (stats.uniform(), dc.uniform()),
        (stats.Uniform(a=2, b=5), dc.uniform(2, 5)),
        (steps, dc.clustered([dc.Cluster(0, 1, 1), dc.Cluster(2, 4, 3)])),
        (steps(1, 2), dc.clustered([dc.Cluster(1, 3, 1), dc.Cluster(5, 9, 3)])),
        (listed, dc.discrete([0.5, 2, 7], [2, 3, 5])),
        (listed(loc=1), dc.discrete([1.5, 3, 8], [2, 3, 5])),
        (stats.binom(2, 0.5, 0.1), dc.discrete([0.1, 1.1, 2.1], [1, 2, 1])),
    ]:
        values = as_distribution(law)
        assert values.approximation is None
        assert values.table == pytest.approx(same.table, abs=1e-14)
        assert len(values.gaps) == len(same.gaps)
    assert np.array_equal(as_distribution(stats.uniform()).table, dc.uniform().table)


def test_a_law_on_the_circle_takes_one_turn():
    values = as_distribution(stats.vonmises(1, loc=4))
    assert (values.low, values.mean, values.high) == pytest.approx((4 - math.pi, 4, 4 + math.pi))


def test_a_gap_is_found_from_the_cdf_alone():
    law = stats.Mixture([stats.Uniform(a=0, b=1), stats.Uniform(a=2.3, b=3)], weights=[0.3, 0.7])
    if np.isnan(law.icdf(np.array([0.01, 0.99]))).any():
        pytest.skip("SciPy 1.15 cannot invert this mixture.")
    assert as_distribution(law).gaps == (pytest.approx((1, 2.3, 0.3), abs=1e-6),)


@pytest.mark.parametrize(
    "law", [stats.poisson(4), stats.geom(0.01), stats.dlaplace(0.5), stats.zipf(2.5), stats.geom(1e-5)]
)
def test_endless_discrete_laws_keep_their_tail_integral(law):
    values = as_distribution(law)
    k = np.arange(max(law.support()[0], -200), 300_000)
    masses = law.pmf(k)
    q = np.cumsum(masses)
    gains = law.mean() - np.cumsum(k * masses)
    seen = q < 1 - values.approximation.tail_mass
    assert np.abs(values.tail_integral(q) - gains)[seen].max() <= values.approximation.error + 1e-12
    assert len(values.table) < 2000


def test_regret_on_a_poisson_law():
    k = np.arange(60)
    found, listed = (
        dc.regret(dc.Multisecretary(values, 300, 30), dc.Optimal()).mean
        for values in (stats.poisson(4), dc.discrete(k, stats.poisson(4).pmf(k)))
    )
    assert found == pytest.approx(listed, rel=1e-8)


def test_mixtures_and_networks_take_laws():
    mixed = dc.mixture([stats.expon(), dc.bimodal(1)], [1, 3])
    x = np.linspace(0, 9, 500)
    assert mixed.cdf(x) == pytest.approx((stats.expon.cdf(x) + 3 * dc.bimodal(1).cdf(x)) / 4, abs=2e-5)
    assert len(mixed.table) < 2500
    assert not mixed.approximation.bounded
    network = dc.Network([stats.pareto(1.5), 0.5], [[1], [1]], [0.5, 0.5], [10], 100)
    assert network.rewards == pytest.approx([3, 0.5])
    assert network.tolerance < 1e-7
    assert dc.fluid_bound(network) == pytest.approx(50 * LAWS["pareto 1.5"][1](0.8), rel=1e-4)
    assert guarantee(network, dc.Optimal()).rate is None


@pytest.mark.parametrize(
    ("law", "growth"),
    [
        (stats.uniform(), "at most log T"),
        (stats.truncnorm(-1, 2), "at most log T"),
        (stats.beta(2, 3), "at most log T"),
        (stats.arcsine(), "at most log T"),
        (stats.binom(3, 0.5), "bounded"),
        (stats.expon(), "no rate"),
        (stats.poisson(3), "no rate"),
        (Valley(a=-1, b=2), "no rate"),
        (dc.mixture([stats.beta(2, 2), dc.uniform(2, 3)]), "no rate"),
    ],
)
def test_theory_speaks_of_the_law_and_not_of_its_table(law, growth):
    assert guarantee(dc.Multisecretary(law, 1000, 300), dc.Optimal()).growth == growth


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        (stats.cauchy(), "no finite mean"),
        (stats.pareto(1), "no finite mean"),
        (stats.levy_l(), "no finite mean"),
        (stats.zipf(2), "no finite mean"),
        (stats.norm, "not frozen"),
        (stats.lognorm, "not frozen"),
        (stats.Normal, "Call it"),
        (stats.multivariate_normal([0, 0]), "one number"),
        (stats.norm([0, 1]), "several laws"),
        (stats.norm(0, -1), "parameters"),
        (stats.poisson(math.nan), "parameters"),
        (stats.norm(0, 1e20), "larger unit"),
        (stats.norm(1, 1e-30), "too narrow"),
        ([1, 2], "must be a distribution"),
    ],
)
def test_unusable_laws_are_refused(law, cause):
    with pytest.raises(dc.InputError, match=cause):
        dc.Multisecretary(law, 10, 5)


@pytest.mark.parametrize("method", ["quantile", "cdf", "mass_below", "tail_integral", "threshold", "floored"])
def test_methods_refuse_what_is_no_number(method):
    for bad in ["0.5", None, 10**400, [0.5, 10**400], [[1], [1, 2]], 1j, math.nan, {}]:
        with pytest.raises(dc.InputError):
            getattr(dc.bimodal(), method)(bad)


def test_reprs_and_the_range_to_draw():
    assert repr(dc.bimodal(1)) == "<Distribution: values from 0 to 1, mean 0.5, 2 clusters, β = 1>"
    assert dc.bimodal(1).usual_range == (0, 1)
    values = as_distribution(stats.expon(scale=2))
    assert repr(values).startswith("<Distribution: expon(scale=2), mean 2, ")
    assert values.usual_range == pytest.approx((0, 2 * math.log(200)), rel=1e-3)


def test_importing_the_package_leaves_scipy_stats_alone():
    code = "import sys, drama_core; sys.exit('scipy.stats' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
