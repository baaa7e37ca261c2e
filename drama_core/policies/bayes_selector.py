"""The Bayes Selector of Vera and Banerjee.

It solves the fluid problem each period, and accepts a type if the plan takes at least half of it.
"""

from dataclasses import dataclass

import numpy as np

from drama_core._utils.arrays import Floats, Ints
from drama_core.distributions.pieces import Q_HIGH, Q_LOW, X_HIGH, X_LOW
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.matching.loops import LARGEST_SHARE
from drama_core.problems.matching.rules import PlanRule
from drama_core.problems.multisecretary.cutoffs import even_pace
from drama_core.problems.multisecretary.rules import Moment, Reason, TableRule, on_average
from drama_core.problems.network.rules import FluidRule
from drama_core.problems.network.setting import Setting as Network

MEANING = "Plans again each period and takes the option that the plan uses most."
HALF = 0.5 - 1e-9  # a tie goes to accepting


class BayesSelectorMultisecretary(TableRule):
    """Even pace, but a type that it would split is taken or left whole: the Budget Ratio policy."""

    def cutoff(self, periods_left: Ints, budget: Ints) -> Floats:
        cutoff = even_pace(periods_left, budget)
        table = self.problem.values.table
        piece = np.searchsorted(table[:-1, Q_HIGH], cutoff)
        low, high = table[piece, Q_LOW], table[piece, Q_HIGH]
        whole = np.where(high - cutoff >= HALF * (high - low), low, high)
        return np.where(table[piece, X_LOW] == table[piece, X_HIGH], whole, cutoff)

    def reason(self, moment: Moment) -> Reason:
        return Reason(
            f"{moment.pace}. It takes any value of which at least half fits in that share, "
            f"so its threshold is {moment.threshold}."
        )


class BayesSelectorMatching(PlanRule):
    reading = LARGEST_SHARE
    replans = True


class BayesSelectorNetwork(FluidRule):
    def __init__(self, problem: Network, policy: "BayesSelector") -> None:
        super().__init__(problem, policy)
        policy._require(problem.few_types, "a fixed reward and consumption for each type", "CE or RAMS")

    def adjusted(self, kind: int, share: float, periods_left: int) -> float:
        return float(share >= HALF)


@dataclass(frozen=True)
class BayesSelector(BuiltIn):
    """Plan again each period, and take the option that the plan uses most.

    Where CE would toss a coin for a type of request, it takes or leaves the type whole. It applies to
    `Multisecretary`, where its regret is exact, to `Matching`, and to a `Network` with fixed rewards.
    """

    cards = (
        Card(
            "Bayes Selector",
            50,
            MEANING,
            Look("#8C6BD9", "dash", "triangle-down"),
            tagline="takes whole types",
        ),
    )
    family_rules = {
        "multisecretary": BayesSelectorMultisecretary,
        "changing": on_average(BayesSelectorMultisecretary),
        "matching": BayesSelectorMatching,
        "network": BayesSelectorNetwork,
    }
