import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments import sweeps
from drama_core.experiments.scenarios.presets import CALIFORNIA_UTAH, DESIGNS, PLAIN
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain import lesson
from drama_core.explain.lesson_steps import STEPS
from drama_core.explain.sentences import growth
from drama_core.explain.sentences import values as captions
from drama_core.theory.guarantees import guarantee
from drama_core.theory.rates import BOUNDED, LOG, LOG_SQUARED, ROOT, Bound, Guarantee
from tests.generators import random_values

POLICIES = [dc.Static(), dc.CE(), dc.CwG(), dc.RAMS(math.inf), dc.Optimal()]
HORIZONS = np.array([250.0, 1000.0, 4000.0])
BELOW_ZERO = dc.clustered([dc.Cluster(-3, -2), dc.Cluster(-1, 1)])


def proved(values, policy, horizon=5000, share=0.5, must_fill=False):
    return guarantee(dc.Multisecretary(values, horizon, round(share * horizon), must_fill), policy)


def follows(claim, values, policy, share, must_fill=False):
    """Regret is about a + c * shape. Its gains from one horizon to the next give c, free of a."""
    horizons = HORIZONS if claim.hidden_until < HORIZONS[0] else np.array([1000.0, 2000.0, 4000.0])
    if claim.bound == Bound.LOWER:  # a narrow gap takes long to outweigh the rest
        horizons = 4 * horizons
    problems = [dc.Multisecretary(values, int(t), round(share * t), must_fill) for t in horizons]
    regrets = np.array([dc.regret(problem, policy).mean for problem in problems])
    if claim.rate == BOUNDED:
        early, late = np.diff(regrets)
        return late <= max(0.8 * early, 0.02 * regrets[-1]) + 1e-6
    shape = claim.rate.shape(horizons)
    early, late = np.diff(regrets) / np.diff(shape)
    # Where a falls with T, as the static tail's cost does, the plain ratio is the fairer check.
    no_faster = late <= 1.25 * max(early, 0) + 1e-6 or regrets[-1] / shape[-1] <= 1.02 * regrets[0] / shape[0]
    no_slower = late >= 0.85 * early > 0
    return (no_faster or claim.bound == Bound.LOWER) and (no_slower or claim.bound == Bound.UPPER)


def check_against_exact_growth(values, share, must_fill=False):
    for policy in POLICIES:
        claim = proved(values, policy, int(HORIZONS[-1]), share, must_fill)
        if len(claim.visible(HORIZONS)):
            assert follows(claim, values, policy, share, must_fill), (policy, claim)
        else:
            assert claim.note


@pytest.mark.parametrize(
    ("values", "policy", "wrong"),
    [
        (dc.empirical(range(1, 15)), dc.CE(), Guarantee(LOG)),
        (dc.bimodal(), dc.CE(), Guarantee(LOG_SQUARED)),
        (dc.uniform(), dc.Optimal(), Guarantee(BOUNDED)),
        (dc.discrete([1, 2, 3]), dc.CE(), Guarantee(ROOT, bound=Bound.LOWER)),
        (dc.bimodal(1), dc.Optimal(), Guarantee(ROOT, bound=Bound.LOWER)),
    ],
)
def test_the_check_catches_a_wrong_rate(values, policy, wrong):
    assert not follows(wrong, values, policy, 0.5)


@pytest.mark.parametrize("name", DESIGNS)
def test_rates_hold_on_every_preset(name):
    check_against_exact_growth(DESIGNS[name].distribution(), 0.5)


def test_rates_hold_on_data():
    check_against_exact_growth(dc.empirical(range(1, 15)), 0.5)
    check_against_exact_growth(CALIFORNIA_UTAH.distribution(), 0.5, must_fill=True)


@pytest.mark.parametrize("seed", range(16))
def test_rates_hold_on_random_designs(seed):
    values = random_values(seed)
    at_gap = [1 - gap.quantile for gap in values.widest_gaps(1)]
    check_against_exact_growth(values, at_gap[0] if at_gap and seed % 4 else 0.5, must_fill=seed % 3 == 0)


