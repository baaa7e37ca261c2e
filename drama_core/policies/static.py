from dataclasses import dataclass

from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.policies.ce import ExpectedPace
from drama_core.problems.matching.loops import PLAN_ONCE
from drama_core.problems.matching.rules import PlanRule
from drama_core.problems.multisecretary.rules import TableRule
from drama_core.problems.network.rules import FluidRule


class Frozen(TableRule):
    @property
    def frozen_periods(self) -> int:  # type: ignore[override]
        return self.problem.horizon


class FirstPlan(PlanRule):
    reading = PLAN_ONCE


class FirstShares(FluidRule):
    def solve_times(self) -> set[int]:
        return {0}


class FirstPace(ExpectedPace):
    @property
    def frozen_periods(self) -> int:  # type: ignore[override]
        return self.problem.horizon


@dataclass(frozen=True)
class Static(BuiltIn):
    """Plan once on expected demand and never look at the stock again."""

    cards = (
        Card(
            "Static",
            20,
            "Plans once on expected demand and never adapts.",
            Look("#D69200", "dot", "x"),
            tagline="never adapts",
        ),
    )
    family_rules = {
        "multisecretary": Frozen,
        "changing": FirstPace,
        "matching": FirstPlan,
        "network": FirstShares,
    }
