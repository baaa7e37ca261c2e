"""Conservativeness with respect to gaps (CwG): Algorithm 1 of Besbes, Kanoria and Kumar (2025).

With tau periods and b units left, CE's cut-off is p = 1 - b / tau. With g the gap quantile nearest to p,

    q = g    if |p - g| <= sqrt(radius * ln(tau) / tau),
    q = p    otherwise.

The static tail is the last 64 ln(1 / eps0) / eps0^2 periods, where eps0 is the mass of the lightest
cluster. They all keep the cut-off that CE has at their start.

Those constants serve the proof. The practical variant has no tail, and its reach weighs what a crossing
of the gap costs against what waiting in it costs:

    sigma = sqrt(g (1 - g) / tau)    the deviation of hindsight's cut-off,
    s                                how far Q(g +- sigma) lies from the gap's edge, on the side of p,
    reach = sigma sqrt(ln r^2)       with r = width / 2s, and r^2 kept between 1 and tau.

A crossing then has a chance of about 1 / r. Beside an atom that is tau^(-1/2), which cancels CE's sqrt(T).
At a gap narrower than 2s the policy is CE. This is a heuristic with no proved rate.

One deviation does not show all that waiting risks, so s is also at least

    m / sqrt(tau), with m the distance from the edge to the mean of all values on that side, since a stock
        that is corrected too late forces the last decisions, whatever their values;
    0.3 of how far Q(g +- 3 sigma) lies into the cluster, since a stray value may form its edge;
    how far Q(g +- sigma) lies from the empty part of a gap in data, if that part is over a quarter of its
        width or the gap holds over 1.5% of the values.

A gap that reaches below zero counts for half of its positive part, since CE never crosses it downwards.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.errors import InputError, number, shown
from drama_core._utils.lazy import cached_property
from drama_core.policies.card import BuiltIn, Card, Look, Option
from drama_core.problems.multisecretary.backward import BackwardPass
from drama_core.problems.multisecretary.backward_rows import (
    BY_WIDTH,
    EVEN_PACE,
    TIE,
    Choice,
    Gaps,
    fill_reaches,
)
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

    @cached_property
    def gaps(self) -> Gaps:
        problem, radius = self.problem, self.policy.radius
        quantiles, worth = problem.values.gap_quantiles, problem.centred
        stated = np.reshape([gap[:2] for gap in problem.values.gaps], (-1, 2))
        edges = np.maximum(stated, problem.floor) - problem.origin
        widths = np.diff(edges)
        above = worth.tail_integral(quantiles)
        masses = np.maximum(np.column_stack([quantiles, 1 - quantiles]), 1e-12)
        means = np.column_stack([worth.mean - above, above]) / masses
        empty = worth.quantile(quantiles[:, None] + [-1e-11, 1e-11])
        held = problem.values.mass_below(stated[:, 1:]) - problem.values.cdf(stated[:, :1])
        inner = np.where((np.diff(empty) > widths / 4) | (held > 0.015), empty, edges)
        widths[stated[:, 0] < problem.floor] /= 2
        midpoints = (quantiles[1:] + quantiles[:-1]) / 2 + (TIE if radius == "auto" else 0.0)
        widths, edges, inner, stakes = (each.ravel() for each in (widths, edges, inner, abs(means - edges)))
        radius = BY_WIDTH if radius == "auto" else float(radius)
        return Gaps(quantiles, midpoints, widths, edges, inner, stakes, radius)

    def reach(self, periods_left: Ints | int, edges: Ints) -> Floats:
        """At each of these edges, numbered as in `Gaps`."""
        table, found = np.ascontiguousarray(self.problem.centred.table), np.empty(edges.shape)
        periods = np.full(edges.shape, periods_left, dtype=float)
        fill_reaches(table, self.gaps, np.ravel(edges), periods.ravel(), found.ravel())
        return found

    def nearest_gap(self, cutoff: Floats | float) -> Ints:
        return np.asarray(np.searchsorted(self.gaps.midpoints, cutoff))

    def cutoff(self, periods_left: Ints, budget: Ints) -> Floats:
        cutoff = even_pace(periods_left, budget)
        if not self.problem.values.gaps:
            return cutoff
        nearest = self.nearest_gap(cutoff)
        gap = self.gaps.quantiles[nearest]
        reach = self.reach(periods_left, np.asarray(2 * nearest + (cutoff > gap)))
        return np.where(np.abs(cutoff - gap) <= reach, gap, cutoff)

    def drift(self, periods_left: Ints) -> Floats | float:
        if not self.problem.values.gaps:
            return 0.0
        widest = 0.25 if self.gaps.radius == BY_WIDTH else self.gaps.radius  # g (1 - g) is at most 1/4
        return np.sqrt(widest * periods_left * np.log(np.maximum(periods_left, 1)))

    def backward_pass_key(self) -> Hashable:
        return super().backward_pass_key(), self.problem.values.gaps

    def step_back(self, recursion: BackwardPass, stop: int) -> None:
        recursion.advance_to(stop, Choice(EVEN_PACE, self.gaps))

    def reason(self, moment: Moment) -> Reason:
        text = f"{moment.pace}. No gap is near, so its threshold is {moment.threshold}."
        if not self.problem.values.gaps:
            return Reason(text)
        nearest = self.nearest_gap(moment.cutoff)
        gap = float(self.gaps.quantiles[nearest])
        below, above = self.reach(moment.periods_left, 2 * nearest + np.arange(2)).tolist()
        reach = above if moment.cutoff > gap else below
        if abs(moment.cutoff - gap) <= reach:
            text = (
                f"{moment.pace}. That is near the {1 - gap:.1%} that lie above a gap, so it holds its "
                f"threshold in the gap, at {moment.threshold}."
            )
        elif not reach and self.gaps.radius == BY_WIDTH:
            text = (
                f"{moment.pace}. The nearest gap is too narrow to be worth waiting in, "
                f"so its threshold is CE's, {moment.threshold}."
            )
        return Reason(text, ball=(gap - below, gap + above) if below or above else None)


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
        With "auto", that distance grows with the gap's width, measured against the spread of the values
        beside it. At a narrow gap it is 0, so that with no static tail the policy is CE.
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
            Look("#C2479B", "dash", "square"),
            (RADIUS, STATIC_TAIL),
            tagline="stays in the gap",
        ),
        Card(
            PRACTICAL,
            35,
            f"{MEANING} This one fits its radius to the gap's width, never freezes, and has no proved rate.",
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
