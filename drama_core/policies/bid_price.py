"""Bid prices: with y the fluid problem's duals, accept a reward r for the consumption a if r >= y . a."""

from dataclasses import dataclass

from drama_core._utils.errors import whole_number
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.network.rules import FluidRule, Offer, Verdict

MEANING = "Accepts when the reward covers the plan's shadow prices of what it uses."


class BidPriceNetwork(FluidRule):
    policy: "BidPrice"

    def solve_times(self) -> set[int] | None:
        if self.policy.resolves is None:
            return None
        times = min(int(self.policy.resolves), self.problem.horizon)
        return {part * self.problem.horizon // times for part in range(times)}

    def by_plan(self, offer: Offer, price: float) -> Verdict:
        return self.at_price(offer, price)


@dataclass(frozen=True)
class BidPrice(BuiltIn):
    """Accept a request on a `Network` if its reward covers the shadow prices of what it uses.

    Parameters
    ----------
    resolves : int, optional
        How many times to solve for the prices, evenly spread over the horizon. The default is every period.
    """

    resolves: int | None = None

    cards = (Card("Bid price", 80, MEANING, Look("#6E83A8", "dashdot", "hourglass")),)
    family_rules = {"network": BidPriceNetwork}

    def __post_init__(self) -> None:
        if self.resolves is not None:
            whole_number(self.resolves, "The number of solves", 1)
