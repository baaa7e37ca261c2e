from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

import drama_core as dc
from drama_core._utils.cache import ResultCache
from drama_core._utils.progress import watching
from drama_core.problems.network import relaxation
from drama_core.problems.network.airline import hub_and_spoke
from drama_core.problems.network.one_resource import fill_acceptance, fill_values
from drama_core.problems.network.relaxation import Relaxation
from tests.problems.network.test_network import GAPPED, TRIANGLE, VARIED


def awkward(seed, resources):
    """With products that use nothing, several units or more than there is, and with negative rewards."""
    rng = np.random.default_rng(seed)
    horizon = int(rng.integers(1, 25))
    chances = rng.dirichlet(np.ones(8), horizon)[:, :-1] * (rng.random((horizon, 7)) < 0.8)
    usage = rng.integers(0, 4, (7, resources)) * rng.integers(1, 3, resources)
    usage[0] = 0
    usage[1, 0] = 99
    capacity = rng.integers(0, 14, resources) + rng.choice([0, 0.5])
    return dc.Network(rng.uniform(-0.3, 1, 7), usage, chances if seed % 2 else chances[0], capacity, horizon)


@pytest.mark.parametrize("seed", range(8))
def test_the_kernels_match_a_literal_dynamic_program(seed):
    rng = np.random.default_rng(seed)
    horizon, units = 9, int(rng.integers(3, 9))
    pay, uses = rng.uniform(-0.2, 1, (horizon, 4)), rng.integers(1, 4, 4)
    chances = rng.dirichlet(np.ones(5), horizon)[:, :-1] * (rng.random((horizon, 4)) < 0.8)

    def takes(t, left, j):
        return left >= uses[j] and pay[t, j] + value(t + 1, left - uses[j]) >= value(t + 1, left)

    @cache
    def value(t, left):
        if t == horizon:
            return 0.0
        taken = [j for j in range(4) if takes(t, left, j)]
        earned = sum(chances[t, j] * (pay[t, j] + value(t + 1, left - uses[j])) for j in taken)
        return earned + (1 - chances[t, taken].sum()) * value(t + 1, left)

    expected, held = np.zeros((horizon, 4)), np.eye(units + 1)[units]
    for t in range(horizon):
        after = held.copy()
        for left, j in np.ndindex(units + 1, 4):
            if takes(t, left, j):
                expected[t, j] += held[left]
                after[left] -= chances[t, j] * held[left]
                after[left - uses[j]] += chances[t, j] * held[left]
        held = after

    values, acceptance = np.empty((horizon + 1, units + 1)), np.empty((horizon, 4))
    fill_values(pay, chances, uses, values)
    fill_acceptance(pay, chances, uses, values, np.empty((2, units + 1)), acceptance)
    assert values.ravel() == pytest.approx([value(*cell) for cell in np.ndindex(values.shape)])
    assert acceptance == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_on_one_resource_it_is_optimal(seed):
    problem = awkward(seed, 1)
    assert Relaxation(problem).bound == pytest.approx(dc.optimal_value(problem))
    ours, best = (dc.simulate(problem, policy, seed).steps for policy in (dc.Lagrangian(), dc.Optimal()))
    assert ours["action"].tolist() == best["action"].tolist()
    assert ours["threshold"].tolist() == pytest.approx(best["threshold"].tolist(), nan_ok=True)


@pytest.mark.parametrize("problem", [TRIANGLE, *(awkward(seed, 2 + seed % 3) for seed in range(24))])
def test_the_bound_lies_between_optimal_and_the_fluid_bound(problem):
    assert dc.optimal_value(problem) - 1e-9 <= Relaxation(problem).bound <= dc.fluid_bound(problem) + 1e-9
    run = dc.simulate(problem, dc.Lagrangian())
    assert run.steps["reward"].min() >= 0
    assert run.regret >= -1e-9


def test_the_steps_close_most_of_the_gap_to_optimal():
    problem = hub_and_spoke(2, horizon=30)
    best = dc.optimal_value(problem)
    assert Relaxation(problem).bound - best < 0.3 * (dc.fluid_bound(problem) - best)


def test_it_loses_far_less_than_fluid_prices():
    problem = hub_and_spoke(2, horizon=30)
    policies = dc.Optimal(), dc.Lagrangian(), dc.BidPrice()
    best, ours, fluid = (dc.regret(problem, policy, paths=40, sharp=True).mean for policy in policies)
    assert ours - best < (fluid - best) / 3


def test_units_and_ample_resources_change_nothing():
    plain = hub_and_spoke(2, horizon=30)
    usage = np.column_stack([plain.consumption * 1e6, np.ones(len(plain.rewards))])
    scaled = dc.Network(plain.rewards * 1e-6, usage, plain.probabilities, [*plain.capacity * 1e6, 1e12], 30)
    assert Relaxation(scaled).bound * 1e6 == pytest.approx(Relaxation(plain).bound, rel=1e-3)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (GAPPED, "fixed rewards"),
        (VARIED, "fixed rewards"),
        (dc.Network([1], [[0.5]], [1], [2], 9), "whole"),
        (dc.Multisecretary(dc.uniform(), 10, 5), "needs a network"),
        (hub_and_spoke(3, horizon=100_000), "too many"),
        (dc.Network([1, 1], [[1], [1e30]], [0.5, 0.5], [2e30], 9), "too many"),
    ],
)
def test_refusals(problem, reason):
    with pytest.raises(dc.InputError, match=reason):
        dc.simulate(problem, dc.Lagrangian())


def test_equal_problems_share_one_search_across_threads(monkeypatch):
    searches, search = [], Relaxation._search
    monkeypatch.setattr(relaxation, "_SPLITS", ResultCache(1))
    monkeypatch.setattr(Relaxation, "_search", lambda self: searches.append(1) or search(self))
    with ThreadPoolExecutor(4) as pool:
        bounds = set(pool.map(lambda _: Relaxation(hub_and_spoke(2, 40)).bound, range(4)))
    dc.regret(hub_and_spoke(2, 40), dc.Lagrangian(), paths=4, threads=2)
    assert len(searches) == len(bounds) == 1
    assert Relaxation(hub_and_spoke(2, 40, load=2)).bound not in bounds


def test_a_stopped_search_leaves_nothing_behind(monkeypatch):
    problem, ticks = hub_and_spoke(2, 40), iter(range(51))
    bound = Relaxation(problem).bound
    monkeypatch.setattr(relaxation, "_SPLITS", ResultCache(1))
    with pytest.raises(ZeroDivisionError), watching(lambda idle: 1 / (50 - next(ticks))):
        Relaxation(problem)
    assert Relaxation(problem).bound == bound
