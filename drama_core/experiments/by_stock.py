"""Each policy's exact regret at one stock and at every other, for the Design page."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats, Ints
from drama_core.experiments import sweeps
from drama_core.experiments.cost import Cost, exact_cost
from drama_core.experiments.exact import backward_rule
from drama_core.experiments.scenarios.dragging import stock_covering
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.problems.multisecretary.problem import Multisecretary

DRAWN_STOCKS = 401
MARKED_GAPS = 130


class StockResult(NamedTuple):
    """`policy` is a label. `curve` has stocks, and the regret at each."""

    policy: str
    regret: float
    curve: tuple[Ints, Floats] | None = None


def exact_policies(scenario: Scenario) -> Scenario:
    """With those of its policies whose regret is exact, and the best possible one."""
    scenario = sweeps.with_exact_rams(scenario)
    problem = scenario.problem()
    names = sweeps.with_floor(scenario)
    return scenario.with_policies([name for name in names if problem.has_recursion(scenario.policy(name))])


def has_curve(scenario: Scenario, name: str) -> bool:
    """Whether one backward pass gives this policy's regret at every stock."""
    rule = backward_rule(scenario.problem(), scenario.policy(name))
    return rule is not None and not rule.depends_on_pace


def curve_cost(scenario: Scenario, name: str) -> Cost:
    return exact_cost(scenario, name, [(scenario.horizon, share) for share in (0.0, 0.5, 1.0)])


def result_from(scenario: Scenario, name: str, regrets: Floats) -> StockResult:
    """A long curve is thinned, but keeps the detail around the gaps. A drag moves among its stocks."""
    horizon = scenario.horizon
    near_gaps = np.sqrt(horizon) * np.linspace(-2, 2, 41)
    stocks = [np.linspace(0, horizon, DRAWN_STOCKS), np.array([scenario.budget, regrets.argmax()])]
    stocks += [share * horizon + near_gaps for share in scenario.source.gap_shares()[:4]]
    gaps = scenario.problem_as(Multisecretary).values.widest_gaps(MARKED_GAPS)
    stocks += [np.array([stock_covering(1 - gap.quantile, horizon) for gap in gaps])]
    drawn = np.unique(np.concatenate(stocks).round().clip(0, horizon).astype(int))
    regret = float(regrets[min(scenario.budget, horizon)])
    return StockResult(scenario.label(name), regret, (drawn, regrets[drawn]))


def stock_table(scenario: Scenario, results: Sequence[StockResult]) -> pd.DataFrame:
    parts = []
    for result in results:
        stocks, regrets = result.curve or (np.array([scenario.budget]), np.array([result.regret]))
        sizes = {"horizon": scenario.horizon, "stock": stocks, "share": stocks / scenario.horizon}
        parts.append(pd.DataFrame({"policy": result.policy, **sizes, "regret": regrets, "method": "exact"}))
    return pd.concat(parts, ignore_index=True)
