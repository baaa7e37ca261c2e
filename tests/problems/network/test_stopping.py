import numpy as np
import pytest

import drama_core as dc
from drama_core._utils.progress import watching
from drama_core.experiments.cost import run_cost
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.products import Products
from drama_core.problems.network import packing
from drama_core.problems.network.airline import hub_and_spoke
from drama_core.problems.network.hardness import integer_seconds


class Stop(BaseException):
    """As Streamlit's is."""


def knapsacks(products=100, resources=20):
    rng = np.random.default_rng(0)
    uses = rng.integers(1, 100, (products, resources))
    rewards = uses.sum(axis=1) * rng.uniform(0.8, 1.2, products)
    return dc.Network(rewards, uses, np.full(products, 1 / products), np.round(100 * uses.mean(axis=0)), 200)


def stopping_after(ticks):
    left = iter(range(ticks))

    def watcher(idle):
        if next(left, None) is None:
            raise Stop

    return watching(watcher)


def test_an_integer_solve_can_be_stopped():
    network = knapsacks()
    with pytest.raises(Stop), stopping_after(3):
        network.hindsight(network.arrivals(0))


def test_an_integer_solve_that_runs_out_of_time_gives_no_answer(monkeypatch):
    monkeypatch.setattr(packing, "INTEGER_SECONDS", 0.05)
    network = knapsacks()
    with pytest.raises(dc.InputError, match="not proved"):
        network.hindsight(network.arrivals(0))


def test_a_large_linear_program_can_be_stopped_and_solved_again():
    rng = np.random.default_rng(0)
    rewards, usage, capacity = rng.random((1, 500)), rng.random((1, 500, 20)), np.full(20, 50.0)
    program = packing.Packing(rewards, usage)
    with pytest.raises(Stop), stopping_after(0):
        program.total(capacity)
    assert program.total(capacity) == pytest.approx(packing.Packing(rewards, usage).total(capacity))


def test_the_estimate_knows_which_integer_programs_are_hard():
    hard = Products.of(knapsacks())
    assert run_cost(presets.network_scenario("Hard", hard), "CE").seconds > packing.INTEGER_SECONDS
    assert integer_seconds(hard.problem(200, 5.0)) == 0  # nothing is scarce
    assert integer_seconds(hub_and_spoke(6)) == 0
    assert 0 < integer_seconds(knapsacks(10, 2)) < 1
