"""Infrequent re-solving with thresholding (IRT), by Bumpensanti and Wang.

It solves the fluid problem with tau = T^((5/6)^u) periods left, for u = 0, 1, ... Except in the last
plan, a share within tau^(-1/4) of 0 or 1 is rounded to it.
"""

import math
from dataclasses import dataclass

from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.network.rules import FluidRule
from drama_core.problems.network.setting import Setting as Network

MEANING = "Infrequent re-solving with thresholding: plans a few times, and rounds shares near 0 or 1."


class IRTNetwork(FluidRule):
    def __init__(self, problem: Network, policy: "IRT") -> None:
        super().__init__(problem, policy)
        policy._require(problem.few_types, "a fixed reward and consumption for each type", "CE or RAMS")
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
    """Infrequent re-solving with thresholding: plan a few times, and round the shares near 0 or 1.

    It applies to a `Network` with a fixed reward and consumption for each type.
    """

    cards = (Card("IRT", 60, MEANING, Look("#D9577E", "dot", "triangle-left")),)
    family_rules = {"network": IRTNetwork}
