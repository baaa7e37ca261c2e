"""Boundary Attracted, by Jiang, Ma and Zhang.

With tau periods left, a planned share within 2 kappa sqrt(ln(tau) / tau) of 0 or 1 is rounded to it.
"""

import math
from dataclasses import dataclass

import numpy as np

from drama_core._utils.errors import number
from drama_core.policies.card import BuiltIn, Card, Look, Option
from drama_core.problems.network.rules import FluidRule
from drama_core.problems.network.setting import Setting as Network

MEANING = "CE, but a planned share near 0 or 1 goes all the way."
SMALL_KAPPA = (
    "Boundary Attracted's guarantee needs a large κ that depends on the problem. "
    "The default of 0.1 suits few requests, and lies outside that guarantee."
)
KAPPA = Option(
    "kappa",
    "kappa",
    0.1,
    "Boundary Attracted: κ",
    f"A planned share within 2κ√(ln τ / τ) of 0 or 1 is rounded, with τ periods left. {SMALL_KAPPA}",
    step=0.05,
)


class BoundaryAttractedNetwork(FluidRule):
    policy: "BoundaryAttracted"

    notes = (SMALL_KAPPA,)

    def __init__(self, problem: Network, policy: "BoundaryAttracted") -> None:
        super().__init__(problem, policy)
        policy._require(problem.consumption_high is None, "fixed consumption", "CE or RAMS")

    def adjusted(self, kind: int, share: float, periods_left: int) -> float:
        """The method assumes rewards with no gap, so each cluster is rounded as a type of its own."""
        margin = 2 * self.policy.kappa * math.sqrt(math.log(periods_left) / periods_left)
        if margin >= 1:
            return 1.0
        laws = self.problem.distributions
        gaps = np.empty(0) if laws is None else laws[kind].gap_quantiles
        cluster = int(np.searchsorted(gaps, 1 - share))
        above = 1 - gaps[cluster] if cluster < len(gaps) else 0.0
        through = 1 - gaps[cluster - 1] if cluster else 1.0
        within = (share - above) / (through - above)
        return through if within >= 1 - margin else above if within <= margin else share


@dataclass(frozen=True)
class BoundaryAttracted(BuiltIn):
    """CE for a `Network` with fixed consumption, but a planned share near 0 or 1 goes all the way.

    Parameters
    ----------
    kappa : float, default 0.1
        A share within 2 kappa sqrt(ln(tau) / tau) of 0 or 1 is rounded, with tau periods left. The default
        suits few requests. The policy's guarantee needs a larger one, which depends on the problem.
    """

    kappa: float = 0.1

    cards = (Card("Boundary Attracted", 70, MEANING, Look("#2AA5A5", "6px,2px", "triangle-right"), (KAPPA,)),)
    family_rules = {"network": BoundaryAttractedNetwork}

    def __post_init__(self) -> None:
        number(self.kappa, "Boundary Attracted's κ", low=0)
