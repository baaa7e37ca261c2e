"""The compiled simplex method and the search among near plans, against HiGHS."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linprog, milp

import drama_core as dc
from drama_core.experiments.scenarios.presets import NETWORKS
from drama_core.plots.network.resources import stock_after
from drama_core.problems.network import futures, near_plans, packing
from drama_core.problems.network.airline import hub_and_spoke
from drama_core.problems.network.simplex import Simplex

GAPPED = NETWORKS["Two resources, rewards with a gap"].problem(25, 1.0)
VARIED = NETWORKS["Two resources, varied consumption"].problem(25, 1.0)


def random_programs(rng, programs, whole):
    columns, resources = rng.integers(1, 40), rng.integers(1, 9)
    usage = rng.random((programs, columns, resources)) * (rng.random((programs, columns, resources)) < 0.6)
    rewards = rng.uniform(-0.2, 1, (programs, columns))
    return (rewards.round(1), np.ceil(2 * usage)) if whole else (rewards, usage)


@pytest.mark.parametrize("seed", range(24))
def test_the_simplex_method_finds_the_value_of_a_plain_solve(seed):
    rng = np.random.default_rng(seed)
    rewards, usage = random_programs(rng, programs=3 if seed % 2 else 1, whole=seed % 3 == 0)
    money, units = 10.0 ** rng.integers(-6, 7), 10.0 ** rng.integers(-6, 7, usage.shape[2])
    simplex = Simplex(rewards * money, usage * units)
    for _ in range(2):  # the second starts where the first ended
        demand = rng.integers(0, 4, (3, usage.shape[1]))
        capacities = rng.integers(0, 12, (2, usage.shape[2]))
        found = simplex.values(demand, capacities * units)
        for (row, case), value in np.ndenumerate(found):
            program = row % len(rewards)
            bounds = [(0, most) for most in demand[row]]
            plain = linprog(-rewards[program], usage[program].T, capacities[case], bounds=bounds)
            assert value / money == pytest.approx(-plain.fun, abs=1e-9)


def test_a_spoilt_basis_is_noticed_and_replaced():
    rng = np.random.default_rng(0)
    simplex = Simplex(rng.random((1, 30)), rng.random((1, 30, 4)))
    demand, capacities = np.ones((2, 30)), np.full((1, 4), 5.0)
    right = simplex.values(demand, capacities)
    for array in (simplex.bases.inverse, simplex.bases.reduced):
        array += 1e-3 * rng.random(array.shape)
        assert simplex.values(demand, capacities) == pytest.approx(right, abs=1e-10)


@pytest.mark.parametrize("kept", [False, True])
@pytest.mark.parametrize("problem", [GAPPED, VARIED, NETWORKS["A hub and three spokes"].problem(25, 1.0)])
def test_rams_decides_as_it_does_when_every_solve_falls_back_to_highs(problem, kept, monkeypatch):
    fast = dc.simulate(problem, dc.RAMS(4, kept=kept), 1).steps
    monkeypatch.setattr(Simplex, "values", lambda *_: None)
    plain = dc.simulate(problem, dc.RAMS(4, kept=kept), 1).steps
    assert fast["action"].tolist() == plain["action"].tolist()
    assert fast["threshold"].to_numpy() == pytest.approx(plain["threshold"], abs=1e-8, nan_ok=True)


def test_an_airline_never_needs_the_fallback(monkeypatch):
    monkeypatch.delattr(futures, "Packing")
    assert dc.simulate(hub_and_spoke(6), dc.RAMS(3), 0).reward > 0


@pytest.mark.parametrize("problem", [GAPPED, VARIED])
def test_requests_drawn_together_are_those_drawn_one_row_at_a_time(problem):
    keys = np.array([5, 6, 7])
    types = problem.draw_types(keys, 3)
    together = problem.many_requests(types, keys)
    for row, key in enumerate(keys.tolist()):
        for many, one in zip(together, problem.requests(types[row], key), strict=True):
            assert np.array_equal(many[row], one)


@pytest.mark.parametrize("seed", range(16))
def test_the_best_near_plan_is_the_integer_optimum(seed):
    rng = np.random.default_rng(seed)
    (rewards,), (usage,) = random_programs(rng, programs=1, whole=seed % 3 == 0)
    rewards, usage = rewards[:24], usage[:24, :3]
    capacity = usage.sum(axis=0) * rng.uniform(0, 0.7, usage.shape[1])
    prices = -linprog(-rewards, usage.T, capacity, bounds=(0, 1)).ineqlin.marginals
    plain = milp(
        -rewards,
        integrality=1,
        bounds=(0, 1),
        constraints=LinearConstraint(usage.T, ub=capacity),
        options={"mip_rel_gap": 0},
    )
    plan = near_plans.best_near(rewards, usage, capacity, prices)
    assert (plan @ usage <= capacity + 1e-9).all()
    assert plan @ rewards == pytest.approx(-plain.fun, abs=1e-7)


def test_too_many_near_plans_are_left_to_branching(monkeypatch):
    requests = VARIED.arrivals(2)
    near = VARIED.hindsight(requests).best
    branch, branched = packing.Packing._branch_and_bound, []
    monkeypatch.setattr(packing.Packing, "_branch_and_bound", lambda *a: branched.append(1) or branch(*a))
    monkeypatch.setattr(near_plans, "MAX_NUMBERS", 6)
    assert VARIED.hindsight(requests).best == pytest.approx(near)
    assert branched


def test_a_run_records_what_its_last_request_used():
    roomy = NETWORKS["Two resources, varied consumption"].problem(10, 5.0)
    run = dc.simulate(roomy, dc.RAMS(2), 0)
    assert run.steps["action"].all()
    left = roomy.capacity - roomy.arrivals(0).usage.sum(axis=0)
    assert run.final_capacity == pytest.approx(left)
    assert stock_after(roomy, run)[-1] == pytest.approx(left)
