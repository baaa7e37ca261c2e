"""The static policy solves the fluid problem once. On one resource its cut-off is always 1 - B / T."""

from dataclasses import dataclass

from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.policies.ce import CEChanging
from drama_core.problems.matching.loops import PLAN_ONCE
from drama_core.problems.matching.rules import PlanRule
from drama_core.problems.multisecretary.rules import TableRule
from drama_core.problems.network.rules import FluidRule


class StaticMultisecretary(TableRule):
    has_backward_pass = True

    @property
    def frozen_periods(self) -> int:  # type: ignore[override]
        return self.problem.horizon


class StaticMatching(PlanRule):
    reading = PLAN_ONCE


class StaticNetwork(FluidRule):
    def solve_times(self) -> set[int]:
        return {0}


class StaticChanging(CEChanging):
    @property
    def frozen_periods(self) -> int:  # type: ignore[override]
        return self.problem.horizon


@dataclass(frozen=True)
class Static(BuiltIn):
    """Plan once on expected demand, and never look at the stock again.

    It is the baseline that shows what adapting is worth: its regret grows like sqrt(T). It applies to
    `Multisecretary`, where its regret is exact, and to `Matching` and `Network`.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> round(dc.regret(problem, dc.Static()).mean, 3)
    2.302
    """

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
        "multisecretary": StaticMultisecretary,
        "changing": StaticChanging,
        "matching": StaticMatching,
        "network": StaticNetwork,
    }
