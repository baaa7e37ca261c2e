"""Topaloglu's Lagrangian policy.

Each reward is split over the resources that it uses, and each resource i has a dynamic program V_i of
its own. The price of the consumption a is the sum over i of V_i(t + 1, b_i) - V_i(t + 1, b_i - a_i).
"""

from dataclasses import dataclass

from drama_core._utils.arrays import Floats
from drama_core._utils.lazy import cached_property
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.network.relaxation import Layout, Relaxation
from drama_core.problems.network.rules import NetworkRule, Offer, Verdict
from drama_core.problems.network.setting import Setting as Network

MEANING = (
    "Splits each reward over the resources it uses, works out what each resource's units are worth on "
    "their own, and accepts when the reward covers them."
)


class LagrangianNetwork(NetworkRule):
    remembers = False

    def __init__(self, problem: Network, policy: "Lagrangian") -> None:
        super().__init__(problem, policy)
        self.layout = Layout(problem)

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation(self.problem)

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        return self.at_price(offer, self.relaxation.price(offer.t, capacity, offer.usage))


@dataclass(frozen=True)
class Lagrangian(BuiltIn):
    """Accept a request if its reward covers what its units are worth to each resource on its own.

    It applies to a `Network` with fixed rewards and whole, fixed consumption.
    """

    cards = (Card("Lagrangian", 100, MEANING, Look("#B45FC4", "9px,3px,2px,3px", "hexagram")),)
    family_rules = {"network": LagrangianNetwork}
