"""How fast regret grows: the fitted exponent, and the guarantees to set beside it."""

import math

import numpy as np
import pandas as pd

from drama_core.model.results import Estimate
from drama_core.scenarios.scenario import Scenario
from drama_core.theory.guarantees import guarantee
from drama_core.theory.rates import Guarantee

FITTED_POINTS = 4


def fitted_rows(curve: pd.DataFrame) -> pd.DataFrame:
    return curve.sort_values("horizon").tail(FITTED_POINTS)


def fit_exponent(curve: pd.DataFrame) -> Estimate | None:
    """The log-log slope over the longest horizons. Its error treats the points as independent."""
    last = fitted_rows(curve)
    if len(last) < 2 or (last["regret"] <= 0).any():
        return None
    x = np.log(last["horizon"].to_numpy(dtype=float))
    leverage = (x - x.mean()) / ((x - x.mean()) ** 2).sum()
    error = math.hypot(*(leverage * last["stderr"] / last["regret"]))
    return Estimate(float(leverage @ np.log(last["regret"])), error, last["method"].iloc[-1])


def guarantees(scenario: Scenario, table: pd.DataFrame) -> dict[str, Guarantee]:
    """For each policy in a table of regrets, up to the table's longest horizon. What if has none."""
    if table.empty or scenario.what_if is not None:
        return {}
    problem = scenario.but(horizon=int(table["horizon"].max())).problem()
    return {name: guarantee(problem, scenario.policy(name)) for name in table["policy"].unique()}
