"""Certainty equivalent (CE), from Section 4 of Besbes, Kanoria and Kumar (2025).

With tau periods and b units left, it solves the fluid problem, in which demand equals its expectation.
On one resource that gives the cut-off q = 1 - b / tau, and it accepts the values from Q(q) up.
"""

from dataclasses import dataclass

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.matching.loops import RESOLVE
from drama_core.problems.matching.rules import PlanRule
from drama_core.problems.multisecretary.backward import BackwardPass
from drama_core.problems.multisecretary.backward_rows import EVEN_PACE, Choice
from drama_core.problems.multisecretary.changing import thresholds
from drama_core.problems.multisecretary.changing.rules import ChangingTableRule
from drama_core.problems.multisecretary.cutoffs import even_pace
from drama_core.problems.multisecretary.rules import Moment, Reason, TableRule
from drama_core.problems.network.rules import FluidRule

MEANING = "Certainty equivalent: plans again each period as if demand will equal its average."


class CEMultisecretary(TableRule):
    has_backward_pass = True

    def cutoff(self, periods_left: Ints, budget: Ints) -> Floats:
        return even_pace(periods_left, budget)

    def step_back(self, recursion: BackwardPass, stop: int) -> None:
        recursion.advance_to(stop, Choice(EVEN_PACE))

    def reason(self, moment: Moment) -> Reason:
        return Reason(f"{moment.pace}. So its threshold is {moment.threshold}.")


class CEMatching(PlanRule):
    reading = RESOLVE
    replans = True


class CEChanging(ChangingTableRule):
    @cached_property
    def pace(self) -> thresholds.FluidThresholds:
        return thresholds.FluidThresholds(self.problem.process)

    def wanted(self, periods: Ints, budgets: Ints) -> thresholds.Thresholds:
        return self.pace.table(periods, budgets)


@dataclass(frozen=True)
class CE(BuiltIn):
    """Certainty equivalent: plan again each period as if demand will equal its expectation.

    On one resource it accepts the top b / tau of the values, with b units left for tau requests. Beside a
    gap in the values its threshold jumps across the gap and back, so its regret grows like sqrt(T).
    It applies to `Multisecretary`, where its regret is exact, and to `Matching` and `Network`.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> round(dc.regret(problem, dc.CE()).mean, 3)
    2.021
    """

    cards = (Card("CE", 30, MEANING, Look("#D55E00", "solid", "circle"), tagline="keeps even pace"),)
    family_rules = {
        "multisecretary": CEMultisecretary,
        "changing": CEChanging,
        "matching": CEMatching,
        "network": FluidRule,
    }
