"""Conservativeness with respect to gaps (CwG): Algorithm 1 of Besbes, Kanoria and Kumar (2025).

With tau periods and b units left, CE's cut-off is p = 1 - b / tau. With g the gap quantile nearest to p,

    q = g    if |p - g| <= sqrt(radius * ln(tau) / tau),
    q = p    otherwise.

The static tail is the last 64 ln(1 / eps0) / eps0^2 periods, where eps0 is the mass of the lightest
cluster. They all keep the cut-off that CE has at their start.

Those constants serve the proof. The practical ones are no tail, and the radius g (1 - g) at each gap:
hindsight's cut-off has the variance g (1 - g) / tau there, so a crossing then has a chance of about
tau^(-1/2), which cancels CE's sqrt(T). This is a heuristic with no proved rate.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, number, shown
from drama_core._utils.lazy import cached_property
from drama_core.policies.card import BuiltIn, Card, Look, Option
from drama_core.problems.multisecretary.backward import BackwardPass
from drama_core.problems.multisecretary.backward_rows import EVEN_PACE, Choice
from drama_core.problems.multisecretary.changing.rules import ChangingTableRule
from drama_core.problems.multisecretary.changing.thresholds import Thresholds
from drama_core.problems.multisecretary.cutoffs import check_static_tail, even_pace, static_tail_length
from drama_core.problems.multisecretary.rules import Moment, Reason, TableRule
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.rule import Rule

MEANING = "Conservativeness with respect to gaps: CE, but it holds its threshold in a gap while one is near."
PUBLISHED, PRACTICAL = "CwG", "CwG (practical)"  # their names in a scenario
RADIUS = Option(
    "radius",
    "radius",
    2.0,
    "Published CwG: radius",
    "CwG moves to a gap within √(radius · ln τ / τ) of CE's cut-off, with τ requests left. The paper uses 2.",
    step=0.1,
)
STATIC_TAIL = Option(
    "static_tail",
    "static_tail",
    True,
    "Published CwG: static tail",
    "As in the paper's Algorithm 1, freeze the threshold for the last 64 ln(1/ε₀)/ε₀² requests.",
)


class CwGMultisecretary(TableRule):
    policy: "CwG"
    has_backward_pass = True

    @cached_property
    def frozen_periods(self) -> int:  # type: ignore[override]
        return static_tail_length(self.problem, self.policy.static_tail)

    def radius(self, gap: Floats | float) -> Floats | float:
        return gap * (1 - gap) if self.policy.radius == "auto" else float(self.policy.radius)

    def reach(self, periods_left: Ints | int, gap: Floats | float) -> Floats:
        return np.sqrt(self.radius(gap) * np.log(periods_left) / periods_left)

    def nearest_gap(self, cutoff: Floats | float) -> Floats:
        gaps = self.problem.values.gap_quantiles
        return gaps[np.searchsorted((gaps[1:] + gaps[:-1]) / 2, cutoff)] if len(gaps) > 1 else gaps[0]

    def cutoff(self, periods_left: Ints, budget: Ints) -> Floats:
        cutoff = even_pace(periods_left, budget)
        if not self.problem.values.gaps:
            return cutoff
        nearest = self.nearest_gap(cutoff)
        return np.where(np.abs(cutoff - nearest) <= self.reach(periods_left, nearest), nearest, cutoff)

    def drift(self, periods_left: Ints) -> Floats | float:
        return (
            periods_left * self.reach(np.maximum(periods_left, 1), 0.5) if self.problem.values.gaps else 0.0
        )

    def step_back(self, recursion: BackwardPass, stop: int) -> None:
        gaps = self.problem.values.gap_quantiles
        recursion.advance_to(stop, Choice(EVEN_PACE, gaps, np.full(len(gaps), self.radius(gaps))))

    def reason(self, moment: Moment) -> Reason:
        text = f"{moment.pace}. No gap is near, so its threshold is {moment.threshold}."
        if not self.problem.values.gaps:
            return Reason(text)
        nearest = float(self.nearest_gap(moment.cutoff))
        reach = float(self.reach(moment.periods_left, nearest))
        if abs(moment.cutoff - nearest) <= reach:
            text = (
                f"{moment.pace}. That is near the {1 - nearest:.1%} that lie above a gap, so it holds its "
                f"threshold in the gap, at {moment.threshold}."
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

    The defaults are the paper's Algorithm 1. The practical variant, ``CwG("auto", static_tail=False)``,
    usually loses far less but has no proved rate. Both apply to `Multisecretary`, with an exact regret.

    Parameters
    ----------
    radius : float or "auto", default 2.0
        CE's cut-off moves to a gap within sqrt(radius * ln(tau) / tau) of it, with tau requests left.
        "auto" is g (1 - g) for a gap with the share g of the values below it.
    static_tail : bool or int, default True
        Whether to freeze the threshold for the last 64 ln(1/eps0) / eps0^2 requests, where eps0 is the
        mass of the lightest cluster. A whole number sets that length directly.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> round(dc.regret(problem, dc.CwG()).mean, 3)
    2.154
    >>> round(dc.regret(problem, dc.CwG(radius="auto", static_tail=False)).mean, 3)
    0.69
    """

    radius: float | Literal["auto"] = 2.0
    static_tail: bool | int = True

    cards = (
        Card(
            PUBLISHED,
            40,
            f"{MEANING} This one has the constants of the paper's proof, unless you change them.",
            Look("#2585D0", "dash", "square"),
            (RADIUS, STATIC_TAIL),
            tagline="stays in the gap",
        ),
        Card(
            PRACTICAL,
            35,
            f"{MEANING} This one has a narrower radius and no static tail, and so no proved rate.",
            Look("#2F6FDE", "solid", "square-open"),
            fixed={"radius": "auto", "static_tail": False},
            tagline="stays in the gap",
        ),
    )
    family_rules = {"multisecretary": CwGMultisecretary, "changing": on_changing_demand}

    def __post_init__(self) -> None:
        if not isinstance(self.radius, str):
            number(self.radius, "CwG's radius", low=0)
        elif self.radius != "auto":
            raise InputError(f'CwG\'s radius is {shown(self.radius)}. Give a number, or "auto".')
        check_static_tail(self.static_tail, "CwG")

    @cached_property
    def name(self) -> str:
        """Its label in tables and figures."""
        return PRACTICAL if type(self) is CwG and self.card.label == PRACTICAL else type(self).__name__

    def scenario_label(self) -> str:
        """A name that says which constants it has."""
        if self.card.label == PRACTICAL:
            return PRACTICAL
        changes = [f"radius {self.radius:g}"] if self.radius != RADIUS.default else []
        changes += [] if self.static_tail else ["no tail"]
        return f"CwG ({', '.join(changes) or 'as published'})"