@pytest.mark.parametrize(
    ("values", "policy", "expected"),
    [
        (dc.bimodal(), dc.CE(), "at least √T"),
        (dc.bimodal(), dc.CwG(), "at most log² T"),
        (dc.bimodal(), dc.CwG(static_tail=False), "no rate"),
        (dc.bimodal(), dc.CwG(static_tail=1), "no rate"),
        (dc.bimodal(), dc.RAMS(), "no rate"),
        (dc.bimodal(), dc.RAMS(math.inf), "at most log² T"),
        (dc.bimodal(1), dc.CwG(), "at most T^0.25 log^0.75 T"),
        (dc.bimodal(1, 0), dc.CE(), "at most T^0.25"),
        (dc.bimodal(spacing=0.005), dc.CwG(), "at most log² T"),
        (dc.uniform(), dc.CE(), "at most log T"),
        (dc.uniform(), dc.CwG(0.5, False), "at most log T"),
        (dc.uniform(), dc.Static(), "like √T"),
        (dc.discrete([1, 2]), dc.Optimal(), "bounded"),
        (dc.discrete([1, 2, 3]), dc.CE(), "at most √(T log T)"),
        (dc.discrete([1]), dc.CE(), "no rate"),
        (dc.empirical(range(1, 15)), dc.CE(), "at least √T"),
        (dc.empirical(range(1, 15)), dc.CwG(), "at least √T"),
        (dc.bimodal(1, spacing=1 / 24), dc.Optimal(), "bounded"),
        (dc.bimodal(1, spacing=1 / 24), dc.CwG(), "at most √(T log T)"),
    ],
)
def test_stated_rates(values, policy, expected):
    assert proved(values, policy).growth == expected


def test_a_budget_that_never_binds_has_no_rate():
    assert dc.regret(dc.Multisecretary(BELOW_ZERO, 1000, 500), dc.CE()).mean < 1e-9
    assert all("falls to 0" in proved(BELOW_ZERO, policy).note for policy in POLICIES)
    assert "CE" not in captions.difficulty(BELOW_ZERO)
    assert proved(BELOW_ZERO, dc.CE(), must_fill=True).growth == "at least √T"


def test_futures_must_outgrow_the_square_of_the_periods_left():
    assert "over 25,000,000 at T = 5,000" in proved(dc.uniform(), dc.RAMS(1000)).note
    assert proved(dc.uniform(), dc.RAMS(lambda left: left**2), 50).rate is None
    assert proved(dc.uniform(), dc.RAMS(lambda left: left**3), 50).growth == "at most log T"


def test_a_subclass_has_no_guarantee():
    class Mine(dc.CE):
        pass

    assert proved(dc.uniform(), Mine()).rate is None


def cwg_row(source):
    scenario = PLAIN.but(source=source, policies=("CwG",), longest=5000)
    points = [point for point in sweeps.over_horizons(scenario) if point.policy == "CwG"]
    return growth.scaling_table(scenario, tidy_table(points, run_all(points))).iloc[0]


def test_the_exponent_includes_the_logarithm():
    assert cwg_row(DESIGNS["A gap with thin edges (β = 1)"])["Theory's power"] == "0.35"


def test_a_tail_over_the_whole_horizon_is_named():
    source = DESIGNS["12 types as 12 clusters"]
    assert "static tail covers every request" in proved(source.distribution(), dc.CwG()).note
    assert cwg_row(source)["Proved growth"] == "no theorem applies"


def test_the_lesson_asks_the_theory():
    step = STEPS[3]
    assert r"at most like $\log T$" in lesson.proved_sentence(step, step.scenario(0.0))
    assert r"at least like $\sqrt{T}$" in lesson.proved_sentence(step, step.scenario(0.3))


def test_the_read_out_does_not_guess_beta():
    values = CALIFORNIA_UTAH.distribution()
    assert captions.read_out(values)[0][1] == "cannot tell"
    assert "^" not in captions.difficulty(values, must_fill=True)
