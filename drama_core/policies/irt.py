import math
from dataclasses import dataclass
from typing import Any

from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.network.rules import FluidRule

MEANING = "Infrequent re-solving with thresholding: plans a few times, and rounds shares near 0 or 1."


class FewPlans(FluidRule):
    def __init__(self, problem: Any, policy: Any) -> None:
        super().__init__(problem, policy)
        self.require(problem.few_types, "a fixed reward and consumption for each type", "CE or RAMS")
        horizon = problem.horizon
        epochs = math.ceil(math.log(math.log(horizon)) / math.log(1.2)) if horizon > 2 else 0
        self.lengths = [math.floor(horizon ** ((5 / 6) ** u) + 1e-9) for u in range(epochs + 1)]

    def solve_times(self) -> set[int]:
        return {self.problem.horizon - length for length in self.lengths}

    def adjusted(self, kind: int, share: float, periods_left: int) -> float:
        margin = 0.0 if periods_left == self.lengths[-1] else periods_left**-0.25
        return 0.0 if share < margin else 1.0 if share > 1 - margin else share


@dataclass(frozen=True)
class IRT(BuiltIn):
    """Infrequent re-solving with thresholding (Bumpensanti and Wang), for networks with few types."""

    cards = (Card("IRT", 60, MEANING, Look("#D9577E", "dot", "triangle-left")),)
    family_rules = {"network": FewPlans}
