"""Tiny jobs that between them call every kernel, with every kind of argument that it gets."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from drama_core._utils.errors import InputError
from drama_core.experiments.backtest.run import carry_out
from drama_core.experiments.backtest.settings import Settings
from drama_core.experiments.backtest.trial import Trial
from drama_core.experiments.decision_costs import Situation, choice_in, drawn_grid
from drama_core.experiments.estimate import regret, simulate
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.what_if import DIALS, WhatIf
from drama_core.experiments.tasks import Point, run_all
from drama_core.explain import decision
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.policies.cwg import CwG
from drama_core.policies.rams import RAMS
from drama_core.problems.matching.borders import Borders
from drama_core.problems.matching.loops import RESOLVE, Path
from drama_core.problems.matching.problem import Matching
from drama_core.problems.multisecretary.compensation import regret_map
from drama_core.problems.multisecretary.halfway import halfway_bound
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.policy import Keys


def run_warm_up_jobs() -> None:
    for scenario in _scenarios():
        for name in scenario.offered:
            _try(scenario, name)
    for job in (_decision, _why, _borders, _backtest, _weighted_futures, _strided_paths):
        job()


def _scenarios() -> list[Scenario]:
    return [
        presets.DEFAULT,
        presets.DEFAULT.but(source=presets.DESIGNS["Three types"]),
        *(
            presets.DEFAULT.but(what_if=WhatIf.usual(kind), policies=presets.WHAT_IF_POLICIES)
            for kind in DIALS
        ),
        presets.shipping_scenario("The paper's unit square"),
        *map(presets.network_scenario, presets.NETWORKS),
    ]


def _try(scenario: Scenario, name: str) -> None:
    small = scenario.but(horizon=12, paths=2, futures=2, policies=(name,))
    with suppress(InputError):  # the policy does not apply
        for each in (small, small.but(kept_futures=not small.kept_futures)):
            simulate(each.problem(), each.policy(name), each.seed)
            run_all([Point(each, name), Point(each, name, sampled=True)])


def _backtest() -> None:
    places = pd.DataFrame({"lat": [40.0, 41.0], "lon": [-100.0, -90.0], "weight": 1.0})
    days = pd.date_range("2025-01-01", periods=12)
    orders = pd.DataFrame({"date": days, "location": np.arange(12) % 2, "quantity": 1.0})
    sites = Warehouse("West", 40, -101), Warehouse("East", 40, -89)
    carry_out(Trial.of(Demand(places, orders=orders), Settings(sites, 2, split="suggested", futures=2)))


def _borders() -> None:
    """Only a large problem would use this solver of its own accord."""
    problem = Matching([[1.0, 0.5]], [1.0], [1, 1], 2)
    path = Path.start(problem, np.zeros(2, dtype=np.int64))
    Borders(problem.fluid.clone()).decide(path, RESOLVE, Keys.of(0, 0).coins, 0, 2)


def _weighted_futures() -> None:
    simulate(
        Multisecretary(presets.DEFAULT.problem_as(Multisecretary).values, {2: 1, 4: 1}, 1),
        RAMS(2, weighted=True),
    )


def _strided_paths() -> None:
    """A static tail cuts each path short, so the periods before it are a strided array."""
    regret(presets.DEFAULT.problem(), CwG(), paths=2, sharp=True)


def _decision() -> None:
    small = presets.DEFAULT.but(horizon=12)
    problem = small.problem_as(Multisecretary)
    runs: dict[str, Any] = {"RAMS": simulate(problem, small.policy("RAMS"), small.seed)}
    decision.inspect(problem, runs, small.seed, period=1)


def _why() -> None:
    small = presets.DEFAULT.but(horizon=12)
    problem = small.problem_as(Multisecretary)
    halfway_bound(problem, paths=2)
    for name in ("CE", "RAMS ∞"):
        found = regret_map(problem, small.policy(name))
        drawn_grid(found)
        choice_in(found, Situation(period=3, stock=5))
