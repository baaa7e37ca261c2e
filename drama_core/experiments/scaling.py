"""How fast regret grows: the fitted exponent beside the theoretical rate."""

import math

import numpy as np
import pandas as pd

from drama_core.multisecretary.theory import Rate, rate
from drama_core.results import Estimate
from drama_core.scenarios.scenario import Scenario

FITTED_POINTS = 4


def fit_exponent(curve: pd.DataFrame) -> Estimate | None:
    """The log-log slope over the longest horizons. Its error treats the points as independent."""
    last = curve.sort_values("horizon").tail(FITTED_POINTS)
    if len(last) < 2 or (last["regret"] <= 1e-9).any():
        return None
    x = np.log(last["horizon"].to_numpy(dtype=float))
    leverage = (x - x.mean()) / ((x - x.mean()) ** 2).sum()
    error = math.hypot(*(leverage * last["stderr"] / last["regret"]))
    return Estimate(float(leverage @ np.log(last["regret"])), error, last["method"].iloc[-1])


def rates(scenario: Scenario, names: list[str]) -> dict[str, Rate]:
    if scenario.family != "multisecretary":
        return {}
    found = {name: rate(scenario.problem().values, scenario.policy(name)) for name in names}
    return {name: each for name, each in found.items() if each is not None}
