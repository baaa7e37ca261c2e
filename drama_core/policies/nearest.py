"""The greedy policy, which is the usual practice in fulfillment."""

from dataclasses import dataclass

from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.matching.loops import GREEDY
from drama_core.problems.matching.rules import PlanRule

MEANING = "Ships from the nearest warehouse that has stock."


class NearestMatching(PlanRule):
    reading = GREEDY


@dataclass(frozen=True)
class Nearest(BuiltIn):
    """Take the best reward that is in stock: in fulfillment, ship from the nearest warehouse.

    It applies to `Matching`, and is the baseline of a backtest.
    """

    cards = (
        Card(
            "Nearest", 10, MEANING, Look("#A07850", "dashdot", "triangle-up"), tagline="ships from close by"
        ),
    )
    family_rules = {"matching": NearestMatching}
