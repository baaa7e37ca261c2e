from dataclasses import dataclass
from typing import Any

from drama_core._utils.arrays import Floats
from drama_core._utils.lazy import cached_property
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.network.relaxation import Layout, Relaxation
from drama_core.problems.network.rules import NetworkRule, Offer, Verdict
from drama_core.problems.rule import Work

MEANING = (
    "Splits each reward over the resources it uses, works out what each resource's units are worth on "
    "their own, and accepts when the reward covers them."
)


class ResourcePrices(NetworkRule):
    remembers = False

    def __init__(self, problem: Any, policy: Any) -> None:
        super().__init__(problem, policy)
        self.layout = Layout(problem)

    @cached_property
    def relaxation(self) -> Relaxation:
        return Relaxation(self.problem)

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        return self.at_price(offer, self.relaxation.price(offer.t, capacity, offer.usage))

    def work(self) -> Work:
        return super().work() + self.layout.work()


@dataclass(frozen=True)
class Lagrangian(BuiltIn):
    """Topaloglu's policy: accept when the reward covers the fall in one dynamic program a resource."""

    cards = (Card("Lagrangian", 100, MEANING, Look("#B45FC4", "9px,3px,2px,3px", "hexagram")),)
    family_rules = {"network": ResourcePrices}
