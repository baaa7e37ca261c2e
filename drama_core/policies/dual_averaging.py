from dataclasses import dataclass

from drama_core._utils.arrays import Floats
from drama_core.policies.card import Card, Look
from drama_core.policies.sampling import FUTURES, KEPT, Sampling
from drama_core.problems.matching import rules as matching
from drama_core.problems.network import rules as network
from drama_core.problems.network.futures import Valuation

MEANING = "Charges each resource its shadow price, averaged over K sampled futures."


class MiddleDuals(matching.FuturesRule):
    midpoint = True


class MeanDuals(network.FuturesRule):
    def price(self, futures: Valuation, capacity: Floats, usage: Floats) -> float:
        return float(futures.duals(capacity) @ usage)


@dataclass(frozen=True)
class DualAveraging(Sampling):
    """Charge each resource its dual price, averaged over sampled futures (Section 5.3)."""

    cards = (
        Card("Dual averaging", 110, MEANING, Look("#8F9A27", "14px,3px,3px,3px", "cross"), (FUTURES, KEPT)),
    )
    family_rules = {"matching": MiddleDuals, "network": MeanDuals}
