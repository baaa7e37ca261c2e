"""How fast regret grows: the fitted exponent, and the guarantees to set beside it."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from drama_core._utils.differences import clear_sign, compare
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.problems.results import Estimate
from drama_core.theory.guarantees import guarantee
from drama_core.theory.rates import Bound, Guarantee

FITTED_POINTS = 4
GROWTH_STEP = 100
SLOPE_TOLERANCE = 0.1  # lower-order terms move a measured exponent about this far
CONTRARY_SIGNS = {Bound.UPPER: (1,), Bound.LOWER: (-1,), Bound.TIGHT: (1, -1)}


@dataclass(frozen=True)
class Growth:
    """How many times as much a policy loses at the horizon `last` as at `first`."""

    first: int
    last: int
    factor: float
    is_exact: bool
    is_clear: bool  # whether the two regrets really differ, and the first is not zero

    def __str__(self) -> str:
        number = f"{self.factor:,.{0 if self.factor >= 20 else 1 if abs(self.factor - 1) >= 0.05 else 2}f}"
        return number if self.is_exact else f"about {number}"


def growth_factors(table: pd.DataFrame) -> dict[str, Growth]:
    """Over the last hundredfold step in the table, or as much of it as there is."""
    horizons = np.unique(table["horizon"])
    if len(horizons) < 2:
        return {}
    last = int(horizons[-1])
    first = int(horizons[:-1][np.abs(np.log(GROWTH_STEP * horizons[:-1] / last)).argmin()])
    factors = {}
    for name, rows in table[table["horizon"].isin([first, last])].groupby("policy", sort=False):
        if len(rows) == 2 and (rows["regret"] > 0).all():
            before, after = rows.sort_values("horizon").to_dict("records")
            margin = math.hypot(before["margin"], after["margin"])
            is_clear = (
                compare(after["regret"], before["regret"], margin) and before["regret"] > before["margin"]
            )
            is_exact = before["method"] == after["method"] == "exact"
            factors[name] = Growth(first, last, after["regret"] / before["regret"], is_exact, bool(is_clear))
    return factors


def fitted_rows(curve: pd.DataFrame) -> pd.DataFrame:
    return curve.sort_values("horizon").tail(FITTED_POINTS)


def fit_exponent(curve: pd.DataFrame) -> Estimate | None:
    """The log-log slope over the longest horizons. Its error treats the points as independent."""
    last = np.argsort(curve["horizon"].to_numpy())[-FITTED_POINTS:]
    horizons, regrets, errors = (
        curve[name].to_numpy(float)[last] for name in ("horizon", "regret", "stderr")
    )
    if len(last) < 2 or (regrets <= 0).any():
        return None
    x = np.log(horizons)
    leverage = (x - x.mean()) / ((x - x.mean()) ** 2).sum()
    slope, error = float(leverage @ np.log(regrets)), math.hypot(*(leverage * errors / regrets))
    is_exact = (curve["method"].to_numpy()[last] == "exact").all()
    return Estimate(slope, error, "exact" if is_exact else "monte-carlo")


def guarantees(scenario: Scenario, table: pd.DataFrame) -> dict[str, Guarantee]:
    """For each policy in a table of regrets, up to the table's longest horizon. What if has none."""
    if table.empty or scenario.what_if is not None:
        return {}
    problem = scenario.but(horizon=int(table["horizon"].max())).problem()
    return {
        name: checked_against(table[table["policy"] == name], guarantee(problem, scenario.policy(name)))
        for name in table["policy"].unique()
    }


def checked_against(curve: pd.DataFrame, proved: Guarantee) -> Guarantee:
    """Return the guarantee, with no slope to draw and a note if the measured curve contradicts its rate."""
    fitted = fitted_rows(curve)
    horizons = proved.visible(fitted["horizon"].to_numpy(dtype=float))
    if proved.rate is None or not len(horizons):
        return proved
    # The table gives the exponent over all the fitted points, and the slope is drawn over the visible ones.
    for rows in (fitted, fitted[fitted["horizon"].isin(horizons)]):
        fit = fit_exponent(rows)
        if fit is None:
            continue
        excess = fit.mean - proved.rate.slope(horizons)
        if clear_sign(excess, exponent_margin(fit) + SLOPE_TOLERANCE) in CONTRARY_SIGNS[proved.bound]:
            return replace(proved, hidden_until=math.inf).noting(
                f"From T = {rows['horizon'].min():,} to {rows['horizon'].max():,} the measured power is "
                f"{fit.mean:z.2f}. The proved rate shows only with far more requests, so no slope is drawn."
            )
    return proved


def exponent_margin(fit: Estimate) -> float:
    """Return half the width of a fitted exponent's 95% interval."""
    return 1.96 * fit.stderr
