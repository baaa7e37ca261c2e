"""The solver for large fluid plans, against the general one and against duality."""

import numpy as np
import pytest

import drama_core as dc
from drama_core.problems.matching import borders
from drama_core.problems.matching.rules import PlanRule
from drama_core.problems.matching.transport import balance


def random_matching(seed, ties):
    rng = np.random.default_rng(seed)
    types, resources, horizon = rng.choice([1, 5, 60, 400]), rng.choice([1, 3, 9, 20]), rng.integers(1, 50)
    rewards = rng.uniform(-0.3, 1, (types, resources))
    chances = rng.dirichlet(np.full(types, 0.5))
    if ties:
        rewards = rewards.round(seed % 3)
        chances = np.append(1.0, rng.integers(0, 2, types - 1))
    stock = rng.multinomial(round(horizon * rng.choice([0.6, 1, 1, 1.5])), rng.dirichlet(np.ones(resources)))
    return dc.Matching(rewards, chances / chances.sum(), stock, horizon, must_serve=seed % 2 == 1)


@pytest.fixture(params=[12, borders.HEAP_SIZE])
def heaps(request, monkeypatch):
    """Small heaps overflow and run dry all the time."""
    monkeypatch.setattr(borders, "HEAP_SIZE", request.param)


@pytest.mark.parametrize("ties", [False, True])
def test_the_plan_stays_optimal_as_stock_falls_and_rises(heaps, ties):
    for seed in range(40):
        problem = random_matching(seed, ties)
        rng = np.random.default_rng(seed)
        plan, plain = problem.fluid.clone(), problem.fluid.clone()
        solver = borders.Borders(plan)
        for _ in range(12):
            stock = rng.integers(0, 3, len(problem.stock) + 1)
            scale = rng.choice([0.5, 1, 1, 2]) / max(stock[1:].sum(), 1)
            borders.rebalance(plan, stock, scale, solver.arrays)
            balance(plain, 0, stock, scale)
            flow, prices = plan.flow[0, :, :-1], plan.price[0]
            assert flow.min() >= 0 and prices.min() >= -1e-12
            assert np.allclose(flow.sum(axis=0), problem.probabilities, rtol=0, atol=1e-12)
            assert (flow.sum(axis=1) <= scale * stock + 1e-10)[1:].all()
            bound = problem.probabilities @ (problem.gains[:-1] - prices).max(axis=1) + scale * stock @ prices
            assert [plain.value(), bound] == pytest.approx([plan.value()] * 2, abs=1e-9)


@pytest.mark.parametrize("policy", [dc.CE(), dc.BayesSelector()])
def test_policies_decide_as_with_the_general_solver(heaps, policy, monkeypatch):
    for seed in range(30):
        problem = random_matching(seed, ties=False)
        if len(problem.rewards) < 60:
            continue  # one type often fills several warehouses in equal shares
        actions = []
        for large in (False, True):
            monkeypatch.setattr(PlanRule, "moves_borders", lambda _, large=large: large)
            actions.append(dc.simulate(problem, policy, seed).steps["action"].tolist())
        assert actions[0] == actions[1]


def test_only_a_large_plan_that_is_solved_again_has_its_own_solver():
    def chosen(types, resources, policy):
        problem = dc.Matching(np.ones((types, resources)), np.full(types, 1 / types), [9] * resources, 1000)
        return problem.rule(policy).moves_borders()

    assert chosen(30_000, 20, dc.CE())
    assert chosen(33_187, 5, dc.CE())
    assert not chosen(1000, 5, dc.CE())
    assert not chosen(30_000, 20, dc.Static())
    assert not chosen(3000, borders.MAX_NODES, dc.CE())
