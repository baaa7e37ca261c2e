"""A policy drawn as a curve, from how far the stock is ahead of even pace to a threshold.

With rho = B / T, and tau periods and b units left, the lead in standard deviations is

    z = (b - rho tau) / sqrt(rho (1 - rho) tau).
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, number, shown
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.multisecretary.backward import BackwardPass
from drama_core.problems.multisecretary.backward_rows import ANY_THRESHOLDS, Choice
from drama_core.problems.multisecretary.rules import Moment, Reason, TableRule, on_average
from drama_core.problems.multisecretary.setting import Setting

DRAWN = "Your curve"  # its name in a scenario
MEANING = "A curve that you drew, from how far the stock is ahead of even pace to a threshold."
# A curve may take the stock anywhere, so a pass holds every budget. Beyond this, going forward is quicker.
LONGEST_BACKWARD_PASS = 3000
LARGEST = 1e100  # so that no slope overflows


def lead(problem: Setting, periods_left: Ints | Floats | int, budget: Ints | Floats | int) -> Floats:
    pace = problem.usable_budget / problem.horizon
    return (budget - pace * periods_left) / np.sqrt(max(pace * (1 - pace), 1e-18) * periods_left)


class ThresholdCurveMultisecretary(TableRule):
    policy: "ThresholdCurve"
    depends_on_pace = True

    def __init__(self, problem: Setting, policy: "ThresholdCurve") -> None:
        super().__init__(problem, policy)
        self.leads, self.heights = np.array(policy.points).T
        self.has_backward_pass = problem.horizon <= LONGEST_BACKWARD_PASS

    def threshold(self, periods_left: Ints | Floats, budget: Ints | Floats) -> Floats:
        return np.interp(lead(self.problem, periods_left, budget), self.leads, self.heights)

    def drift(self, periods_left: Ints) -> float:
        return math.inf

    def step_back(self, recursion: BackwardPass, stop: int) -> None:
        start = recursion.done
        lows, highs = recursion.band.edges(np.arange(start, stop + 1))
        for done, periods in self.blocks(start, stop):
            block = slice(done - start, done - start + periods + 1)
            periods_left = done + np.arange(1.0, periods + 1)[:, None]
            budgets = np.arange(lows[block].min(), highs[block].max() + 1.0)
            thresholds = self.threshold(periods_left, budgets)
            thresholds -= self.problem.origin
            choice = Choice(ANY_THRESHOLDS, thresholds=thresholds, first_budget=int(budgets[0]))
            recursion.advance(choice, lows[block], highs[block])

    def reason(self, moment: Moment) -> Reason:
        ahead = float(lead(self.problem, moment.periods_left, moment.budget))
        return Reason(
            f"{moment.stock}, which is {abs(ahead):.1f} standard deviations "
            f"{'behind' if ahead < 0 else 'ahead of'} even pace. There the curve gives {moment.threshold}."
        )


@dataclass(frozen=True, init=False)
class ThresholdCurve(BuiltIn):
    """A policy for `Multisecretary` that is drawn as points. Its regret is exact.

    The curve gives the lowest value to accept, by how far the stock is ahead of even pace. It is
    straight between its points, and flat beyond them. Once the stock covers every request left, the
    policy accepts whatever the curve says.

    Parameters
    ----------
    points : dict or sequence of pairs
        From a lead to a threshold. The lead is (b - rho tau) / sqrt(rho (1 - rho) tau), with b units
        left for tau requests and rho = budget / horizon. It is negative when stock is short.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=200, budget=100)
    >>> curve = dc.ThresholdCurve({-3: 0.8, -1: 0.65, 0: 0.5, 1: 0.35, 3: 0.2})
    >>> round(dc.regret(problem, curve).mean, 3)
    0.542
    """

    points: tuple[tuple[float, float], ...]

    cards = (
        Card(
            DRAWN, 150, MEANING, Look("#A64AC9", "solid", "star-diamond"), families=(), tagline="as you drew"
        ),
    )
    family_rules = {
        "multisecretary": ThresholdCurveMultisecretary,
        "changing": on_average(ThresholdCurveMultisecretary),
    }

    def __init__(self, points: Mapping[float, float] | Iterable[tuple[float, float]]) -> None:
        object.__setattr__(self, "points", _checked_points(points))

    def settings_shown(self, defaults: bool = False) -> dict[str, str]:
        """Return the points as the text of a dict."""
        return {"points": repr(dict(self.points))}


def _checked_points(points: Any) -> tuple[tuple[float, float], ...]:
    try:
        pairs = [(z, height) for z, height in (points.items() if hasattr(points, "items") else points)]
    except (TypeError, ValueError):
        pairs = []
    if not pairs:
        raise InputError(
            f"The curve's points are {shown(points)}. Give leads and thresholds, as in {{-2: 0.8, 2: 0.2}}."
        )
    found = sorted(
        (number(z, "A lead", -LARGEST, LARGEST), number(height, "A threshold", -LARGEST, LARGEST))
        for z, height in pairs
    )
    for (z, _), (following, _) in pairwise(found):
        if following - z < 1 / LARGEST:
            raise InputError(f"The curve has two points at the lead {z:g}. Keep one, or move them apart.")
    return tuple(found)
