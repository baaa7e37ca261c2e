"""The order in which things are listed changes no result, and what is too large is refused at once."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import pandas as pd
import psutil
import pytest

import drama_core as dc
from drama_core.experiments.exact import exact_estimates, regret_at_every_budget
from drama_core.experiments.plan import Plan, shared_passes
from drama_core.experiments.scaling import fit_exponent, growth_factors
from tests.generators import random_values

M = dc.Multisecretary
POLICIES = {
    "Static": dc.Static(),
    "CE": dc.CE(),
    "CwG": dc.CwG(0.7, 9),
    "Bayes": dc.BayesSelector(),
    "RAMS ∞": dc.RAMS(math.inf),
    "RAMS": dc.RAMS(3),
    "Mirror": dc.MirrorDescent(),
    "Optimal": dc.Optimal(),
}
SMALL = M(dc.bimodal(), 100, 50)
PHASES = dc.phases([dc.bimodal(), dc.uniform()])


def shuffled(items, rng):
    items = list(items)
    return [items[at] for at in rng.permutation(len(items))]


@pytest.mark.parametrize("seed", range(8))
def test_the_order_of_policies_and_horizons_changes_no_cell(seed):
    rng = np.random.default_rng(seed)
    values = dc.discrete([1, 2, 3]) if seed == 7 else random_values(seed)
    share = [0.0, 1.0][seed] if seed < 2 else rng.uniform(0.1, 0.9)  # at first, every policy ties

    def make(horizon):
        return M(values, horizon, round(share * horizon))

    def table(policies, horizons):
        found = dc.scaling(make, policies, horizons, paths=6, seed=seed, exact=seed % 2 == 1)
        return found.set_index(["horizon", "policy"]).sort_index()

    horizons = [3, 20, 45]
    expected = table(POLICIES, horizons)
    others = dict(shuffled(POLICIES.items(), rng))
    pd.testing.assert_frame_equal(table(others, shuffled(horizons * 2, rng)), expected, check_exact=True)
    alone = dc.compare(make(20), others, paths=6, seed=seed, exact=seed % 2 == 1).set_index("policy")
    assert alone["regret"].to_dict() == pytest.approx(expected.loc[20, "regret"].to_dict(), abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_stocks_changes_no_regret(seed):
    rng, values = np.random.default_rng(seed), random_values(seed)
    budgets = rng.permutation(301)[:6]
    problems = [M(values, 300, budget) for budget in budgets]
    for policy in (dc.CE(), dc.CwG(0.7, 9), dc.RAMS(math.inf), dc.Optimal()):
        expected = regret_at_every_budget(problems[0], policy)[budgets]
        assert dc.regret_map(problems[0], policy).regret(300, budgets) == pytest.approx(expected, abs=1e-8)
        for group in shared_passes([Plan(each, policy, sampled=False, plain=False) for each in problems]):
            found = [each.mean for each in exact_estimates([problems[at] for at in group], policy)]
            assert found == pytest.approx(expected[group], abs=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_a_networks_products_and_resources_changes_no_exact_result(seed):
    rng = np.random.default_rng(seed)
    rewards, chances = rng.integers(1, 6, 5), rng.dirichlet(np.ones(6))[:5]
    usage, capacity = rng.integers(0, 3, (5, 3)) + np.eye(5, 3, dtype=int), rng.integers(2, 7, 3)

    def results(products, resources):
        network = dc.Network(
            rewards[products], usage[products][:, resources], chances[products], capacity[resources], 12
        )
        arrivals = np.argsort(products)[np.arange(12) % 5]
        best = dc.simulate(network, dc.Optimal(), arrivals=arrivals)
        return dc.fluid_bound(network), dc.optimal_value(network), best.hindsight

    expected = results(np.arange(5), np.arange(3))
    assert results(rng.permutation(5), rng.permutation(3)) == pytest.approx(expected, rel=1e-6)


def test_a_sampled_curve_is_not_exact_because_its_paths_agree():
    table = dc.scaling(lambda T: M(dc.uniform(), T, T // 2), [dc.Optimal()], [10, 40], paths=3)
    assert not table["margin"].any()
    assert not growth_factors(table)["Optimal"].is_exact
    assert fit_exponent(table.assign(method=["monte-carlo", "exact"])).method == "monte-carlo"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: dc.regret_map(M(dc.bimodal(), 200_000, 100_000), dc.CE()).grid(200_000, 200_000), "states"),
        (lambda: dc.regret(SMALL, dc.CE(), paths=10**12), "number of paths"),
        (lambda: dc.outcomes(SMALL, dc.CE(), 10**12), "number of paths"),
        (lambda: dc.halfway_bound(SMALL, 10**12), "number of paths"),
        (lambda: dc.profile(SMALL, dc.RAMS(), range(1, 100), 10**8), "memory"),
        (lambda: dc.scaling(lambda _: SMALL, [dc.CE()], itertools.count(1)), "number of horizons"),
        (lambda: dc.simulate(M(dc.bimodal(), 10**8, 10**7), dc.CE()), "memory"),
        (lambda: dc.regret(M(dc.bimodal(), 10**8, 10**7), dc.RAMS()), "memory"),
        (lambda: dc.optimal_value(M(PHASES, 10**6, 500_000)), "memory"),
        (lambda: dc.regret(M(PHASES, 200_000, 100_000), dc.RAMS(math.inf)), "memory"),
    ],
)
def test_an_oversized_request_is_refused(call, cause, monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=4e9))
    with pytest.raises(dc.InputError, match=cause):
        call()


def test_needless_stock_and_threads_cost_nothing():
    assert dc.regret(M(PHASES, 100, 10**15), dc.Static()).mean == 0
    assert dc.regret(SMALL, dc.CE(), 300, threads=10**6).mean == dc.regret(SMALL, dc.CE(), 300).mean
