"""Each policy's exact regret at one stock and at every other, for the Design page."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core.experiments import sweeps
from drama_core.experiments.cost import Cost
from drama_core.experiments.scenarios.scenario import Scenario

DRAWN_STOCKS = 240


class StockResult(NamedTuple):
    """`policy` is a label. `curve` has stocks as shares of the requests, and the regret at each."""

    policy: str
    regret: float
    curve: tuple[Floats, Floats] | None = None


def exact_policies(scenario: Scenario) -> Scenario:
    """With those of its policies whose regret is exact, and the best possible one."""
    scenario = sweeps.with_exact_rams(scenario)
    problem = scenario.problem()
    names = sweeps.with_floor(scenario)
    return scenario.with_policies([name for name in names if problem.has_recursion(scenario.policy(name))])


def every_stock(scenario: Scenario, name: str) -> Floats:
    """The regret with a stock of 0, 1, and so on up to the horizon."""
    return np.array(
        [
            scenario.with_budget(b).problem().exact_estimate(scenario.policy(name)).mean
            for b in range(scenario.horizon + 1)
        ]
    )


def every_stock_cost(scenario: Scenario, name: str) -> Cost:
    return Cost(0, 0)


def result_from(scenario: Scenario, name: str, regrets: Floats) -> StockResult:
    """The curve is thinned for drawing, but keeps the detail around the gaps."""
    horizon = scenario.horizon
    near_gaps = np.sqrt(horizon) * np.linspace(-2, 2, 41)
    stocks = [np.linspace(0, horizon, DRAWN_STOCKS), [scenario.budget, regrets.argmax()]]
    stocks += [share * horizon + near_gaps for share in scenario.source.gap_shares()[:4]]
    drawn = np.unique(np.concatenate(stocks).round().clip(0, horizon).astype(int))
    regret = float(regrets[min(scenario.budget, horizon)])
    return StockResult(scenario.label(name), regret, (drawn / horizon, regrets[drawn]))


def stock_table(scenario: Scenario, results: Sequence[StockResult]) -> pd.DataFrame:
    parts = []
    for result in results:
        shares, regrets = result.curve or (np.array([scenario.share]), np.array([result.regret]))
        stocks = (shares * scenario.horizon).round().astype(int)
        sizes = {"horizon": scenario.horizon, "stock": stocks, "share": shares}
        parts.append(pd.DataFrame({"policy": result.policy, **sizes, "regret": regrets, "method": "exact"}))
    return pd.concat(parts, ignore_index=True)
