"""An interval that cannot be trusted says so, and a policy's own coins differ from path to path."""

import random
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import drama_core as dc
from tests.policies.test_interface import Greedy

U = dc.uniform
RARELY_HUGE = dc.mixture([U(), dc.discrete([1e4])], weights=[9999, 1])


class Waits(Greedy):
    def act(self, state):
        return 0 if state.period <= 20 and state.allowed[0] else super().act(state)


def nearly_always_the_same(history, periods, rng):
    return [dc.Request([1 + 1e4 * (rng.random() < 1e-7)], [[1]]) for _ in range(periods)]


@pytest.mark.parametrize("sharp", [False, True])
@pytest.mark.parametrize(
    "problem",
    [
        dc.Multisecretary(RARELY_HUGE, 60, 40),
        dc.Multisecretary(
            dc.mixture([U(-1, 1), dc.discrete([-1e4, 1e4])], [9999, 1]), 60, 30, must_fill=True
        ),
        dc.Multisecretary(dc.phases([RARELY_HUGE, U()]), 60, 40),
        dc.Multisecretary(dc.spells([U(), U(0, 0.9)], [1e7, 1e4]), 60, 30),
        dc.Multisecretary(U(), {40: 0.998, 2000: 0.002}, 30),
        dc.Multisecretary(U(), {10: 0.002, 60: 0.998}, 30),
        dc.Network([RARELY_HUGE], [[1]], [1], [8], 30),
        dc.Matching([[1], [0.5], [1e4]], [0.5, 0.4999, 0.0001], [20], 40),
        dc.Allocation(nearly_always_the_same, [3], 25),
    ],
)
def test_what_few_paths_meet_gives_a_note(problem, sharp):
    found = dc.regret(problem, Waits(), paths=30, seed=1, sharp=sharp)
    assert "too narrow" in found.notes[0]
    assert (found - dc.Estimate(0.0)).notes == found.notes


@pytest.mark.parametrize("seed", range(3))
def test_a_rare_horizon_gives_a_note_in_every_table(seed):
    problem = dc.Multisecretary(U(), {40: 0.998, 2000: 0.002}, 100)
    assert "too narrow" in dc.compare(problem, [dc.CE()], paths=200, seed=seed)["note"][0]


def test_paths_that_are_all_alike_give_a_note_unless_nothing_is_left_to_chance():
    rarely_worthless = dc.Multisecretary(dc.discrete([0, 1], [1e-6, 1]), 20, 10)
    assert (
        "all 50 paths gave the same" in dc.regret(rarely_worthless, Greedy(), paths=50, sharp=False).notes[0]
    )
    for problem in [
        dc.Multisecretary(dc.discrete([1]), 20, 10),
        dc.Multisecretary(U(), 20, 0),
        dc.Matching([[1], [2]], [0.5, 0.5], [1], 2, arrivals=[0, 1]),
    ]:
        assert dc.regret(problem, Greedy(), paths=50, sharp=False).notes == ()


def test_ordinary_demand_gives_no_note():
    for values, horizon in [(U(), 60), (U(), {30: 1, 60: 1}), (dc.spells([U(), U(1, 2)], 8), 60)]:
        assert dc.regret(dc.Multisecretary(values, horizon, 20), Waits(), paths=60, sharp=True).notes == ()


class Tosses(dc.Policy):
    def __init__(self, generator, draw="random"):
        self.parts = {"coins": [SimpleNamespace(generator=generator)]}
        self.draw = draw

    def act(self, state):
        return state.allowed[1] and getattr(self.parts["coins"][0].generator, self.draw)() < 0.5


@pytest.mark.parametrize(
    "policy",
    [
        Tosses(np.random.default_rng(1)),
        Tosses(np.random.Generator(np.random.Philox(1))),
        Tosses(np.random.RandomState(1)),
        Tosses(random.Random(1)),
        Tosses(stats.uniform(), "rvs"),
    ],
)
def test_a_policys_own_generator_tosses_other_coins_on_each_path(policy):
    problem = dc.Multisecretary(U(), 20, 10)
    first, again, other = (dc.simulate(problem, policy, path=path).steps["action"] for path in (0, 0, 1))
    assert first.equals(again) and not first.equals(other)


def test_the_regret_of_a_fair_coin():
    hindsight = sum(range(11, 21)) / 21
    earned = 0.5 * stats.binom(20, 0.5).expect(lambda heads: np.minimum(heads, 10))
    found = dc.regret(dc.Multisecretary(U(), 20, 10), Tosses(np.random.default_rng(1)), paths=600, sharp=True)
    assert found.mean == pytest.approx(hindsight - earned, abs=4 * found.stderr)
    assert found.stderr < 0.05


def test_giving_the_paths_keeps_variance_reduction_and_so_the_interval_holds():
    problem = dc.Multisecretary(dc.discrete([1, 2, 1000], [0.5, 0.499, 0.001]), 200, 100)
    truth = dc.regret(problem, dc.CE()).mean
    found = [dc.regret(problem, dc.CE(), paths=200, seed=seed) for seed in range(100)]
    assert sum(abs(each.mean - truth) <= each.margin for each in found) >= 90
    assert dc.compare(problem, [dc.CE()], paths=200)["regret"].item() == found[0].mean
    assert dc.scaling(lambda _: problem, [dc.CE()], [200], paths=200)["regret"].item() == found[0].mean
    plain = dc.regret(problem, dc.CE(), paths=200, sharp=False)
    assert plain.mean == pytest.approx(dc.outcomes(problem, dc.CE(), 200).regret.mean())
