from dataclasses import dataclass

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.matching.loops import RESOLVE
from drama_core.problems.matching.rules import PlanRule
from drama_core.problems.multisecretary.changing import thresholds
from drama_core.problems.multisecretary.changing.rules import BarRule
from drama_core.problems.multisecretary.cutoffs import even_pace
from drama_core.problems.multisecretary.rules import Moment, Reason, TableRule
from drama_core.problems.network.rules import FluidRule

MEANING = "Certainty equivalent: plans again each period as if demand will equal its average."


class EvenPace(TableRule):
    def cutoff(self, periods_left: Ints, budget: Ints) -> Floats:
        return even_pace(periods_left, budget)

    def reason(self, moment: Moment) -> Reason:
        return Reason(f"{moment.pace}: a threshold of {moment.threshold}.")


class FreshPlan(PlanRule):
    reading = RESOLVE
    replans = True


class ExpectedPace(BarRule):
    @cached_property
    def pace(self) -> thresholds.EvenPace:
        return thresholds.EvenPace(self.problem.process)

    def wanted(self, periods: Ints, budgets: Ints) -> thresholds.Bars:
        return self.pace.bars(periods, budgets)


@dataclass(frozen=True)
class CE(BuiltIn):
    """Certainty equivalent: plan again each period as if demand will equal its expectation."""

    cards = (Card("CE", 30, MEANING, Look("#D55E00", "solid", "circle"), tagline="keeps even pace"),)
    family_rules = {
        "multisecretary": EvenPace,
        "changing": ExpectedPace,
        "matching": FreshPlan,
        "network": FluidRule,
    }
