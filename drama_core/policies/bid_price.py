from dataclasses import dataclass

from drama_core._utils.errors import whole_number
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.network.rules import FluidRule, Offer, Verdict

MEANING = "Accepts when the reward covers the plan's shadow prices of what it uses."


class PlanPrices(FluidRule):
    def solve_times(self) -> set[int] | None:
        if self.policy.resolves is None:
            return None
        times = min(int(self.policy.resolves), self.problem.horizon)
        return {part * self.problem.horizon // times for part in range(times)}

    def by_plan(self, offer: Offer, price: float) -> Verdict:
        return self.at_price(offer, price)


@dataclass(frozen=True)
class BidPrice(BuiltIn):
    """Accept when the reward covers the fluid duals, solved each period or `resolves` times in all."""

    resolves: int | None = None

    cards = (Card("Bid price", 80, MEANING, Look("#6E83A8", "dashdot", "hourglass")),)
    family_rules = {"network": PlanPrices}

    def __post_init__(self) -> None:
        if self.resolves is not None:
            whole_number(self.resolves, "The number of solves", 1)
