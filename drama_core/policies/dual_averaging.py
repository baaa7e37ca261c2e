"""Dual averaging, from Section 5.3 of Besbes, Kanoria and Kumar (2025).

A resource's price is the mean, over K sampled futures, of its dual variable in hindsight's linear program.
"""

from dataclasses import dataclass

from drama_core._utils.arrays import Floats
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.policies.sampling import FUTURES, KEPT
from drama_core.problems.matching import rules as matching
from drama_core.problems.network import rules as network
from drama_core.problems.network.futures import Valuation
from drama_core.problems.sampling import SamplingPolicy

MEANING = "Charges each resource its shadow price, averaged over K sampled futures."


class DualAveragingMatching(matching.FuturesRule):
    midpoint = True


class DualAveragingNetwork(network.FuturesRule):
    def price(self, futures: Valuation, capacity: Floats, usage: Floats) -> float:
        return float(futures.duals(capacity) @ usage)


@dataclass(frozen=True)
class DualAveraging(SamplingPolicy, BuiltIn):
    """Charge each resource its shadow price, averaged over sampled futures.

    It takes the action with the best reward less price. It applies to `Matching` and `Network`.

    Parameters
    ----------
    futures : int, sequence or callable, default 50
        The futures for each decision: a count, a count for each period, or a function from the periods
        left to a count.
    simulator : callable, optional
        ``simulator(history, periods, rng)`` returns one future of `periods` requests. The default is
        independent draws from the problem's own demand.
    kept : bool, default False
        Draw the futures once and shorten them by a request each period, for `Matching` and `Network`.
        This is much faster than drawing afresh.
    """

    cards = (
        Card("Dual averaging", 110, MEANING, Look("#8F9A27", "14px,3px,3px,3px", "cross"), (FUTURES, KEPT)),
    )
    family_rules = {"matching": DualAveragingMatching, "network": DualAveragingNetwork}
