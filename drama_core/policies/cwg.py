"""Conservativeness with respect to gaps (CwG): Algorithm 1 of Besbes, Kanoria and Kumar (2025).

With tau periods and b units left, CE's cut-off is p = 1 - b / tau. With g the gap quantile nearest to p,

    q = g    if |p - g| <= sqrt(radius * ln(tau) / tau),
    q = p    otherwise.

The static tail is the last 64 ln(1 / eps0) / eps0^2 periods, where eps0 is the mass of the lightest
cluster. They all keep the cut-off that CE has at their start.
"""

import math
from dataclasses import dataclass

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, number, whole_number
from drama_core._utils.lazy import cached_property
from drama_core.policies.card import BuiltIn, Card, Look, Option
from drama_core.problems.multisecretary.changing.rules import ChangingTableRule
from drama_core.problems.multisecretary.changing.thresholds import Thresholds
from drama_core.problems.multisecretary.cutoffs import even_pace
from drama_core.problems.multisecretary.rules import Moment, Reason, TableRule
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.rule import Rule

MEANING = "Conservativeness with respect to gaps: CE, but it holds its threshold in a gap while one is near."
RADIUS = Option(
    "radius",
    "radius",
    2.0,
    "CwG: radius",
    "CwG moves to a gap within √(radius · ln τ / τ) of CE's cut-off, with τ requests left. The paper uses 2.",
    step=0.1,
)
STATIC_TAIL = Option(
    "static_tail",
    "static_tail",
    True,
    "CwG: static tail",
    "As in the paper's Algorithm 1, freeze the threshold for the last 64 ln(1/ε₀)/ε₀² requests.",
)


class CwGMultisecretary(TableRule):
    policy: "CwG"

    @cached_property
    def frozen_periods(self) -> int:  # type: ignore[override]
        tail, epsilon = self.policy.static_tail, self.problem.values.epsilon0
        if isinstance(tail, bool | np.bool_):
            tail = math.floor(min(64 * math.log(1 / epsilon) / epsilon**2, 1e18)) if tail else 0
        return min(int(tail), self.problem.horizon)

    def reach(self, periods_left: Ints | int) -> Floats:
        return np.sqrt(self.policy.radius * np.log(periods_left) / periods_left)

    def nearest_gap(self, cutoff: Floats | float) -> Floats:
        gaps = self.problem.values.gap_quantiles
        return gaps[np.searchsorted((gaps[1:] + gaps[:-1]) / 2, cutoff)] if len(gaps) > 1 else gaps[0]

    def cutoff(self, periods_left: Ints, budget: Ints) -> Floats:
        cutoff = even_pace(periods_left, budget)
        if not self.problem.values.gaps:
            return cutoff
        nearest = self.nearest_gap(cutoff)
        return np.where(np.abs(cutoff - nearest) <= self.reach(periods_left), nearest, cutoff)

    def reason(self, moment: Moment) -> Reason:
        text = f"{moment.pace}, and no gap is within reach: a threshold of {moment.threshold}."
        if not self.problem.values.gaps:
            return Reason(text)
        nearest = float(self.nearest_gap(moment.cutoff))
        reach = float(self.reach(moment.periods_left))
        if abs(moment.cutoff - nearest) <= reach:
            text = (
                f"{moment.pace}. That is within {reach:.1%} of a gap, so it holds its threshold in the gap, "
                f"at {moment.threshold}."
            )
        return Reason(text, ball=(nearest - reach, nearest + reach))


class CwGUncertainHorizon(ChangingTableRule):
    """With an uncertain horizon it goes by the periods expected, and knows no last ones to freeze."""

    policy: "CwG"

    def wanted(self, periods: Ints, budgets: Ints) -> Thresholds:
        textbook = CwGMultisecretary(self.problem.on_average, self.policy)
        return Thresholds.at_cutoffs(
            self.problem.values, textbook.cutoff(self.problem.periods_left(periods)[:, None], budgets)
        )


def on_changing_demand(problem: Setting, policy: "CwG") -> Rule:
    if problem.process.has_phases:
        raise InputError(
            "CwG does not apply here: it needs gaps that stay put, and phases move them. Use CE or RAMS."
        )
    return (
        CwGMultisecretary(problem.on_average, policy)
        if problem.process.is_certain
        else CwGUncertainHorizon(problem, policy)
    )


@dataclass(frozen=True)
class CwG(BuiltIn):
    """Conservativeness with respect to gaps: CE, but it holds its threshold in a gap while one is near.

    The defaults are the paper's Algorithm 1. It applies to `Multisecretary`, and its regret is exact.

    Parameters
    ----------
    radius : float, default 2.0
        CE's cut-off moves to a gap within sqrt(radius * ln(tau) / tau) of it, with tau requests left.
    static_tail : bool or int, default True
        Whether to freeze the threshold for the last 64 ln(1/eps0) / eps0^2 requests, where eps0 is the
        mass of the lightest cluster. A whole number sets that length directly.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> round(dc.regret(problem, dc.CwG()).mean, 3)
    2.154
    """

    radius: float = 2.0
    static_tail: bool | int = True

    cards = (
        Card(
            "CwG",
            40,
            MEANING,
            Look("#2585D0", "dash", "square"),
            (RADIUS, STATIC_TAIL),
            tagline="rests in the gap",
        ),
    )
    family_rules = {"multisecretary": CwGMultisecretary, "changing": on_changing_demand}

    def __post_init__(self) -> None:
        number(self.radius, "CwG's radius", low=0)
        if not isinstance(self.static_tail, bool | np.bool_):
            whole_number(self.static_tail, "The length of CwG's static tail")
