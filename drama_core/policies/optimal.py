"""The best online policy, by dynamic programming.

With V(tau, b) the best expected reward from tau periods and b units, it accepts a value of at least

    threshold = V(tau - 1, b) - V(tau - 1, b - 1),

and V(tau, b) = V(tau - 1, b) + E[(value - threshold)+]. On a network, b is a vector.
"""

from dataclasses import dataclass

from drama_core._utils.arrays import Floats, Ints
from drama_core._utils.lazy import cached_property
from drama_core.policies.card import BuiltIn, Card, Look
from drama_core.problems.multisecretary.backward import BackwardPass
from drama_core.problems.multisecretary.changing import backward
from drama_core.problems.multisecretary.changing.rules import BackwardRule
from drama_core.problems.multisecretary.optimal import OptimalThresholds, step_back_optimally
from drama_core.problems.multisecretary.rules import Moment, Reason, TableRule
from drama_core.problems.network import optimal
from drama_core.problems.network.rules import NetworkRule, Offer, Verdict
from drama_core.problems.network.setting import Setting as Network

MEANING = "The best that any policy can do without seeing the future, if its forecast is right."


class OptimalMultisecretary(TableRule):
    centred = True
    has_backward_pass = True
    strays_at_no_cost = True
    any_budget = False

    @cached_property
    def program(self) -> OptimalThresholds:
        return OptimalThresholds(self.problem)

    def prepare_for_any_budget(self) -> None:
        self.any_budget = True

    def threshold(self, periods_left: Ints, budget: Ints) -> Floats:
        return self.program.table(periods_left, budget, self.any_budget)

    def step_back(self, recursion: BackwardPass, stop: int) -> None:
        step_back_optimally(recursion, stop)

    def reason(self, moment: Moment) -> Reason:
        return Reason(
            f"{moment.stock}. Keeping one for later adds {moment.threshold} on average, "
            "so that is its threshold."
        )


class OptimalNetwork(NetworkRule):
    remembers = False

    def __init__(self, problem: Network, policy: "Optimal") -> None:
        super().__init__(problem, policy)
        optimal.table_shape(problem)

    @cached_property
    def tables(self) -> optimal.OptimalTables:
        return optimal.OptimalTables(self.problem)

    def judge(self, offer: Offer, capacity: Floats) -> Verdict:
        return self.at_price(offer, self.tables.price(offer.t, capacity, offer.usage))


class OptimalChanging(BackwardRule):
    recursion = backward.OptimalThresholds

    def expected_reward(self) -> float:
        """If its forecast is right."""
        return self.program.value


@dataclass(frozen=True)
class Optimal(BuiltIn):
    """The best that any policy can do without seeing the future, if its forecast is right.

    Its regret is the floor under every other policy's. It applies to `Multisecretary`, where its regret
    is exact, and to a `Network` with whole, fixed consumption and few enough states.

    Examples
    --------
    >>> import drama_core as dc
    >>> problem = dc.Multisecretary(dc.bimodal(), horizon=1000, budget=500)
    >>> round(dc.regret(problem, dc.Optimal()).mean, 3)
    0.598
    """

    cards = (Card("Optimal", 200, MEANING, Look("#CC79A7", "11px,4px", "star"), tagline="plans every step"),)
    family_rules = {
        "multisecretary": OptimalMultisecretary,
        "changing": OptimalChanging,
        "network": OptimalNetwork,
    }
