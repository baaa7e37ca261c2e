"""Requests that add to the stock, and what a policy is shown of the past."""

import itertools

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets


def trades(history, periods, rng):
    return [dc.Request(rng.uniform(-0.4, 1, 2), rng.integers(-2, 4, (2, 2))) for _ in range(periods)]


def best_by_brute_force(requests, stock):
    menus = [[(0, np.zeros(2)), *zip(each.rewards, each.consumption, strict=True)] for each in requests]
    plans = itertools.product(*menus)
    feasible = (plan for plan in plans if (np.cumsum([use for _, use in plan], axis=0) <= stock).all())
    return max(sum(reward for reward, _ in plan) for plan in feasible)


@pytest.mark.parametrize("policy", [dc.RAMS(2), dc.MirrorDescent()])
@pytest.mark.parametrize("seed", range(5))
def test_stock_is_never_used_before_it_comes(policy, seed):
    run = dc.simulate(dc.Allocation(trades, [1, 2], 6), policy, seed)
    requests, actions = run.steps["request"], run.steps["action"]
    used = [each.consumption[action - 1] for each, action in zip(requests, actions, strict=True) if action]
    assert (np.cumsum([np.zeros(2), *used], axis=0) <= [1, 2]).all()
    assert run.hindsight == pytest.approx(best_by_brute_force(requests, [1, 2]))
    assert run.steps["compensation"].sum() == pytest.approx(run.regret, abs=1e-9)


def test_rams_pays_for_stock_that_it_can_sell_later_but_not_earlier():
    buy, sell = dc.Request([-1], [[-1]]), dc.Request([5], [[1]])
    for path, reward in (([buy, sell], 4), ([sell, buy], 0)):
        problem = dc.Allocation(lambda history, periods, rng, path=path: path[len(history) :], [0], 2)
        run = dc.simulate(problem, dc.RAMS(1))
        assert (run.reward, run.hindsight) == (reward, reward)


@pytest.mark.parametrize(
    "problem",
    [
        presets.network_scenario("Two resources, rewards with a gap").but(horizon=12).problem(),
        dc.Multisecretary(dc.uniform(), 12, 4),
        dc.Matching([[1.0, 0.8], [0.3, 0.1]], [0.4, 0.6], stock=[4, 4], horizon=12),
        dc.Allocation(trades, [1, 2], 12),
    ],
)
def test_the_history_has_the_rewards_so_far_and_no_later_one(problem):
    seen = []

    class Watcher(dc.Policy):
        def act(self, state):
            past = state.history.rewards
            assert past.tolist() == seen and len(state.history) == len(seen)
            assert not past.base[len(seen) :].any()
            seen.append(state.rewards.tolist())
            return int(state.allowed.argmax())

    dc.simulate(problem, Watcher())
    assert len(seen) == 12


def test_a_statistic_of_the_history_is_a_plain_number():
    kinds = set()

    class Averager(dc.Policy):
        def act(self, state):
            kinds.update([type(state.history.sum()), type(state.history + 1)])
            return 0

    dc.simulate(dc.Multisecretary(dc.uniform(), 3, 1), Averager())
    assert kinds == {np.float64, np.ndarray}
